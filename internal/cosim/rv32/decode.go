package rv32

import "encoding/binary"

// decodeAll decodes the instruction that would start at each half word of code, which lies at address.
func decodeAll(code []byte, address uint32) []instruction {
	all := make([]instruction, len(code)/2)
	for i := range all {
		rest := code[2*i:]
		encoding := uint32(binary.LittleEndian.Uint16(rest))
		in := &all[i]
		if isCompressed := encoding&3 != 3; isCompressed || len(rest) < 4 {
			*in = decodeCompressed(encoding)
			in.bytes, in.alignment = 2, upperHalf
		} else {
			encoding = binary.LittleEndian.Uint32(rest)
			*in = decode(encoding)
			in.bytes, in.alignment = 4, straddling
		}
		if (address+2*uint32(i))%4 == 0 {
			in.alignment = aligned
		}
		if in.rd == zero {
			in.rd = discard
		}
		if in.op == opIllegal {
			in.imm = encoding
		}
		in.class = in.op.class()
	}
	for i := range all {
		lookAhead(&all[i], all[i+int(all[i].bytes)/2:])
	}
	return all
}

// lookAhead records what the cost of an instruction depends on in the code after it.
func lookAhead(in *instruction, after []instruction) {
	if len(after) > 0 {
		in.following = after[0].alignment
	}
	// PicoRV32 is still fetching the word after a branch when it learns the target, and looks in
	// that word's upper half for the target's length. If that seems long, it starts again.
	in.refetches = in.class == classBranch && len(after) > 1 && after[1].alignment == straddling
}

// field returns the bits high to low of an encoding.
func field(encoding uint32, high, low int) uint32 { return encoding >> low & (1<<(high-low+1) - 1) }

// signed extends a number of so many bits by its sign.
func signed(value uint32, bits int) uint32 { return uint32(int32(value<<(32-bits)) >> (32 - bits)) }

// The operations of each major opcode, by funct3.
var (
	branchOps     = [8]op{0: opBeq, 1: opBne, 4: opBlt, 5: opBge, 6: opBltu, 7: opBgeu}
	loadOps       = [8]op{0: opLb, 1: opLh, 2: opLw, 4: opLbu, 5: opLhu}
	storeOps      = [8]op{opSb, opSh, opSw}
	arithmeticOps = [8]op{opAdd, opSll, opSlt, opSltu, opXor, opSrl, opOr, opAnd}
	alternateOps  = [8]op{0: opSub, 5: opSra}
	multiplyOps   = [8]op{opMul, opMulh, opMulhsu, opMulhu, opDiv, opDivu, opRem, opRemu}
)

// Major opcodes, and the two whole encodings of the opcode SYSTEM that are known.
const (
	majorLoad    = 0x03
	majorMiscMem = 0x0f
	majorOpImm   = 0x13
	majorAuipc   = 0x17
	majorStore   = 0x23
	majorOp      = 0x33
	majorLui     = 0x37
	majorBranch  = 0x63
	majorJalr    = 0x67
	majorJal     = 0x6f

	encodedEbreak = 0x00100073
	encodedWfi    = 0x10500073
)

// decode decodes an instruction of 32 bits.
func decode(e uint32) instruction {
	rd, rs1, rs2 := uint8(field(e, 11, 7)), uint8(field(e, 19, 15)), uint8(field(e, 24, 20))
	funct3, funct7 := field(e, 14, 12), field(e, 31, 25)
	imm := signed(field(e, 31, 20), 12)
	switch major := field(e, 6, 0); {
	case major == majorLui:
		return instruction{op: opLui, rd: rd, imm: e &^ 0xfff}
	case major == majorAuipc:
		return instruction{op: opAuipc, rd: rd, imm: e &^ 0xfff}
	case major == majorJal:
		offset := field(e, 31, 31)<<20 | field(e, 30, 21)<<1 | field(e, 20, 20)<<11 | field(e, 19, 12)<<12
		return instruction{op: opJal, rd: rd, imm: signed(offset, 21)}
	case major == majorJalr && funct3 == 0:
		return instruction{op: opJalr, rd: rd, rs1: rs1, imm: imm}
	case major == majorBranch:
		offset := field(e, 31, 31)<<12 | field(e, 30, 25)<<5 | field(e, 11, 8)<<1 | field(e, 7, 7)<<11
		return instruction{op: branchOps[funct3], rs1: rs1, rs2: rs2, imm: signed(offset, 13)}
	case major == majorLoad:
		return instruction{op: loadOps[funct3], rd: rd, rs1: rs1, imm: imm}
	case major == majorStore:
		return instruction{op: storeOps[funct3], rs1: rs1, rs2: rs2, imm: signed(funct7<<5|field(e, 11, 7), 12)}
	case major == majorOpImm && arithmeticOps[funct3].class() != classShift:
		return instruction{op: arithmeticOps[funct3], rd: rd, rs1: rs1, imm: imm}
	case major == majorOpImm:
		return instruction{op: baseOp(funct7, funct3), rd: rd, rs1: rs1, imm: field(e, 24, 20)}
	case major == majorOp && funct7 == 1:
		return instruction{op: multiplyOps[funct3], rd: rd, rs1: rs1, rs2: rs2}
	case major == majorOp:
		return instruction{op: baseOp(funct7, funct3), rd: rd, rs1: rs1, rs2: rs2}
	case major == majorMiscMem && funct3 == 0:
		return instruction{op: opFence}
	case e == encodedEbreak:
		return instruction{op: opEbreak}
	case e == encodedWfi:
		return instruction{op: opWfi}
	}
	return instruction{}
}

// baseOp returns an arithmetic operation of RV32I.
func baseOp(funct7, funct3 uint32) op {
	switch funct7 {
	case 0:
		return arithmeticOps[funct3]
	case 0x20:
		return alternateOps[funct3]
	}
	return opIllegal
}
