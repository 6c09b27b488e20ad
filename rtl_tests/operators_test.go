package rtltests

import (
	"fmt"
	"strings"
	"testing"

	"syndevs/check"
	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/testkit/corpus"
)

// operatorModel sends each operator's result for the inputs a and b, and for each of them with constants.
func operatorModel(typeA, typeB string) string {
	var exprs []string
	add := func(forms string, operands ...[2]string) {
		for _, form := range strings.Split(forms, "; ") {
			for _, pair := range operands {
				exprs = append(exprs, strings.NewReplacer("L", pair[0], "R", pair[1]).Replace(form))
			}
		}
	}
	operands := [][2]string{{"a", "b"}, {"a", "3"}, {"a", "(-5)"}, {"7", "b"}, {"(-2)", "b"}, {"a", "2147483610"}, {"a", "0x1_2345_6789"}}
	add("L + R; L - R; L * R; L & R; L | R; L ^ R; min(s64(L), s64(R)); max(u64(L), u64(R)); L if b > 1 else R", operands...)
	add("s63(L) / s63(R) if s63(R) != 0 else 0; s64(L) % s64(R) if s64(R) != 0 else 0", operands...)
	add("u1(L == R); u1(L != R); u1(L < R); u1(L <= R); u1(L > R); u1(L >= R)", operands...)
	add("L << u3(R); L >> u3(R); L >> u64(R); u1(L[u7(R)])", operands...)
	add("-L; ~L; abs(L); s5(L); u5(L); s33(L)", operands[0])

	var outputs, emits strings.Builder
	for i, expr := range exprs {
		fmt.Fprintf(&outputs, "      y%d: s64\n", i)
		fmt.Fprintf(&emits, "            y%d: %q\n", i, expr)
	}
	return fmt.Sprintf(`tick: 1 us
components:
  operators:
    inputs: {a: %s, b: %s}
    outputs:
%s    states:
      ready:
        external:
          on: [a, b]
          emit:
%s`, typeA, typeB, &outputs, &emits)
}

var operandTypes = [][2]string{{"s1", "u1"}, {"u8", "s5"}, {"u33", "s40"}, {"s64", "s64"}, {"u1", "s1"}, {"s4", "s3"}, {"s20", "u9"}, {"s32", "u32"}, {"u64", "u64"}}

func TestEachOperatorOnEachKindOfOperand(t *testing.T) {
	t.Parallel()
	pairs := operandTypes
	if !isSoak() { // each takes ten seconds, so only "make soak" runs them all
		pairs = pairs[:4]
	}
	for _, types := range pairs {
		t.Run(types[0]+","+types[1], func(t *testing.T) {
			t.Parallel()
			d := corpus.Check(t, corpus.Parse(t, operatorModel(types[0], types[1])), check.Options{})
			s := cosim.Random(t.Context(), d, 1, 1, 250)
			agree(t, inVHDL.target(hw.Options{}), s)
			synthesize(t, d, hw.Options{}, toWords).agrees(t, s)
			agreeInVerilog(t, d, hw.Options{}, toWords, s)
		})
	}
}
