package check_test

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/sealed"
	"syndevs/internal/testkit/corpus"
	"syndevs/model"
	"syndevs/sim"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(corpus.Path(path))
	require.NoError(t, err)
	return string(data)
}

// captures returns the first group of each match.
func captures(pattern, text string) []string {
	var all []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		all = append(all, match[1])
	}
	return all
}

func fenced(kind, page string) []string { return captures("(?s)```"+kind+"\n(.*?)```", page) }

func TestTheModelsOfTheLanguagePageRun(t *testing.T) {
	models := fenced("yaml", readFile(t, "docs/language.md")+readFile(t, "docs/devs.md"))
	require.NotEmpty(t, models)
	for _, text := range models {
		m := corpus.Parse(t, text)
		design, err := check.Model(m, check.Options{})
		require.NoError(t, err)
		assert.Empty(t, design.Warnings())
		require.NotEmpty(t, sealed.Open(design).Scenarios, text)
		for _, scenario := range sealed.Open(design).Scenarios {
			assert.Empty(t, simulate(t, m, design, scenario))
		}
	}
}

func TestTheLanguagePageStatesTheLimits(t *testing.T) {
	var want []string
	for _, most := range []int64{
		limit.ModelBytes, limit.ModelTokens, limit.AliasTokens, limit.ModelFiles, limit.ImportDepth, limit.Nesting, limit.StateNesting,
		limit.ExprNesting, limit.ExprTokens, limit.ConstantBits,
		limit.TypeNesting, limit.StatementNesting, limit.RecordFields, limit.Locals, limit.CallDepth,
		limit.UnrolledSteps, limit.ModelSteps, limit.UnrolledOperations,
		limit.TextBytes, limit.TableFiles, limit.TableBytes, limit.TableValues, limit.TableRowBytes,
		limit.StimulusBytes, limit.RowBytes,
		limit.CaptureSignals, limit.CaptureNameBytes, limit.CaptureEvents, limit.Diagnostics,
		limit.Instances, limit.Couplings, limit.HierarchyDepth, limit.LetDepth, limit.ArraySize,
		limit.SplitScalars, limit.SplitScalars, limit.ScenarioValues, limit.Values, limit.RuleChecks,
		limit.MaxTick, limit.InputStreamDelay, limit.PromisedMicrosteps, limit.Unroll, limit.CyclesPerTick,
	} {
		want = append(want, message.NewPrinter(language.English).Sprint(most))
	}
	_, table, _ := strings.Cut(readFile(t, "docs/language.md"), "## Limits")
	assert.Equal(t, want, captures(`\| ([\d,]+) \|`, table))
}

// withoutExample lists the codes that no model on a page can show.
var withoutExample = []diag.Code{
	diag.Encoding, diag.BadStimulus, diag.BadTable, diag.Usage, diag.NoVerdict, diag.Violated, diag.Incomparable,
	diag.NoDeadline, diag.MissedDeadline, diag.QueueOverflow,
	diag.SlowClock, diag.Classic, diag.DoesNotFit, diag.Overwrite, diag.MissingTool, diag.ToolFailed, diag.System,
	diag.NotExportable, diag.Internal, diag.NetName,
}

func TestTheDiagnosticsPageExplainsEachCode(t *testing.T) {
	page := readFile(t, "docs/diagnostics.md")
	codes := captures("(?m)^### `(.*)`$", page)
	require.ElementsMatch(t, captures(`Code += "(.*)"`, readFile(t, "internal/base/diag/codes.go")), codes)

	for _, name := range codes {
		above, below, _ := strings.Cut(page, "### `"+name+"`")
		text, _, _ := strings.Cut(below, "\n##")
		groups := captures(`(?m)^## (.*)`, above)
		code, group := diag.Code(name), groups[len(groups)-1]
		t.Run(name, func(t *testing.T) {
			assert.Contains(t, text, "\nFix: ")
			assert.Equal(t, group == "Warnings", code.IsWarning())
			assert.Equal(t, group != "Warnings", code.IsError())
			files := fenced("yaml", text)
			if slices.Contains(withoutExample, code) {
				assert.Empty(t, files)
				return
			}
			require.NotEmpty(t, files)
			found := runExample(t, files, group == "Errors of a run")
			require.Len(t, found, 1, diag.Render(found, false))
			assert.Equal(t, code, found[0].Code)
			assert.Equal(t, group == "Warnings", found[0].Warning)
			assert.NotEmpty(t, found[0].Fix)
			assert.NotNil(t, found[0].Span.File)
		})
	}
}

// runExample returns what check or else sim says of the last file. The others start with a comment that names them.
func runExample(t *testing.T, files []string, simulates bool) []*diag.Diagnostic {
	t.Helper()
	dir, last := t.TempDir(), len(files)-1
	for _, text := range files[:last] {
		require.NoError(t, os.WriteFile(filepath.Join(dir, captures(`^# (.*)`, text)[0]), []byte(text), 0o600))
	}
	m, _ := model.Parse(filepath.Join(dir, "model.yaml"), []byte(files[last])) // check reports the reader's errors too
	design, err := check.Model(m, check.Options{AllowUnbounded: simulates})
	switch {
	case err != nil:
	case simulates:
		_, err = sim.Run(t.Context(), design, sim.Options{}, io.Discard)
	default:
		return sealed.Open(design).Warnings
	}
	return diag.Of(err)
}

func TestTheDiagnosticsPageShowsARealMessage(t *testing.T) {
	page := readFile(t, "docs/diagnostics.md")
	_, section, _ := strings.Cut(page, "### `two-sources`")
	_, err := check.Model(corpus.Parse(t, fenced("yaml", section)[0]), check.Options{})
	assert.EqualError(t, err, strings.TrimSpace(fenced("text", page)[0]))
}
