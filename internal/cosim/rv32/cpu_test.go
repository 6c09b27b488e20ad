package rv32

import (
	"context"
	"debug/elf"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// testRAM is where QEMU's machine "virt" has its RAM.
var testRAM = RAM{Base: 0x8000_0000, Bytes: 4 << 20}

// assemble links a program that starts at its first line, and returns the path of the executable.
func assemble(t testing.TB, source string) string {
	t.Helper()
	dir := t.TempDir()
	source = ".option norelax\n.globl _start\n_start:\n" + source + "\n"
	require.NoError(t, os.WriteFile(filepath.Join(dir, "test.s"), []byte(source), 0o600))
	gcc := exec.CommandContext(t.Context(), "riscv64-unknown-elf-gcc", "-march=rv32imc", "-mabi=ilp32", "-nostdlib",
		"-Wl,-Ttext=0x80000000,-n", "test.s", "-o", "test.elf")
	gcc.Dir = dir
	output, err := gcc.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return filepath.Join(dir, "test.elf")
}

func boot(t testing.TB, path string, costs *Costs, device Device) *CPU {
	t.Helper()
	executable, err := os.ReadFile(path)
	require.NoError(t, err)
	program, err := Load(executable, testRAM)
	require.NoError(t, err)
	return New(program, costs, device)
}

func shippedCosts(t testing.TB, name string) *Costs {
	t.Helper()
	costs, err := FindCosts(name)
	require.NoError(t, err)
	return costs
}

func TestRecursionLeavesItsResultAndItsDepth(t *testing.T) {
	cpu := boot(t, assemble(t, `
		la sp, 0x80400000; li a0, 5; call factorial; ebreak
	factorial:
		addi sp, sp, -16; sw ra, 12(sp); sw a0, 8(sp)
		addi a0, a0, -1; li a1, 1; beqz a0, 1f
		call factorial; mv a1, a0
	1:	lw a0, 8(sp); mul a0, a0, a1
		lw ra, 12(sp); addi sp, sp, 16; ret`), shippedCosts(t, "picorv32"), nil)
	require.NoError(t, cpu.Run(t.Context()))
	require.EqualValues(t, 120, cpu.Result())
	require.Equal(t, 5*16, cpu.DeepestStack())
}

// slowDevice answers after three cycles, and interrupts from cycle 100 on. It lists what it is asked.
type slowDevice struct{ calls []string }

const deviceAddress = 0x4000_0000

func (d *slowDevice) Read(start int64, address uint32) (uint32, int64, error) {
	if address != deviceAddress {
		return 0, 0, ErrUnmapped
	}
	d.calls = append(d.calls, fmt.Sprint("read in ", start))
	return 42, start + 3, nil
}

func (d *slowDevice) Write(start int64, address, word uint32) (int64, error) {
	if address != deviceAddress {
		return 0, ErrUnmapped
	}
	d.calls = append(d.calls, fmt.Sprint("write ", word, " in ", start))
	return start + 3, nil
}

func (d *slowDevice) Sleep(start int64) (int64, error) {
	d.calls = append(d.calls, fmt.Sprint("sleep in ", start))
	return max(start, 100), nil
}

func TestADeviceTakesItsTime(t *testing.T) {
	device := &slowDevice{}
	cpu := boot(t, assemble(t, ".option norvc; li t0, 0x40000000; lw a0, 0(t0); wfi; sw a0, 0(t0); wfi; ebreak"), shippedCosts(t, "picorv32"), device)
	require.NoError(t, cpu.Run(t.Context()))
	// A load takes 7 cycles with RAM, makes its request in the last of them, and here waits for 2 more.
	require.Equal(t, []string{"read in 10", "sleep in 13", "write 42 in 110", "sleep in 113"}, device.calls)
	require.EqualValues(t, 117, cpu.Cycle())
	require.EqualValues(t, 117-(100-13), cpu.Awake())
	require.EqualValues(t, 5, cpu.Instructions())
}

func TestAnErrorNamesItsCauseAndPlace(t *testing.T) {
	for source, want := range map[string]string{
		"ecall":                             "at pc 0x80000004 (task+0x2): illegal instruction 0x00000073",
		"li a0, 2; lw a0, 0(a0)":            "(task+0x4): load of 32 bits at 0x00000002: the address is misaligned",
		"sh a0, -3(sp)":                     "store of 16 bits at 0x803ffffd: the address is misaligned",
		"lw a0, 0(sp)":                      "load of 32 bits at 0x80400000: nothing is at that address",
		"sw a0, 0(zero)":                    "store of 32 bits at 0x00000000: nothing is at that address",
		"li a0, 0x40000000; lbu a0, 0(a0)":  "outside RAM there are only whole words",
		"li a0, 0x40000000; sh a0, 0(a0)":   "outside RAM there are only whole words",
		"la a0, task; sb a0, 0(a0)":         "the program may not change its code",
		"ret":                               "the next instruction would be at 0x00000000, outside the code",
		"1: addi sp, sp, -2048; j 1b":       "the stack overflows",
		"j 1f; .balign 4; nop; 1: .half 19": "illegal instruction 0x0013", // the code ends in the middle of it
	} {
		cpu := boot(t, assemble(t, "nop\ntask: nop\n"+source), shippedCosts(t, "hazard3"), &slowDevice{})
		require.ErrorContains(t, cpu.RunUntil(t.Context(), 1e6), want, source)
	}
}

func TestOtherExtensionsAndReservedEncodingsAreIllegal(t *testing.T) {
	for name, encoding := range map[string]uint32{
		"zeros": 0, "c.addi4spn of 0": 0x0004, "c.fld": 0x2000, "c.flw": 0x6000, "c.fswsp": 0xe002,
		"c.addi16sp of 0": 0x6101, "c.lui of 0": 0x6081, "c.srli by 32": 0x9001, "c.srai by 32": 0x9401, "c.slli by 32": 0x1082,
		"c.subw": 0x9c01, "c.lwsp to zero": 0x4002, "c.jr of zero": 0x8002,
		"ones": 0xffffffff, "ld": 0x00003003, "sd": 0x00003023, "slli by 32": 0x02001013, "andn": 0x40007033, "sh1add": 0x20002033,
		"amoadd.w": 0x0000202f, "csrrs": 0xc0002073, "mret": 0x30200073, "fence.i": 0x0000100f,
		"branch 2": 0x00002063, "jalr 1": 0x00001067,
	} {
		require.Equal(t, opIllegal, decodeAll(binary.LittleEndian.AppendUint32(nil, encoding), 0)[0].op, name)
	}
}

func TestAnEndlessProgramCanBeStopped(t *testing.T) {
	cpu := boot(t, assemble(t, "1: j 1b"), shippedCosts(t, "hazard3"), nil)
	require.ErrorIs(t, cpu.RunUntil(t.Context(), 999), ErrStillRunning)
	require.EqualValues(t, 1000, cpu.Cycle())

	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	require.ErrorIs(t, cpu.Run(ctx), context.DeadlineExceeded)
}

func TestLoadPlacesDataAndRefusesWhatCannotRun(t *testing.T) {
	executable, err := os.ReadFile(assemble(t, "ebreak; .data; answer: .word 42; .bss; .skip 4096"))
	require.NoError(t, err)
	program, err := Load(executable, testRAM)
	require.NoError(t, err)
	address, _ := program.Symbol("answer")
	cpu := New(program, nil, nil)
	word, _ := cpu.Word(address)
	require.EqualValues(t, 42, word)
	_, isInRAM := cpu.Word(testRAM.end() - 2)
	require.False(t, isInRAM)

	patched := func(offset int, value byte) []byte {
		changed := slices.Clone(executable)
		changed[offset] = value
		return changed
	}
	const machineOffset, entryOffset = 18, 24
	for _, c := range []struct {
		executable []byte
		ram        RAM
		want       string
	}{
		{[]byte("int main;"), testRAM, "not an ELF file"},
		{patched(machineOffset, byte(elf.EM_ARM)), testRAM, "for EM_ARM"},
		{patched(entryOffset, 64), testRAM, "entry, 0x80000040, is not an instruction"},
		{executable, RAM{testRAM.Base, 8192}, "section .bss"},
		{executable, RAM{0, 4096}, "section .text"},
		{executable, RAM{testRAM.Base, 1 << 31}, "below the last address"},
	} {
		_, err := Load(c.executable, c.ram)
		require.ErrorContains(t, err, c.want)
	}
}

// BenchmarkRun gives the time for one instruction, in a loop that scrambles an array.
func BenchmarkRun(b *testing.B) {
	cpu := boot(b, assemble(b, `
	1:	andi a1, a0, 0xfc; sub a1, sp, a1; lw a2, -4(a1)
		slli a3, a2, 5; xor a2, a2, a3; add a2, a2, a0; sw a2, -4(a1)
		addi a0, a0, 4; bnez a0, 1b; j 1b`), shippedCosts(b, "picorv32"), nil)
	for b.Loop() {
		require.ErrorIs(b, cpu.RunUntil(b.Context(), cpu.Cycle()+1e6), ErrStillRunning)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(cpu.Instructions()), "ns/instruction")
}
