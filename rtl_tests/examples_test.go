package rtltests

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/xtea" //nolint:staticcheck // deprecated for new systems, and still the reference for the example

	"syndevs/check"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/codesign"
	"syndevs/internal/cosim/rv32"
	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

// onPicoRV32 returns the figures of a run that meets its deadlines there, and gives the simulator's trace.
func onPicoRV32(t *testing.T, s *ir.Scenario, direct bool) *codesign.Figures {
	t.Helper()
	core := coreAt(t, "picorv32", 0)
	core.Direct = direct
	figures := figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: core}, s)
	require.False(t, figures.IsFlagged(), "%+v", figures)
	return figures
}

func TestTheSplitExamplesMeetTheirDeadlinesOnPicoRV32(t *testing.T) {
	t.Parallel()
	corpus.Each(t, func(t *testing.T, path string) {
		for _, s := range corpus.Check(t, corpus.Load(t, path), check.Options{}).Scenarios {
			parts, err := split.New(s.Design, nil)
			require.NoError(t, err)
			if parts == nil {
				return
			}
			for _, deadline := range onPicoRV32(t, s, false).Deadlines {
				assert.Positive(t, deadline.Events, deadline.Name)
			}
		}
	}, corpus.Examples)
}

func TestTheMotorsFirmwareIsLean(t *testing.T) {
	t.Parallel()
	s := loadDesign(t, corpus.Examples, "motor.yaml").Scenarios[0]
	for direct, most := range map[bool]int64{false: 450, true: 250} {
		figures := onPicoRV32(t, s, direct)
		assert.LessOrEqual(t, figures.Deadlines[0].WorstResponse, most)
		assert.Equal(t, 1+figures.Deadlines[0].Events, figures.Usage.Interrupts, "the first sets the alarm")
		assert.LessOrEqual(t, figures.Usage.CodeBytes, 1000)
	}
}

// The ports of the XTEA example.
const (
	xteaKeyHigh = iota
	xteaKeyLow
	xteaIV
	xteaPlaintext
	xteaUsed
)

// xteaMessages returns random messages whose blocks come as fast as the example takes them, and their ciphertext.
func xteaMessages(t *testing.T, d *ir.Design, period int64, lengths ...int) (s *ir.Scenario, want []uint64) {
	dice, key := rand.NewChaCha8([32]byte{1}), make([]byte, 16)
	_, _ = io.ReadFull(dice, key)
	cipher, err := xtea.NewCipher(key)
	require.NoError(t, err)
	s = &ir.Scenario{Design: d}
	post := func(port int, value uint64) {
		s.Inputs = append(s.Inputs, ir.Event{Tick: s.Until, Port: port, Value: value})
	}
	post(xteaKeyHigh, binary.BigEndian.Uint64(key))
	post(xteaKeyLow, binary.BigEndian.Uint64(key[8:]))
	for _, length := range lengths {
		previous := dice.Uint64()
		s.Until += period
		post(xteaIV, previous)
		for ; length >= 0; length -= xtea.BlockSize {
			block := binary.BigEndian.AppendUint64(nil, dice.Uint64())
			s.Until += period
			post(xteaPlaintext, binary.BigEndian.Uint64(block))
			if length < xtea.BlockSize {
				post(xteaUsed, uint64(length))
				clear(block[length:])
				block[length] = 0x80
			}
			cipher.Encrypt(block, binary.BigEndian.AppendUint64(nil, binary.BigEndian.Uint64(block)^previous))
			previous = binary.BigEndian.Uint64(block)
			want = append(want, previous)
		}
	}
	s.Until += 3 * period
	return s, want
}

// plainXTEACycles returns what a block takes in C on picorv32.
func plainXTEACycles(t *testing.T) int64 {
	const blocks, ramBase = 20, 0x10000
	dir := t.TempDir()
	flags := fmt.Sprintf("-march=rv32imc -mabi=ilp32 -O2 -ffreestanding -nostdlib -Wl,--no-relax,-e,start,-Ttext=%#x -DBLOCKS=%d -o plain", ramBase, blocks)
	run(t, riscvC, dir, append(strings.Fields(flags), corpus.Path(splitModels, "plain_xtea.c"))...)
	executable, err := os.ReadFile(filepath.Join(dir, "plain"))
	require.NoError(t, err)
	program, err := rv32.Load(executable, rv32.RAM{Base: ramBase, Bytes: 1 << 16})
	require.NoError(t, err)
	cpu := rv32.New(program, coreAt(t, "picorv32", 0).Costs, nil)
	require.NoError(t, cpu.Run(t.Context()))

	cipher, err := xtea.NewCipher([]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
	require.NoError(t, err)
	block := make([]byte, xtea.BlockSize)
	for range blocks {
		cipher.Encrypt(block, binary.BigEndian.AppendUint64(nil, binary.BigEndian.Uint64(block)^0x4142_4344_4546_4748))
	}
	require.Equal(t, binary.BigEndian.Uint32(block), cpu.Result())
	return cpu.Cycle() / blocks
}

func TestTheAcceleratorIsXTEAInCBCModeAndPays(t *testing.T) {
	t.Parallel()
	d := loadDesign(t, corpus.Examples, "xtea.yaml")
	period, _ := d.Top.Params[0].Value.Int64()
	s, want := xteaMessages(t, d, period, 400, 0, 1, 2, 3, 4, 5, 6, 7, 19)
	_, simulated, err := cosim.Simulate(t.Context(), s)
	require.NoError(t, err)
	var got []uint64
	for _, event := range simulated.Events {
		if event.Port == 0 {
			got = append(got, event.Value)
		}
	}
	assert.Equal(t, want, got)

	onPicoRV32(t, s, false)
	plain := plainXTEACycles(t)
	t.Logf("a block takes %d cycles, and %d in plain C", period*d.CyclesPerTick, plain)
	assert.GreaterOrEqual(t, plain, 3*period*d.CyclesPerTick)
}
