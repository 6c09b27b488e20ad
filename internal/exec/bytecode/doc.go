// Package bytecode evaluates expressions on a register machine whose registers are the words of an instance's frame.
//
// A word holds the low 64 bits of a value's two's complement. Every instruction is total, so both branches of a
// condition may be computed. Code is compiled once for each machine, and runs in the frame of any of its instances,
// which has the variables, the inputs, the constants and some scratch words.
//
// Most of an interpreter's time goes into choosing the next instruction, so the compiler aims at few of them. It lowers
// a rule to a block of plain operations in SSA form, and runs the passes of block.go over that. They know nothing of
// types or ranges: each rests on identities of 64-bit words alone. Last, each value gets a word, and is encoded.
package bytecode
