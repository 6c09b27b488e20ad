package rv32

// decodeCompressed decodes an instruction of 16 bits. Its two lowest bits choose a quadrant of the encodings.
func decodeCompressed(e uint32) instruction {
	switch field(e, 1, 0) {
	case 0:
		return decodeQuadrant0(e)
	case 1:
		return decodeQuadrant1(e)
	case 2:
		return decodeQuadrant2(e)
	}
	return instruction{}
}

// shortRegister returns the one of x8 to x15 that three bits name.
func shortRegister(e uint32, low int) uint8 { return uint8(8 + field(e, low+2, low)) }

// sixBits returns the commonest immediate, without its sign extended.
func sixBits(e uint32) uint32 { return field(e, 12, 12)<<5 | field(e, 6, 2) }

// shiftBy decodes a shift in place. Amounts from 32 up are for wider CPUs.
func shiftBy(o op, register uint8, amount uint32) instruction {
	if amount >= 32 {
		return instruction{}
	}
	return instruction{op: o, rd: register, rs1: register, imm: amount}
}

func decodeQuadrant0(e uint32) instruction {
	base, data := shortRegister(e, 7), shortRegister(e, 2)
	offset := field(e, 12, 10)<<3 | field(e, 6, 6)<<2 | field(e, 5, 5)<<6
	switch field(e, 15, 13) {
	case 0: // c.addi4spn
		if imm := field(e, 12, 11)<<4 | field(e, 10, 7)<<6 | field(e, 6, 6)<<2 | field(e, 5, 5)<<3; imm != 0 {
			return instruction{op: opAdd, rd: data, rs1: sp, imm: imm}
		}
	case 2: // c.lw
		return instruction{op: opLw, rd: data, rs1: base, imm: offset}
	case 6: // c.sw
		return instruction{op: opSw, rs1: base, rs2: data, imm: offset}
	}
	return instruction{}
}

func decodeQuadrant1(e uint32) instruction {
	rd, imm := uint8(field(e, 11, 7)), signed(sixBits(e), 6)
	jump := signed(field(e, 12, 12)<<11|field(e, 11, 11)<<4|field(e, 10, 9)<<8|field(e, 8, 8)<<10|
		field(e, 7, 7)<<6|field(e, 6, 6)<<7|field(e, 5, 3)<<1|field(e, 2, 2)<<5, 12)
	branch := signed(field(e, 12, 12)<<8|field(e, 11, 10)<<3|field(e, 6, 5)<<6|field(e, 4, 3)<<1|field(e, 2, 2)<<5, 9)
	switch field(e, 15, 13) {
	case 0: // c.addi
		return instruction{op: opAdd, rd: rd, rs1: rd, imm: imm}
	case 1: // c.jal
		return instruction{op: opJal, rd: ra, imm: jump}
	case 2: // c.li
		return instruction{op: opAdd, rd: rd, imm: imm}
	case 3:
		if imm == 0 {
			return instruction{}
		}
		if rd != sp { // c.lui
			return instruction{op: opLui, rd: rd, imm: imm << 12}
		}
		frame := field(e, 12, 12)<<9 | field(e, 6, 6)<<4 | field(e, 5, 5)<<6 | field(e, 4, 3)<<7 | field(e, 2, 2)<<5
		return instruction{op: opAdd, rd: sp, rs1: sp, imm: signed(frame, 10)} // c.addi16sp
	case 4:
		return decodeShortArithmetic(e)
	case 5: // c.j
		return instruction{op: opJal, imm: jump}
	case 6: // c.beqz
		return instruction{op: opBeq, rs1: shortRegister(e, 7), imm: branch}
	default: // c.bnez
		return instruction{op: opBne, rs1: shortRegister(e, 7), imm: branch}
	}
}

func decodeShortArithmetic(e uint32) instruction {
	rd := shortRegister(e, 7)
	switch kind := field(e, 11, 10); {
	case kind == 0: // c.srli
		return shiftBy(opSrl, rd, sixBits(e))
	case kind == 1: // c.srai
		return shiftBy(opSra, rd, sixBits(e))
	case kind == 2: // c.andi
		return instruction{op: opAnd, rd: rd, rs1: rd, imm: signed(sixBits(e), 6)}
	case field(e, 12, 12) == 0:
		return instruction{op: [4]op{opSub, opXor, opOr, opAnd}[field(e, 6, 5)], rd: rd, rs1: rd, rs2: shortRegister(e, 2)}
	}
	return instruction{}
}

func decodeQuadrant2(e uint32) instruction {
	rd, rs2 := uint8(field(e, 11, 7)), uint8(field(e, 6, 2))
	switch field(e, 15, 13) {
	case 0: // c.slli
		return shiftBy(opSll, rd, sixBits(e))
	case 2: // c.lwsp
		if rd != zero {
			return instruction{op: opLw, rd: rd, rs1: sp, imm: field(e, 12, 12)<<5 | field(e, 6, 4)<<2 | field(e, 3, 2)<<6}
		}
	case 4:
		return decodeJumpOrMove(rd, rs2, field(e, 12, 12) == 1)
	case 6: // c.swsp
		return instruction{op: opSw, rs1: sp, rs2: rs2, imm: field(e, 12, 9)<<2 | field(e, 8, 7)<<6}
	}
	return instruction{}
}

func decodeJumpOrMove(rd, rs2 uint8, bit12 bool) instruction {
	switch {
	case rs2 != zero && bit12: // c.add
		return instruction{op: opAdd, rd: rd, rs1: rd, rs2: rs2}
	case rs2 != zero: // c.mv
		return instruction{op: opAdd, rd: rd, rs2: rs2}
	case rd != zero && bit12: // c.jalr
		return instruction{op: opJalr, rd: ra, rs1: rd}
	case rd != zero: // c.jr
		return instruction{op: opJalr, rs1: rd}
	case bit12: // c.ebreak
		return instruction{op: opEbreak}
	}
	return instruction{}
}
