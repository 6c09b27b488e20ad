package rv32

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// Addresses of QEMU's machine "virt", and of the data of a random program.
const (
	uartAddress     = 0x1000_0000
	powerOffAddress = 0x0010_0000
	scratchAddress  = 0x8030_0000
	scratchBytes    = 256
)

// randomProgram is assembly that tries each instruction on random operands. It appends each result to
// a log, which follows the scratch memory of its loads and stores, and at the end prints both.
type randomProgram struct {
	*rand.Rand
	text strings.Builder
	// log is the register that points at the end of the log.
	log int
	// logged has the instruction behind each word of the log.
	logged []string
}

func newRandomProgram(seed uint64, rounds int) *randomProgram {
	p := &randomProgram{Rand: rand.New(rand.NewPCG(seed, 0))}
	p.log = 16 + p.IntN(16)
	p.emit(".option norvc") // only the mnemonics with "c." are to be compressed
	for offset := 0; offset < scratchBytes; offset += 4 {
		p.emit("li x1, %d; li x3, %d; sw x1, 0(x3)", p.operand(), scratchAddress+offset)
	}
	for r := 1; r < 32; r++ {
		p.emit("li x%d, %d", r, scratchAddress+scratchBytes)
	}
	for range rounds {
		p.arithmetic()
		p.compressedArithmetic()
		p.memory()
		p.branches()
		p.jumps()
	}
	p.transfer("jal x1, %s", 1<<20, 1)
	for r := range 32 {
		p.record(r, fmt.Sprintf("x%d at the end", r))
	}
	p.emit("li x1, %d; li x3, %d", scratchAddress, uartAddress)
	p.emit("1: lbu x4, 0(x1); sw x4, 0(x3); addi x1, x1, 1; bne x1, x%d, 1b", p.log)
	p.emit("li x3, %d; li x4, 0x5555; sw x4, 0(x3); 1: j 1b", powerOffAddress)
	return p
}

func (p *randomProgram) emit(format string, args ...any) { fmt.Fprintf(&p.text, format+"\n", args...) }

func (p *randomProgram) instruction(text string) {
	if strings.HasPrefix(text, "c.") {
		text = ".option rvc; " + text + "; .option norvc"
	}
	p.emit("%s", text)
}

func (p *randomProgram) record(r int, cause string) {
	p.emit("sw x%d, 0(x%d); addi x%[2]d, x%[2]d, 4", r, p.log)
	p.logged = append(p.logged, cause)
}

// try emits an instruction, and logs the register that it writes.
func (p *randomProgram) try(rd int, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	p.instruction(text)
	p.record(rd, text)
}

// operand returns a word, most often one at which some operation has an edge.
func (p *randomProgram) operand() int32 {
	edges := []int32{0, 1, -1, 2, 31, 32, 33, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, math.MaxInt32, math.MinInt32, math.MinInt32 + 1}
	if p.IntN(3) > 0 {
		return edges[p.IntN(len(edges))]
	}
	return int32(p.Uint32()) >> (p.IntN(2) * p.IntN(32))
}

// between returns a number from low to high, and often one of those.
func (p *randomProgram) between(low, high int) int {
	return []int{low, high, low + p.IntN(high-low+1)}[min(p.IntN(8), 2)]
}

func (p *randomProgram) nonzero(low, high int) int {
	for {
		if n := p.between(low, high); n != 0 {
			return n
		}
	}
}

// register returns one from first to last that is free to write, with a new value in it.
func (p *randomProgram) register(first, last int) int {
	for {
		if r := first + p.IntN(last-first+1); r != sp && r != p.log {
			p.emit("li x%d, %d", r, p.operand())
			return r
		}
	}
}

func (p *randomProgram) any() int     { return p.register(0, 31) }
func (p *randomProgram) notZero() int { return p.register(1, 31) }
func (p *randomProgram) short() int   { return p.register(8, 15) }

func (p *randomProgram) arithmetic() {
	for name := range strings.FieldsSeq("add sub sll slt sltu xor srl sra or and mul mulh mulhsu mulhu div divu rem remu") {
		rd := p.any()
		p.try(rd, "%s x%d, x%d, x%d", name, rd, p.any(), p.any())
	}
	for name := range strings.FieldsSeq("div rem") {
		rd := p.any()
		p.try(rd, "li x3, %d; li x4, -1; %s x%d, x3, x4", math.MinInt32, name, rd)
	}
	for name := range strings.FieldsSeq("addi slti sltiu xori ori andi") {
		rd := p.any()
		p.try(rd, "%s x%d, x%d, %d", name, rd, p.any(), p.between(-2048, 2047)>>(11*p.IntN(2)))
	}
	for name := range strings.FieldsSeq("slli srli srai") {
		rd := p.any()
		p.try(rd, "%s x%d, x%d, %d", name, rd, p.any(), p.between(0, 31))
	}
	for name := range strings.FieldsSeq("lui auipc") {
		rd := p.any()
		p.try(rd, "fence; %s x%d, %d", name, rd, p.between(0, 1<<20-1))
	}
}

