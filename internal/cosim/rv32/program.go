package rv32

import (
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// RAM is the memory that holds a program's code, its data and, from the end downwards, its stack.
type RAM struct{ Base, Bytes uint32 }

func (r RAM) end() uint32 { return r.Base + r.Bytes }

// Program is an executable, placed in RAM and decoded. Any number of CPUs may run it at once.
type Program struct {
	ram   RAM
	image []byte // RAM from its base to the end of the data
	entry uint32

	codeStart uint32
	code      []instruction // one for each half word
	symbols   []elf.Symbol
}

// Load reads a linked ELF file. Its sections are placed where they run, so it needs
// no code that copies data or clears it.
func Load(executable []byte, ram RAM) (*Program, error) {
	if ram.Base%4 != 0 || ram.Bytes%4 != 0 || uint64(ram.Base)+uint64(ram.Bytes) > math.MaxUint32 {
		return nil, fmt.Errorf("RAM of %d bytes at 0x%08x is not whole words below the last address", ram.Bytes, ram.Base)
	}
	file, err := elf.NewFile(bytes.NewReader(executable))
	if err != nil {
		return nil, fmt.Errorf("the program is not an ELF file: %w", err)
	}
	if file.Machine != elf.EM_RISCV || file.Class != elf.ELFCLASS32 || file.Data != elf.ELFDATA2LSB || file.Type != elf.ET_EXEC {
		return nil, fmt.Errorf("the program is %v for %v, %v, and not an executable for 32-bit RISC-V", file.Type, file.Machine, file.Class)
	}
	p := &Program{ram: ram, entry: uint32(file.Entry)}
	if p.symbols, err = file.Symbols(); err != nil && !errors.Is(err, elf.ErrNoSymbols) {
		return nil, fmt.Errorf("cannot read the program's symbols: %w", err)
	}
	codeStart, codeEnd := uint64(math.MaxUint32), uint64(0)
	for _, section := range file.Sections {
		if section.Flags&elf.SHF_ALLOC == 0 || section.Size == 0 {
			continue
		}
		if err := p.place(section); err != nil {
			return nil, err
		}
		if section.Flags&elf.SHF_EXECINSTR != 0 {
			codeStart = min(codeStart, section.Addr)
			codeEnd = max(codeEnd, section.Addr+section.Size)
		}
	}
	if file.Entry < codeStart || file.Entry+2 > codeEnd || (file.Entry|codeStart)%2 != 0 {
		return nil, fmt.Errorf("the program's entry, 0x%08x, is not an instruction of its code", file.Entry)
	}
	p.codeStart = uint32(codeStart)
	p.code = decodeAll(p.image[p.codeStart-ram.Base:uint32(codeEnd)-ram.Base], p.codeStart)
	return p, nil
}

// place copies a section into the image.
func (p *Program) place(section *elf.Section) error {
	if section.Addr < uint64(p.ram.Base) || section.Addr+section.Size > uint64(p.ram.end()) {
		return fmt.Errorf("the program's section %s, of %d bytes at 0x%08x, is outside the RAM of %d bytes at 0x%08x",
			section.Name, section.Size, section.Addr, p.ram.Bytes, p.ram.Base)
	}
	start := int(section.Addr) - int(p.ram.Base)
	end := start + int(section.Size)
	p.image = append(p.image, make([]byte, max(0, end-len(p.image)))...)
	if section.Type == elf.SHT_NOBITS {
		return nil
	}
	if _, err := io.ReadFull(section.Open(), p.image[start:end]); err != nil {
		return fmt.Errorf("cannot read the program's section %s: %w", section.Name, err)
	}
	return nil
}

// Symbol returns the address of a function or variable.
func (p *Program) Symbol(name string) (address uint32, ok bool) {
	for _, symbol := range p.symbols {
		if symbol.Name == name {
			return uint32(symbol.Value), true
		}
	}
	return 0, false
}

// describe names an address of the code after the last symbol at or before it.
func (p *Program) describe(address uint32) string {
	var best *elf.Symbol
	for i, symbol := range p.symbols {
		kind := elf.ST_TYPE(symbol.Info)
		// The assembler marks code and data with symbols such as $x.
		isLabel := kind == elf.STT_NOTYPE && symbol.Name != "" && !strings.HasPrefix(symbol.Name, "$")
		if kind != elf.STT_FUNC && !isLabel || symbol.Section == elf.SHN_ABS {
			continue
		}
		if symbol.Value <= uint64(address) && (best == nil || symbol.Value > best.Value) {
			best = &p.symbols[i]
		}
	}
	if best == nil {
		return ""
	}
	return fmt.Sprintf("%s+0x%x", best.Name, uint64(address)-best.Value)
}
