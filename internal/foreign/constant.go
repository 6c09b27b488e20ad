package foreign

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// constants has the generics, parameters and macros whose values are known, from which widths are worked out.
type constants map[string]num.Int

// operators has the binary ones of both languages, the loosest first.
var operators = [][]string{{"<<", ">>"}, {"+", "-"}, {"*", "/", "%", "mod"}, {"**"}}

// mostBits keeps a shift or a power in a user's file from filling memory.
const mostBits = 4096

// value is false for an expression with anything but integers, known names, arithmetic and $clog2.
func (c constants) value(t tokens) (num.Int, bool) {
	const mostTokens = 200
	if len(t) == 0 || len(t) > mostTokens {
		return num.Int{}, false
	}
	for _, level := range operators {
		depth := 0
		for i := len(t) - 1; i > 0; i-- {
			depth += nesting(t[i])
			if depth == 0 && slices.Contains(level, t[i]) && !slices.Contains(slices.Concat(operators...), t[i-1]) {
				a, aIsKnown := c.value(t[:i])
				b, bIsKnown := c.value(t[i+1:])
				result, isDefined := apply(t[i], a, b)
				return result, aIsKnown && bIsKnown && isDefined && result.BitLen() <= mostBits
			}
		}
	}
	switch t[0] {
	case "-":
		v, known := c.value(t[1:])
		return v.Neg(), known
	case "$clog2":
		v, known := c.value(t[1:])
		return num.Of(int64(num.Max(v.Plus(-1), num.Int{}).BitLen())), known
	case "(":
		inside, rest := t.group()
		v, known := c.value(inside)
		return v, known && len(rest) == 0
	}
	v, known := c[t[0]]
	if !known {
		v, known = literal(t[0])
	}
	return v, known && len(t) == 1
}

func apply(operator string, a, b num.Int) (num.Int, bool) {
	count := b.Clamp(-1, mostBits)
	isCount := count >= 0 && count < mostBits
	switch {
	case operator == "+":
		return a.Add(b), true
	case operator == "-":
		return a.Sub(b), true
	case operator == "*":
		return a.Mul(b), true
	case operator == "/" && b.Sign() != 0:
		return a.Quo(b), true
	case (operator == "%" || operator == "mod") && a.Sign() >= 0 && b.Sign() > 0:
		return a.Rem(b), true
	case operator == "<<" && isCount:
		return a.Lsh(count), true
	case operator == ">>" && isCount && a.Sign() >= 0:
		return a.Rsh(count), true
	case operator == "**" && isCount && a.Sign() >= 0 && a.BitLen() <= 64: // the languages differ on -2**2
		return num.OfBig(new(big.Int).Exp(a.Big(), b.Big(), nil)), true
	}
	return num.Int{}, false
}

// literal reads 12, 1_000, and Verilog's 8'hFF.
func literal(token string) (num.Int, bool) {
	base, digits := 10, strings.ToLower(strings.ReplaceAll(token, "_", ""))
	size, _ := strconv.Atoi(strings.Split(digits, "'")[0])
	isSized := size > 0 && strings.Contains(digits, "'")
	if strings.Contains(digits, "'s") {
		size-- // the sign
	}
	if _, based, found := strings.Cut(digits, "'"); found {
		if based = strings.TrimPrefix(based, "s"); based == "" {
			return num.Int{}, false
		}
		base, digits = map[byte]int{'b': 2, 'o': 8, 'd': 10, 'h': 16}[based[0]], based[1:]
	}
	v, ok := new(big.Int).SetString(digits, base)
	if !ok || base == 0 || isName(token) || isSized && v.BitLen() > size {
		return num.Int{}, false
	}
	return num.OfBig(v), true
}

// bounds is the range of an index, or of an integer in VHDL.
type bounds struct {
	left, right tokens
	direction   string // "to" or "downto" in VHDL, where a range may be empty
}

// span returns the least and the greatest value of a range.
func (c constants) span(b bounds) (values interval.Range, known bool) {
	left, leftIsKnown := c.value(b.left)
	right, rightIsKnown := c.value(b.right)
	if b.direction == "downto" || b.direction == "" && right.Less(left) {
		left, right = right, left
	}
	return interval.Range{Lo: left, Hi: right}, leftIsKnown && rightIsKnown
}

// unknown is a width that is left to the tool.
const unknown = -1

// width returns how many elements an array with these indices has.
func (c constants) width(ranges []bounds) int {
	const most = 1 << 20
	width := 1
	for _, b := range ranges {
		indices, known := c.span(b)
		length := indices.Hi.Sub(indices.Lo).Plus(1).Clamp(0, most)
		if !known || length > 0 && width >= most/length {
			return unknown
		}
		width *= length
	}
	return width
}
