package bytecode

import (
	"fmt"
	"strings"
)

// String returns the text form of a block, with a line for each node that is no leaf:
//
//	v1 = shr_xor @0 7 right=5 k=0xff
//	write v1 k=2
//
// An operand is a value, a word of the frame after "@", or a constant. Immediates that are 0 and full masks are left out.
func (b block) String() string {
	var text strings.Builder
	names, values := map[*node]string{}, 0
	name := func(n *node) string {
		switch {
		case n.op == opRead:
			return fmt.Sprint("@", n.k)
		case n.op == opConstant:
			return number(n.k)
		case names[n] == "":
			values++
			names[n] = fmt.Sprint("v", values)
		}
		return names[n]
	}
	for _, n := range b {
		if n.op.isLeaf() {
			continue
		}
		var fields []string
		if n.op.hasValue() || n.op == opLabel {
			fields = append(fields, name(n), "=")
		}
		fields = append(fields, opNames[n.op])
		for i, arg := range n.args {
			if n.factors != nil {
				fields = append(fields, name(arg)+"*"+number(n.factors[i]))
			} else {
				fields = append(fields, name(arg))
			}
		}
		fields = append(fields, n.immediates()...)
		if n.label != nil {
			fields = append(fields, "to="+name(n.label))
		}
		text.WriteString(strings.Join(fields, " ") + "\n")
	}
	return text.String()
}

func (n *node) immediates() (fields []string) {
	add := func(name string, value uint64, isShown bool) {
		if isShown {
			fields = append(fields, name+"="+number(value))
		}
	}
	add("left", uint64(n.left), n.left != 0)
	add("right", uint64(n.right), n.right != 0)
	add("k", n.k, n.k != 0)
	add("mask", n.mask, n.mask != allBits)
	add("first", uint64(n.array.first), n.op.indexes())
	add("size", uint64(n.array.size), n.op.indexes())
	add("outcome", uint64(n.outcome), n.isExit())
	return fields
}

func number(value uint64) string {
	const leastInHex = 255
	if signed := int64(value); -leastInHex < signed && signed < leastInHex {
		return fmt.Sprint(signed)
	}
	return fmt.Sprintf("%#x", value)
}
