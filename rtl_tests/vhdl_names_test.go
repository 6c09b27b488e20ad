package rtltests

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"text/template"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/output"
	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// crowded uses most of what the generator can write, and takes more names of each kind. Its own start with z.
// One guard reads them all, since Yosys takes many seconds over a rule for each. The lets differ, or only one would be left.
var crowded = template.Must(template.New("crowded").Parse(`
tick: 1 ms
max_microsteps: 3
components:
  zinner:
    params: {zp: 3 {{- range .params}}, "{{.}}": 3{{end}}}
    inputs: {zx: 0..9}
    outputs: {zy: s8, zo: s16}
    vars:
      zn: 0..9
      zw: s12
      zm: {type: u4, size: 3}
      {{range .vars}}"{{.}}": u4
      {{end}}
      {{range .arrays}}"{{.}}": {type: u4, size: 2}
      {{end}}
      {{range .tables}}"{{.}}": {type: u4, size: 2, init: [1, 2]}
      {{end}}
    let: {zl: zn + 1 {{- range $i, $name := .lets}}, "{{$name}}": zn + {{$i}} + 2{{end}}}
    states:
      za:
        external:
          on: zx
          when: elapsed > 2
          to: zb
          emit:
            zo: max(abs(zw >> zn) / (zw % 7), min(zw, 500)) if zw[zn] else u8(zn > 1)
          set:
            zn: zx + 1
            zw: zw - zl
            zm[zx]: zm[zn]
            {{range .vars}}"{{.}}": {{.}} + 1
            {{end}}
            {{range .arrays}}"{{.}}[0]": {{.}}[zn & 1] + 1
            {{end}}
      zb:
        after: zn + zl
        internal:
          - when: >-
              zw == 0
              {{- range .params}} or zw == {{.}}{{end}}
              {{- range .lets}} or zw == {{.}}{{end}}
              {{- range .tables}} or zw == {{.}}[zn & 1]{{end}}
          - {emit: {zy: zn}, to: zc}
      zc: {after: 0, internal: [{when: zn > 3, set: {zn: zn - 1}}, {to: za}]}
  ztop:
    inputs: {zx: 0..9 {{- range .pins}}, "{{.}}": {type: bool, pin: true}{{end}}}
    outputs: {zy: {type: s8, pin: true}, zq: s8}
    instances: {zi: zinner {{- range .instances}}, "{{.}}": zinner{{end}}}
    couplings: [zx -> zi.zx, zi.zy -> zy, {from: zi.zy, to: zq, delay: 100, depth: 3}]
scenarios:
  zs: {until: 3_000_000_000, expect: {}}
`))

// Each word of the generated code, and of its netlist, becomes a name in the model.
func TestAnyNameWorksInVHDL(t *testing.T) {
	t.Parallel()
	options := hw.Options{FaultPort: true}
	design := func(t *testing.T, names map[string][]string) *ir.Design {
		var text strings.Builder
		require.NoError(t, crowded.Execute(&text, names))
		return corpus.Clocked(t, corpus.Parse(t, text.String()), 2)
	}
	files, err := inVHDL.files(t, design(t, nil), options)
	require.NoError(t, err)
	netlist := readNetlist(t, generate(t, design(t, nil), options))
	text := "minimum maximum to_string now ms sec line bit core_fault_busy u_core_fault_busy zi_fault_busy " +
		strings.Join(ownNet.FindAllString(netlist, -1), " ") + " " +
		regexp.MustCompile(`--.*|".*"`).ReplaceAllString(strings.Join(slices.Collect(maps.Values(files)), ""), "")
	isTaken := regexp.MustCompile(`^(and|or|not|if|else|true|false|elapsed|z[a-z])$`).MatchString
	words := slices.DeleteFunc(regexp.MustCompile(`\b[A-Za-z]\w*`).FindAllString(text, -1), isTaken)
	words = slices.Compact(slices.Sorted(slices.Values(append(words, strings.Repeat("λ", 300)))))

	for _, kind := range strings.Fields("params vars arrays tables lets pins instances") {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			d := design(t, map[string][]string{kind: words})
			analyse(t, d, options)
			assertNoClash(t, generate(t, d, options))
		})
	}
}

// ownNet matches the names that GHDL makes from an instance's label and its port.
var ownNet = regexp.MustCompile(`\bu_\w+`)

func readNetlist(t *testing.T, rtl *hdl.Source) string {
	t.Helper()
	verilog, err := os.ReadFile(filepath.Join(toVerilog(t, rtl), "ghdl.v"))
	require.NoError(t, err)
	return string(verilog)
}

// assertNoClash has Icarus look for a name that is declared twice, in GHDL's netlist
// as it is, and with its nets n5_o and n5_q called n5, as GHDL 5.1 and later call them.
func assertNoClash(t *testing.T, rtl *hdl.Source) {
	t.Helper()
	dir, verilog := t.TempDir(), readNetlist(t, rtl)
	for _, text := range []string{verilog, regexp.MustCompile(`\b(n\d+)_[oq]\b`).ReplaceAllString(verilog, "$1")} {
		require.NoError(t, output.Scratch(dir, output.Files{"ghdl.v": text}))
		run(t, icarus, dir, "-t", "null", "ghdl.v")
	}
}

func TestPinsNamedLikeNetsKeepTheirNamesAndTheirMeaning(t *testing.T) {
	t.Parallel()
	var inputs, outputs, emits []string
	for i := 1; i < 100; i += 2 {
		inputs = append(inputs, fmt.Sprintf("n%d: {type: bool, pin: true}", i))
		outputs = append(outputs, fmt.Sprintf("n%d: {type: bool, pin: true}", i+1))
		emits = append(emits, fmt.Sprintf("n%d: not n%d", i+1, i))
	}
	d := corpus.Clocked(t, corpus.Parse(t, fmt.Sprintf(`
tick: 1 us
components:
  inverters:
    inputs: {%s, n5_o: {type: bool, pin: true}, n6_data: {type: bool, pin: true}}
    outputs: {%s}
    states: {s: {external: {emit: {%s}}}}
`, strings.Join(inputs, ", "), strings.Join(outputs, ", "), strings.Join(emits, ", "))), 2)
	n := synthesize(t, d, hw.Options{}, toWords)
	assert.Equal(t, "n1", n.Top.Inputs[0].Level.Name)
	n.agrees(t, cosim.Random(t.Context(), d, 1, 1, 100))
	assertNoClash(t, generate(t, d, hw.Options{}))
}
