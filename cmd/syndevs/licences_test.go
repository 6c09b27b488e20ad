package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/testkit/corpus"
)

func inRoot(t *testing.T, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stderr = corpus.Path(), &stderr
	printed, err := cmd.Output()
	require.NoError(t, err, stderr.String())
	return strings.TrimSpace(string(printed))
}

func TestTheLicencesOfAllThatIsLinkedAreCollected(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	inRoot(t, "sh", ".ci/licences", dir)
	assertLicences(t, dir)
}

// assertLicences checks the folder that goes into the archive for this platform.
func assertLicences(t *testing.T, dir string) {
	t.Helper()
	modules := strings.Split(inRoot(t, "go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", "./cmd/syndevs"), "\n")
	isLicence := regexp.MustCompile(`(?i)(licen[cs]e|copying|notice|patents)(\.txt|\.md|-\w+)?$`).MatchString
	for _, line := range slices.Compact(slices.Sorted(slices.Values(modules))) {
		module, source, _ := strings.Cut(line, " ")
		assert.DirExists(t, filepath.Join(dir, module))
		require.NoError(t, fs.WalkDir(os.DirFS(source), ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && isLicence(name) && !strings.Contains(name, "testdata/") {
				assert.Equal(t, readFile(t, filepath.Join(source, name)), readFile(t, filepath.Join(dir, module, name)))
			}
			return err
		}))
	}
	for name, says := range map[string]string{
		"go/LICENSE":                              "The Go Authors",
		"go/src/vendor/golang.org/x/net/LICENSE":  "The Go Authors",
		"go/notices-in-sources.txt":               "Copyright (c) 1996-1998 John D. Polstra", // in debug/elf
		"gopkg.in/yaml.v3/notices-in-sources.txt": "Kirill Simonov",
		"graphviz/LICENSE":                        "Eclipse Public License - v 1.0",
		"graphviz/colorbrewer.txt":                "Cynthia Brewer",
		"expat/COPYING":                           "Expat maintainers",
		"wasi-libc/musl.txt":                      "Rich Felker",
		"compiler-rt/LICENSE.TXT":                 "LLVM Exceptions",
	} {
		assert.Contains(t, readFile(t, filepath.Join(dir, name)), says, name)
	}

	var kept []string
	for _, cell := range regexp.MustCompile("(?m)^\\| (`.*?) \\|").FindAllStringSubmatch(readFile(t, filepath.Join(dir, "README.md")), -1) {
		kept = append(kept, strings.Split(strings.ReplaceAll(cell[1], "`", ""), ", ")...)
	}
	files, err := fs.Glob(os.DirFS(corpus.Path("licences")), "*/*")
	require.NoError(t, err)
	assert.ElementsMatch(t, files, kept, "the README says where each text is from")
	for _, name := range files {
		assert.Equal(t, readFile(t, corpus.Path("licences", name)), readFile(t, filepath.Join(dir, name)))
	}
}

// A go-graphviz that is built from other sources needs the texts in licences/ anew.
func TestTheLicencesAreThoseOfTheWebAssembly(t *testing.T) {
	t.Parallel()
	module := inRoot(t, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/goccy/go-graphviz")
	recipe := readFile(t, filepath.Join(module, "internal", "wasm", "build", "Dockerfile"))
	for _, part := range []string{
		"Graphviz " + strings.TrimSpace(readFile(t, filepath.Join(module, "graphviz.version"))),
		"Expat " + regexp.MustCompile(`expat-([\d.]+)\.tar`).FindStringSubmatch(recipe)[1],
		regexp.MustCompile(`wasi-sdk:(\S+)`).FindStringSubmatch(recipe)[1],
	} {
		assert.Contains(t, readFile(t, corpus.Path("NOTICE")), part)
		assert.Contains(t, readFile(t, corpus.Path("licences", "README.md")), part)
	}
	assert.Equal(t, 3, strings.Count(recipe, "RUN wget "), "Graphviz, Expat, and the optimizer, which adds no code of its own")
}
