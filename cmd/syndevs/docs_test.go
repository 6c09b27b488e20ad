package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/output"
	"syndevs/internal/testkit/corpus"
)

// TestDocumentedCommands runs the commands that README.md and docs/*.md show.
// Each page gets a fresh folder with a copy of examples/, and its fenced blocks
// are taken in order:
//
//   - A block opened as "```yaml blink.yaml" is saved under that name.
//   - One opened as "```vhdl from build/a.vhd" must be a part of that file.
//   - A line that starts with "syndevs " is run by sh. It must exit with 0, or
//     with N if it ends in "# exit N".
//   - So is one that starts with "$ syndevs ". It must also print the lines up to
//     the next "$", on either stream; a line "..." stands for any lines.
//   - A block opened as "```text" is left alone. Use that for a synopsis.
func TestDocumentedCommands(t *testing.T) {
	pages, err := filepath.Glob(corpus.Path("docs", "*.md"))
	require.NoError(t, err)
	commands := 0
	for _, page := range append(pages, corpus.Path("README.md")) {
		steps := stepsOf(readFile(t, page))
		commands += len(steps)
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			require.NoError(t, copyExamples(dir))
			for _, step := range steps {
				step.run(t, dir)
			}
		})
	}
	assert.Positive(t, commands)
}

// step saves a file or runs a command.
type step struct {
	file, command string
	text          string // of the file, or what the command prints
	showsOutput   bool
	isExcerpt     bool // of the file
}

var (
	fence      = regexp.MustCompile("(?ms)^```(\\S*) *([^\n]*)\n(.*?)^```$")
	wantStatus = regexp.MustCompile(`# exit (\d+)$`)
)

func stepsOf(page string) (steps []*step) {
	for _, block := range fence.FindAllStringSubmatch(page, -1) {
		language, name, body := block[1], block[2], block[3]
		if filepath.Ext(name) != "" {
			file, isExcerpt := strings.CutPrefix(name, "from ")
			steps = append(steps, &step{file: file, text: body, isExcerpt: isExcerpt})
			continue
		}
		last := &step{}
		for line := range strings.Lines(body) {
			switch command, prompted := strings.CutPrefix(strings.TrimSpace(line), "$ "); {
			case language == "text":
			case strings.HasPrefix(command, "syndevs ") && (prompted || !last.showsOutput):
				last = &step{command: command, showsOutput: prompted}
				steps = append(steps, last)
			case prompted:
				last = &step{}
			case last.showsOutput:
				last.text += line
			}
		}
	}
	return steps
}

func (s *step) run(t *testing.T, dir string) {
	if s.isExcerpt {
		assert.Contains(t, readFile(t, filepath.Join(dir, s.file)), s.text)
		return
	} else if s.file != "" {
		require.NoError(t, output.Scratch(dir, output.Files{s.file: s.text}))
		return
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-c", s.command)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "TMPDIR="+dir)
	printed, err := cmd.CombinedOutput()
	status, err := exitStatus(err)
	require.NoError(t, err)
	want := "0"
	if found := wantStatus.FindStringSubmatch(s.command); found != nil {
		want = found[1]
	}
	assert.Equal(t, want, strconv.Itoa(status), "the exit status of %s\n%s", s.command, printed)
	if s.showsOutput && !shows(s.text, string(printed)) {
		assert.Equal(t, s.text, string(printed), s.command)
	}
}

func shows(shown, printed string) bool {
	var pattern string
	for line := range strings.Lines(strings.TrimRight(shown, "\n")) {
		if strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(strings.TrimSuffix(line, "\n")) + `\n`
		}
	}
	return regexp.MustCompile(`^` + pattern + `$`).MatchString(printed)
}

func TestPagesAreReadAsDescribed(t *testing.T) {
	page := strings.ReplaceAll(`syndevs in prose
~~~yaml a.yaml
syndevs: 1
~~~
~~~text
syndevs check MODEL
~~~
~~~sh
make demo
syndevs check a.yaml  # exit 1
~~~
~~~console
$ syndevs --help
syndevs takes
...
$ cat a.yaml
syndevs: 1
~~~
`, "~~~", "```")
	assert.Equal(t, []*step{
		{file: "a.yaml", text: "syndevs: 1\n"},
		{command: "syndevs check a.yaml  # exit 1"},
		{command: "syndevs --help", text: "syndevs takes\n...\n", showsOutput: true},
	}, stepsOf(page))
	assert.True(t, shows("a.\n  ...\nd\n\n", "a.\nb\nc\nd\n"))
	assert.False(t, shows("a.\n", "ab\n"))
	assert.False(t, shows("a\n", "a\nb\n"))
}
