package rv32

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/base/diag"
)

const plainCosts = `alu: 1
shift: 1
load: 2
store: 2
branch: 1
taken_branch: 3
jal: 3
jalr: 3
multiply: 4
multiply_high: 5
divide: 34
wfi: 1
`

// The figures are those of the cores' own RTL, in Verilator.
func TestShippedCoresTakeTheirMeasuredCycles(t *testing.T) {
	for _, c := range []struct {
		source            string
		picorv32, hazard3 int64
	}{
		{"c.li a0, 1; c.li a1, 1", 7, 2},
		{"c.li a0, 1; xori a1, a0, 1; c.nop", 12, 3},
		{"lw a0, -4(sp); xori a1, a0, 1", 11, 3},
		{"lw a0, -4(sp); xor a1, s2, a0", 11, 3},
		{"lw a0, -4(sp); xori a1, a2, 10", 11, 2},
		{"lw a0, -4(sp); sw a0, -8(sp)", 14, 2},
		{"lw zero, -4(sp); xori a1, zero, 1", 11, 2},
		{"mul a0, a1, a2; c.nop; mulhu a0, a1, a2; xori a1, a0, 1; c.nop", 26, 5},
		{"li a0, -7; li a1, 2; div a0, a0, a1", 47, 22},
		{"c.j 1f; 1: xori a1, a0, 1; c.nop", 14, 5},
		{"la a0, 1f; jalr zero, 0(a0); 1:", 15, 4},
		{"bne s2, s3, 1f; c.nop; c.nop; 1:", 11, 3},
		{"beq s2, s3, 1f; c.nop; c.nop; 1:", 7, 2},
		{"beq s2, s3, 1f; c.nop; xori a1, a0, 1; 1: c.nop", 14, 3},
		{"beq s2, s3, 1f; c.nop; 1: xori a1, a0, 1; c.nop", 23, 5},
	} {
		executable := assemble(t, c.source+"; ebreak")
		for name, want := range map[string]int64{"picorv32": c.picorv32, "hazard3": c.hazard3} {
			cpu := boot(t, executable, shippedCosts(t, name), nil)
			require.NoError(t, cpu.Run(t.Context()))
			require.Equal(t, want, cpu.Cycle(), "%s on %s", c.source, name)
		}
	}
}

func TestTheCostsInTheDocsRun(t *testing.T) {
	page, err := os.ReadFile("../../../docs/cpus.md")
	require.NoError(t, err)
	_, text, _ := strings.Cut(string(page), "```yaml my_core.yaml\n")
	text, _, _ = strings.Cut(text, "```")
	path := filepath.Join(t.TempDir(), "my_core.yaml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	costs, err := FindCosts(path)
	require.NoError(t, err)

	cpu := boot(t, assemble(t, "li a1, 39; sll a0, a0, a1; mulh a0, a0, a0; ebreak"), costs, nil)
	require.NoError(t, cpu.Run(t.Context()))
	require.EqualValues(t, 1+(1+7)+5, cpu.Cycle())
	for _, s := range costs.settings() {
		require.Contains(t, string(page), "`"+s.key+"`")
	}
	for _, name := range Names() {
		require.Contains(t, string(page), "`"+name+"`")
	}
}

func TestAMistakeInCostsHasAPlaceAndAFix(t *testing.T) {
	with := func(old, changed string) string { return strings.Replace(plainCosts, old, changed, 1) }
	for _, c := range []struct{ text, place, message, fix string }{
		{"# nothing\n", "1:1", "has no costs", "alu: 1"},
		{"- alu\n", "1:1", "are a mapping", "alu: 1"},
		{with("load: 2", "load: 2: 3"), "3:1", "not valid YAML", "alu: 1"},
		{"```yaml\n" + plainCosts + "```\n", "1:1", "not valid YAML", "code fence"},
		{plainCosts + "---\nalu: 1\n", "14:1", "second document", "a file of its own"},
		{with("divide", "divde"), "11:1", `no cost named "divde"`, `did you mean "divide"?`},
		{with("jal: 3\njalr: 3\n", ""), "1:1", "no cost for jal, jalr", "jal: 1"},
		{plainCosts + "alu: 2\n", "13:1", "alu is given twice", "remove one"},
		{with("load: 2", "load: 0"), "3:7", "from 1 to 100000", "load: 2"},
		{with("load: 2", "load: 100001"), "3:7", "from 1 to 100000", "load: 2"},
		{with("load: 2", "load: [2, 1.5, 2]"), "3:11", "whole number", "load: 2"},
		{with("load: 2", "load: [2, 3]"), "3:7", "a list of three, not of 2", "straddles"},
		{plainCosts + "load_use: [1, 1, 1]\n", "13:11", "from 0 to 100000", "load_use: 2"},
		{plainCosts + "request_lead: 3\n", "13:1", "cannot lead", "at most 2"},
		{plainCosts + "ram_latency: 1\n", "13:1", "RAM would answer after", "request_lead at least 1"},
	} {
		_, err := parseCosts("cpu.yaml", []byte(c.text))
		problems := diag.Of(err)
		require.Len(t, problems, 1, c.text)
		require.Equal(t, "cpu.yaml:"+c.place, problems[0].Span.String(), c.message)
		require.Contains(t, problems[0].Message, c.message)
		require.Contains(t, problems[0].Fix, c.fix)
	}
}

func TestAnUnknownCPUListsTheKnown(t *testing.T) {
	for name, want := range map[string]string{
		"PicoRV32":     `did you mean "picorv32"?`,
		"z80":          "name one of hazard3, picorv32, or the path",
		"missing.yaml": "cannot read missing.yaml",
	} {
		_, err := FindCosts(name)
		require.ErrorContains(t, err, want)
	}
}

func FuzzCosts(f *testing.F) {
	f.Add([]byte(plainCosts + "refetch: &row [0, 1, 2]\njump_target: *row\n"))
	for _, name := range Names() {
		data, err := shipped.ReadFile("cpus/" + name + ".yaml")
		require.NoError(f, err)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		costs, err := parseCosts("cpu.yaml", data)
		for _, problem := range diag.Of(err) {
			require.Contains(t, problem.Error(), "cpu.yaml:")
			require.NotEmpty(t, problem.Fix)
		}
		if err != nil {
			return
		}
		for _, s := range costs.settings() {
			for _, figure := range s.figures {
				require.True(t, s.least <= *figure && *figure <= maxCycles, s.key)
			}
		}
	})
}
