package bytecode

// opcode is an operation of a node or an instruction. In the comments a, b, c and d are the operands, and k, left and
// right the immediates. Every result is then cut to the mask.
type opcode uint8

// The plain operations, which lowering gives.
const (
	opAdd opcode = iota
	opSub
	opMul
	opAnd
	opOr
	opXor
	opShl
	opShr
	opSar // a >> b, with the sign
	opEqual
	opNotEqual
	opLess
	opAtMost
	opLessSigned
	opAtMostSigned
	opAbs
	opQuo
	opRem
	opQuoSigned
	opRemSigned
	opExtend   // a with its top left bits set to the sign below them
	opChoose   // b if a is not 0, else c
	opSelect   // the choice at index a; an index past the end gives the last, also in the next three
	opLoad     // element a of an array in the frame
	opLookup   // element a of an array of shared words
	opStore    // b into element a of an array in the frame
	opShared   // shared word k
	opConstant // k
	opJumpIf   // if a & mask is not 0
	opJumpUnless

	// Those with an immediate operand.
	opShlBy  // a << left
	opShrBy  // a >> right
	opSarBy  // a >> right, with the sign
	opOffset // a + k
	opScale  // a * k
	opMove   // a

	// Pairs: the first operation of a and b, and then the second of that and c.
	opAddAdd
	opSubAdd
	opMulAdd
	opXorAdd
	opAddXor
	opAndXor
	opXorXor
	opXorAnd
	opAndOr
	opOrOr

	// Pairs with immediates.
	opShlOr          // a << left & k | b
	opShlXor         // a << left & k ^ b
	opShrOr          // a >> right & k | b
	opShrXor         // a >> right & k ^ b
	opShrAdd         // a >> right & k + b
	opSarAdd         // b + a >> right
	opSarSub         // b - a >> right
	opMulSar         // a * b >> right
	opScaleSar       // a * k >> right
	opScaleAdd       // a * k + b
	opAddExtend      // a + b, extended
	opSubExtend      // a - b, extended
	opScaleAddExtend // a * k + b, extended
	opFunnel         // a << left & k | b >> right, which is a rotation if a is b
	opFunnelXor      // that ^ c
	opShlFeedback    // a << left & k, ^ c if bit right of b is set: a step of a CRC, an LFSR or a product in a Galois field
	opShrFeedback    // a >> right & k, ^ c if bit left of b is set
	opLoadAdd        // an element + b
	opShiftsXor      // a << left & k ^ b >> right

	// Tests with what they decide.
	opChooseBit        // b if bit right of a is set, else c
	opChooseEqual      // c if a == b, else d
	opChooseLess       // c if a < b, else d
	opChooseLessSigned // likewise
	opJumpWithin       // if a is one of k to k + mask, which may wrap around
	opJumpEqual
	opJumpNotEqual
	opJumpLess
	opJumpAtMost
	opJumpLessSigned
	opJumpAtMostSigned
	opExit // with the outcome k; only jumps lead to it

	// Loops over terms.
	opSum         // the sum of each operand times its factor
	opScaleAddRun // opScaleAddExtend of one a for each term
	opAddRun      // opAdd for each term, and so on
	opXorRun
	opXorXorRun
	opLookupRun

	// Nodes that are no instruction.
	opRead  // word k of the frame, as it was before the code
	opWrite // a into word k of the frame, after all else
	opLabel // where a jump leads
	opcodes
)

var opNames = [opcodes]string{
	opAdd: "add", opSub: "sub", opMul: "mul", opAnd: "and", opOr: "or", opXor: "xor", opShl: "shl", opShr: "shr", opSar: "sar",
	opEqual: "equal", opNotEqual: "not_equal", opLess: "less", opAtMost: "at_most", opLessSigned: "less_signed", opAtMostSigned: "at_most_signed",
	opAbs: "abs", opQuo: "quo", opRem: "rem", opQuoSigned: "quo_signed", opRemSigned: "rem_signed", opExtend: "extend",
	opChoose: "choose", opSelect: "select", opLoad: "load", opLookup: "lookup", opStore: "store", opShared: "shared", opConstant: "constant",
	opJumpIf: "jump_if", opJumpUnless: "jump_unless",
	opShlBy: "shl_by", opShrBy: "shr_by", opSarBy: "sar_by", opOffset: "offset", opScale: "scale", opMove: "move",
	opAddAdd: "add_add", opSubAdd: "sub_add", opMulAdd: "mul_add", opXorAdd: "xor_add", opAddXor: "add_xor", opAndXor: "and_xor",
	opXorXor: "xor_xor", opXorAnd: "xor_and", opAndOr: "and_or", opOrOr: "or_or",
	opShlOr: "shl_or", opShlXor: "shl_xor", opShrOr: "shr_or", opShrXor: "shr_xor", opShrAdd: "shr_add", opSarAdd: "sar_add", opSarSub: "sar_sub",
	opMulSar: "mul_sar", opScaleSar: "scale_sar", opScaleAdd: "scale_add",
	opAddExtend: "add_extend", opSubExtend: "sub_extend", opScaleAddExtend: "scale_add_extend",
	opFunnel: "funnel", opFunnelXor: "funnel_xor", opShiftsXor: "shifts_xor",
	opShlFeedback: "shl_feedback", opShrFeedback: "shr_feedback", opLoadAdd: "load_add",
	opChooseBit: "choose_bit", opChooseEqual: "choose_equal", opChooseLess: "choose_less", opChooseLessSigned: "choose_less_signed",
	opJumpWithin: "jump_within", opJumpEqual: "jump_equal", opJumpNotEqual: "jump_not_equal", opJumpLess: "jump_less", opJumpAtMost: "jump_at_most",
	opJumpLessSigned: "jump_less_signed", opJumpAtMostSigned: "jump_at_most_signed",
	opExit: "exit", opSum: "sum", opScaleAddRun: "scale_add_run", opAddRun: "add_run", opXorRun: "xor_run", opXorXorRun: "xor_xor_run", opLookupRun: "lookup_run",
	opRead: "read", opWrite: "write", opLabel: "label",
}

func (op opcode) isJump() bool {
	return op == opJumpIf || op == opJumpUnless || opJumpWithin <= op && op <= opJumpAtMostSigned
}

// hasValue reports whether a node is there for its result, and not for what it does.
func (op opcode) hasValue() bool {
	return !op.isJump() && op != opStore && op != opWrite && op != opLabel
}

// isLeaf reports whether a node's value is in a word before the code runs.
func (op opcode) isLeaf() bool { return op == opRead || op == opConstant }

// indexes reports whether an operation works on an element of an array.
func (op opcode) indexes() bool {
	return op == opLoad || op == opLoadAdd || op == opLookup || op == opStore
}

func (op opcode) isComparison() bool { return opEqual <= op && op <= opAtMostSigned }

func (op opcode) commutes() bool {
	return op == opAdd || op == opMul || op == opAnd || op == opOr || op == opXor || op == opEqual || op == opNotEqual
}

// opposites has, for each comparison of a and b, the one of b and a that holds when it does not.
var opposites = [opcodes]opcode{
	opEqual: opNotEqual, opNotEqual: opEqual, opLess: opAtMost, opAtMost: opLess, opLessSigned: opAtMostSigned, opAtMostSigned: opLessSigned,
}
