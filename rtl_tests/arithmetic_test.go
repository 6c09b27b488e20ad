package rtltests

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/testkit/corpus"
)

// arithmeticModel has products and quotients with random constants: in a rule, in loops over a table, and as arguments.
func arithmeticModel(seed uint64) string {
	dice := rand.New(rand.NewPCG(seed, 0))
	types := []string{"s16", "u16", "s18", "u18", "s12", "u8", "s5", "s34", "u33"}
	var replacements []string
	for _, name := range []string{"A", "B", "C"} {
		replacements = append(replacements, "TYPE_"+name, types[dice.IntN(len(types))])
	}
	for _, name := range []string{"K0", "K1", "K2", "K3", "K4"} {
		size := 2 + dice.IntN(4<<dice.IntN(15))
		replacements = append(replacements, name, fmt.Sprint(size*(1-2*dice.IntN(2))))
	}
	return strings.NewReplacer(replacements...).Replace(`
tick: 1 us
components:
  arithmetic:
    params: {taps: [K0, K1, 0, K2, 1, K1]}
    functions:
      dot:
        args: {v: "TYPE_A[6]"}
        returns: s56
        body: |
          total: s56 = 0
          for i in 0..5:
            if i != 4:
              total = total + v[i] * taps[i]
          return total
      total: {args: {v: "TYPE_A[6]"}, returns: s40, body: "sum(v[i] for i in 0..5)"}
      weigh: {args: {v: "TYPE_A[6]", by: "s18[6]"}, returns: s56, body: "sum(v[i] * by[i] for i in 0..5)"}
      scale: {args: {x: TYPE_B, gain: s18}, returns: s54, body: "x * gain + x / K3"}
      mix:
        args: {x: s8, y: TYPE_B}
        returns: s40
        body: |
          value: s40 = 0
          factor: s8 = 0
          for i in 0..2:
            value = value + factor * y
            factor = x - i
          near: s40 = x + y
          far: s40 = near + value
          return far
      known:  # GHDL knows some operands in the first round
        args: {x: s8, y: s9}
        returns: s24
        body: |
          value: s24 = -5
          left: s8 = 0
          right: s8 = -3
          for i in 0..1:
            value = (value + left * y) ^ (y * right - right * x)
            left = x
            right = x + i
          return value
    inputs: {a: TYPE_A, b: TYPE_B, c: TYPE_C}
    outputs: {y0: s64, y1: s64, y2: s64, y3: s64, y4: s64, y5: s64, y6: u20, y7: s64, y8: s64, y9: s64}
    vars: {z: "TYPE_A[6]", sum_of_products: s48}
    states:
      ready:
        external:
          on: [a, b, c]
          emit:
            y0: dot(z) ^ weigh(z, taps) >> 1
            y1: total(z) - b - c + K4
            y2: scale(b, K4)
            y3: a * K0 + b * K3 - c * K3 + a * b
            y4: c / K1 + b % K2
            y5: (a - b) / 16 + c % 8 + b / 10
            y6: a * K3 + (a + b + c) * K4
            y7: sum_of_products
            y8: mix(s8(c), b) ^ known(s8(a), s9(b))
            y9: b * c
          set:
            z: "[a if i == 0 else z[i - 1] for i in 0..5]"
            sum_of_products: sum_of_products + a * c
`)
}

func TestRandomArithmeticAgreesInBothLanguages(t *testing.T) {
	t.Parallel()
	corpus.EachSeed(t, 1, func(t *testing.T, seed uint64) {
		d := corpus.Check(t, corpus.Parse(t, arithmeticModel(seed)), check.Options{})
		s := cosim.Random(t.Context(), d, seed, 1, 100)
		agree(t, inVHDL.target(hw.Options{}), s)
		synthesize(t, d, hw.Options{}, toWords).agrees(t, s)
		agreeInVerilog(t, d, hw.Options{}, toWords, s)
		lint(t, generateVerilog(t, d, hw.Options{}))
	})
}

// productsModel has a product of each mix of signs, one with a dense constant and one with a sparse one.
const productsModel = `
tick: 1 us
components:
  products:
    inputs:  {a: sN, b: sN, c: uN, d: uN}
    outputs: {total: sW, plain: uW, mixed: sW, dense: sW, sparse: sW}
    vars:    {sum: sW}
    states:
      ready:
        external:
          on: [a, b, c, d]
          emit: {total: sum, plain: c * d, mixed: a * d, dense: b * -23170, sparse: b * 217}
          set:  {sum: sum + a * b}
`

func TestAProductTakesOneDSPBlock(t *testing.T) {
	t.Parallel()
	for _, device := range []struct {
		bits        int
		flow, block string
		more        string // a further command that must pass
		isSlow      bool
	}{
		{bits: 16, flow: "synth_ice40 -dsp -run :map_ram", block: "SB_MAC16"},
		{bits: 18, flow: "synth_ecp5 -run :map_ram", block: "MULT18X18D"},
		{bits: 18, flow: "synth_xilinx -flatten -run :map_memory", block: "DSP48E1", more: "select -assert-none t:$*dff*", isSlow: true},
	} {
		if device.isSlow && !isSoak() { // Yosys takes seconds to read the library of cells
			continue
		}
		text := strings.NewReplacer("N", fmt.Sprint(device.bits), "W", fmt.Sprint(2*device.bits)).Replace(productsModel)
		for _, in := range []language{inVHDL, inVerilog} {
			t.Run(device.block+in.printer.Extension(), func(t *testing.T) {
				t.Parallel()
				source, err := hdl.Generate(in.printer, corpus.Check(t, corpus.Parse(t, text), check.Options{}), hw.Options{})
				require.NoError(t, err)
				dir, read := forYosys(t, source)
				run(t, tool.Yosys, dir, "-q", "-p", fmt.Sprintf("%s; %s -top products; select -assert-count 4 t:%s; %s", read, device.flow, device.block, device.more))
			})
		}
	}
}