func (p *randomProgram) compressedArithmetic() {
	inPlace := func(name string, rd int, operand any) { p.try(rd, "%s x%d, %v", name, rd, operand) }
	for name := range strings.FieldsSeq("c.sub c.xor c.or c.and") {
		inPlace(name, p.short(), fmt.Sprint("x", p.short()))
	}
	inPlace("c.mv", p.notZero(), fmt.Sprint("x", p.notZero()))
	inPlace("c.add", p.notZero(), fmt.Sprint("x", p.notZero()))
	inPlace("c.li", p.notZero(), p.between(-32, 31))
	inPlace("c.addi", p.notZero(), p.nonzero(-32, 31))
	inPlace("c.lui", p.notZero(), p.nonzero(-32, 31)&0xfffff)
	inPlace("c.andi", p.short(), p.between(-32, 31))
	inPlace("c.slli", p.notZero(), p.between(1, 31))
	inPlace("c.srli", p.short(), p.between(1, 31))
	inPlace("c.srai", p.short(), p.between(1, 31))
	inPlace("c.addi4spn", p.short(), fmt.Sprint("sp, ", 4*p.between(1, 255)))
	inPlace("c.addi16sp", sp, 16*p.nonzero(-32, 31))
	// This also moves the code after it by half a word.
	if p.IntN(2) == 0 {
		p.instruction("c.nop")
	}
}

func (p *randomProgram) memory() {
	access := func(name string, bytes, data, base, offset int) {
		p.emit("li x%d, %d", base, scratchAddress+bytes*p.IntN(scratchBytes/bytes)-offset)
		p.try(data, "%s x%d, %d(x%d)", name, data, offset, base)
	}
	for i, names := range []string{"lb lbu sb", "lh lhu sh", "lw sw"} {
		for name := range strings.FieldsSeq(names) {
			access(name, 1<<i, p.any(), p.notZero(), p.between(-2048, 2047))
		}
	}
	access("c.lw", 4, p.short(), p.short(), 4*p.between(0, 31))
	access("c.sw", 4, p.short(), p.short(), 4*p.between(0, 31))
	access("c.lwsp", 4, p.notZero(), sp, 4*p.between(0, 63))
	access("c.swsp", 4, p.any(), sp, 4*p.between(0, 63))
}

func (p *randomProgram) branches() {
	for name := range strings.FieldsSeq("beq bne blt bge bltu bgeu") {
		a, b := p.any(), p.any()
		if p.IntN(4) == 0 {
			p.emit("mv x%d, x%d", a, b)
		}
		p.transfer(fmt.Sprintf("%s x%d, x%d, %%s", name, a, b), 1<<12, zero)
	}
	for name := range strings.FieldsSeq("c.beqz c.bnez") {
		r := p.short()
		if p.IntN(2) == 0 {
			p.emit("li x%d, 0", r)
		}
		p.transfer(fmt.Sprintf("%s x%d, %%s", name, r), 1<<8, zero)
	}
}

func (p *randomProgram) jumps() {
	rd := p.any()
	p.transfer(fmt.Sprintf("jal x%d, %%s", rd), 1<<13, rd)
	p.transfer("c.j %s", 1<<11, ra)
	p.transfer("c.jal %s", 1<<11, ra)

	// The lowest bit of a computed target is dropped.
	indirect := func(rd, base, offset int, format string, args ...any) {
		p.emit("la x%d, 1f + %d", base, p.IntN(2)-offset)
		text := fmt.Sprintf(format, args...)
		p.instruction(text)
		p.emit(".skip 2; 1:")
		p.record(rd, text)
	}
	base, offset := p.notZero(), p.between(-2048, 2047)
	indirect(rd, base, offset, "jalr x%d, %d(x%d)", rd, offset, base)
	indirect(base, base, offset, "jalr x%d, %d(x%[1]d)", base, offset)
	indirect(ra, base, 0, "c.jr x%d", base)
	indirect(ra, base, 0, "c.jalr x%d", base)
}

// transfer tries a branch or jump forwards or backwards, over illegal instructions. It logs the way that it went, and rd.
func (p *randomProgram) transfer(format string, reach, rd int) {
	const around = 24 // bytes of code in the way
	gap := 2 * p.between(0, (reach-around)/2)
	if p.IntN(2) == 0 {
		p.instruction(fmt.Sprintf(format, "1f"))
		p.emit("li sp, 0x80310000; j 2f; .skip %d; 1: li sp, 0x80320000; 2:", gap)
	} else {
		p.emit("j 3f; 1: li sp, 0x80320000; j 2f; .skip %d; 3:", gap)
		p.instruction(fmt.Sprintf(format, "1b"))
		p.emit("li sp, 0x80310000; 2:")
	}
	p.record(sp, "the way of "+format)
	p.record(rd, format)
}
