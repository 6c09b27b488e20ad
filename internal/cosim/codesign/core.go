package codesign

import (
	"bytes"
	"context"
	"debug/elf"
	"embed"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/backend"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/rv32"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/bridge"
)

const (
	bridgeBase = 0x4000_0000
	stackBytes = 1 << 20
)

//go:embed board
var boardFiles embed.FS

// Core is a model of a RISC-V core. It runs the cross-compiled firmware, and each instruction takes its time.
type Core struct {
	Costs *rv32.Costs
	// Period is that of the core's clock in seconds, or nil if it runs on the hardware's.
	Period *big.Rat
	// Direct has the driver access the registers itself, and not through function pointers.
	Direct   bool
	Compiler tool.CrossCompiler
}

// Tool returns the cross-compiler.
func (c Core) Tool() tool.Tool { return c.Compiler.Tool }

func (Core) isTimed() bool { return true }

// coreFirmware is the firmware with the program around it, loaded for a Core.
type coreFirmware struct {
	Core
	program     *rv32.Program
	codeBytes   int
	staticBytes int // all of RAM but the stack
}

func (c Core) compile(ctx context.Context, m *bridge.Map, dir string) (firmware, error) {
	const executable = "firmware.elf"
	prefix, stem := cgen.Prefix(m.Whole), cgen.FileStem(m.Whole)
	source, err := cgen.GenerateFirmware(m, backend.COptions{})
	if err != nil {
		return nil, err
	}
	files := source.Files
	for _, name := range []string{"board/main.c", "board/memory.c", "board/link.ld"} {
		text, _ := boardFiles.ReadFile(name) // it is embedded
		files[name] = string(text)
	}
	base := fmt.Sprintf("0x%Xu", bridgeBase)
	names := strings.NewReplacer("top_", prefix+"_", "TOP_", strings.ToUpper(prefix)+"_", "BRIDGEBASE", base)
	files["board/main.c"] = fmt.Sprintf("#include \"../%s.h\"\n\n", stem) + names.Replace(files["board/main.c"])
	if source.Player != "" {
		files["board/main.c"], files["board/player.h"] = "#define HASPLAYER\n"+files["board/main.c"], source.Player
	}
	if err := output.Scratch(dir, files); err != nil {
		return nil, err
	}

	args := strings.Fields("-march=rv32imc -mabi=ilp32 -Os -ffreestanding -nostdlib -T board/link.ld -Wl,--gc-sections")
	if c.Direct {
		args = append(args, "-D"+names.Replace("TOP_DIRECT_BASE")+"="+base)
	}
	args = slices.Concat(args, c.Compiler.Flags, []string{"-o", executable, "board/main.c", stem + ".c", "board/memory.c"}, foreign.CompilerArgs(files), []string{"-lgcc"})
	if _, _, err := c.Compiler.Run(ctx, dir, args...); err != nil {
		return nil, err
	}
	image, err := os.ReadFile(filepath.Join(dir, executable))
	if err != nil {
		return nil, err
	}
	return c.load(image)
}

// load gives an executable as much RAM as it needs, and measures its code.
func (c Core) load(image []byte) (*coreFirmware, error) {
	file, err := elf.NewFile(bytes.NewReader(image))
	if err != nil {
		return nil, fmt.Errorf("%s has made no ELF file: %w", c.Compiler.Name, err)
	}
	f := &coreFirmware{Core: c}
	var end uint64
	for _, section := range file.Sections {
		if section.Flags&elf.SHF_ALLOC != 0 {
			end = max(end, section.Addr+section.Size)
		}
		if section.Name == ".text" || section.Name == ".rodata" {
			f.codeBytes += int(section.Size)
		}
	}
	f.staticBytes = int(min(end, bridgeBase))
	const stackAlignment = 16
	f.program, err = rv32.Load(image, rv32.RAM{Bytes: uint32(min(end+stackBytes, bridgeBase)) &^ (stackAlignment - 1)})
	return f, err
}
