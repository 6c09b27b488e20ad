package rv32

import (
	"context"
	"encoding/binary"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"syndevs/internal/testkit/corpus"
)

var errPoweredOff = errors.New("powered off")

// virt is as much of QEMU's machine as a random program uses.
type virt struct {
	Device
	printed []byte
}

func (v *virt) Write(start int64, address, word uint32) (int64, error) {
	if address == powerOffAddress {
		return 0, errPoweredOff
	}
	v.printed = append(v.printed, byte(word))
	return start, nil
}

func runInQEMU(t *testing.T, executable string) []byte {
	t.Helper()
	// A trap leaves QEMU running for ever.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	qemu := exec.CommandContext(ctx, "qemu-system-riscv32", "-M", "virt", "-bios", "none", "-display", "none", "-monitor", "none",
		"-serial", "file:printed", "-kernel", executable)
	qemu.Dir = t.TempDir()
	output, err := qemu.CombinedOutput()
	require.NoError(t, err, "%s", output)
	printed, err := os.ReadFile(filepath.Join(qemu.Dir, "printed"))
	require.NoError(t, err)
	return printed
}

func TestRandomProgramsAgreeWithQEMU(t *testing.T) {
	corpus.EachSeed(t, 4, func(t *testing.T, seed uint64) {
		program := newRandomProgram(seed, 40)
		executable := assemble(t, program.text.String())
		machine := &virt{}
		require.ErrorIs(t, boot(t, executable, shippedCosts(t, "picorv32"), machine).RunUntil(t.Context(), 1e8), errPoweredOff)

		want, got := runInQEMU(t, executable), machine.printed
		require.Len(t, want, scratchBytes+4*len(program.logged))
		require.Len(t, got, len(want))
		for i, cause := range program.logged {
			at := scratchBytes + 4*i
			require.Equal(t, binary.LittleEndian.Uint32(want[at:]), binary.LittleEndian.Uint32(got[at:]), "result %d: %s", i, cause)
		}
		require.Equal(t, want[:scratchBytes], got[:scratchBytes], "the memory that was stored to")
	})
}
