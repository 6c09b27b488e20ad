package rv32

// instruction is a decoded instruction. A compressed one is held as the one that it stands for.
type instruction struct {
	op op
	// rd is discard where nothing is written, and rs1 and rs2 are zero where nothing is read.
	// An operation on a constant is the one on registers, with zero for rs2 and the constant in imm.
	rd, rs1, rs2 uint8
	bytes        uint8
	class        class
	// following is the alignment of the instruction at the next address, which a core fetches meanwhile.
	alignment, following alignment
	// refetches marks a branch that pays Costs.refetch when it is taken.
	refetches bool
	// imm holds the encoding of an illegal instruction.
	imm uint32
}

// Registers.
const (
	zero = 0
	ra   = 1
	sp   = 2
	a0   = 10
	// discard takes the writes to zero, and is never read.
	discard = 32
)

type op uint8

const (
	opIllegal op = iota
	opLui
	opAuipc
	opJal
	opJalr
	opBeq
	opBne
	opBlt
	opBge
	opBltu
	opBgeu
	opLb
	opLh
	opLw
	opLbu
	opLhu
	opSb
	opSh
	opSw
	opAdd
	opSub
	opSll
	opSlt
	opSltu
	opXor
	opSrl
	opSra
	opOr
	opAnd
	opMul
	opMulh
	opMulhsu
	opMulhu
	opDiv
	opDivu
	opRem
	opRemu
	opFence
	opWfi
	opEbreak
)

// class is a set of instructions that cost the same.
type class uint8

const (
	classALU class = iota
	classShift
	classLoad
	classStore
	classBranch
	classTakenBranch
	classJal
	classJalr
	classMultiply
	classMultiplyHigh
	classDivide
	classWfi
	classEnd // the run ends here, so it has no cost
	classes
)

func (o op) class() class {
	switch o {
	case opSll, opSrl, opSra:
		return classShift
	case opLb, opLh, opLw, opLbu, opLhu:
		return classLoad
	case opSb, opSh, opSw:
		return classStore
	case opBeq, opBne, opBlt, opBge, opBltu, opBgeu:
		return classBranch
	case opJal:
		return classJal
	case opJalr:
		return classJalr
	case opMul:
		return classMultiply
	case opMulh, opMulhsu, opMulhu:
		return classMultiplyHigh
	case opDiv, opDivu, opRem, opRemu:
		return classDivide
	case opWfi:
		return classWfi
	case opEbreak, opIllegal:
		return classEnd
	default:
		return classALU
	}
}

// alignment is how an instruction lies in the words of memory.
type alignment uint8

const (
	aligned    alignment = iota // it starts a word
	upperHalf                   // it is compressed, and ends a word
	straddling                  // it has a half in each of two words
	alignments
)
