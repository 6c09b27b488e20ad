package rv32

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// testRAM is where QEMU's machine "virt" has its RAM.
var testRAM = RAM{Base: 0x8000_0000, Bytes: 1 << 20}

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
		la sp, 0x80100000; li a0, 5; call factorial; ebreak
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
