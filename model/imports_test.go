package model

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
)

type files map[string]string

func load(path string) *ast.Model {
	m, _ := Load(path) // the tree holds the errors too
	return sealed.Open(m)
}

// load writes the files into a new folder and reads main.yaml from outside it.
func (f files) load(t *testing.T) *ast.Model {
	t.Helper()
	dir := t.TempDir()
	for name, text := range f {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return load(filepath.Join(dir, "main.yaml"))
}

func importChain(length int) files {
	chain := files{"main.yaml": "imports: 1.yaml", fmt.Sprint(length, ".yaml"): smallest}
	for i := 1; i < length; i++ {
		chain[fmt.Sprint(i, ".yaml")] = fmt.Sprintf("imports: %d.yaml", i+1)
	}
	return chain
}

func TestEachImportIsReadOnce(t *testing.T) {
	tree := files{
		"main.yaml":   `imports: [lib\a.yaml, ./lib/a.yaml, common.yaml, std/watchdog.yaml]`,
		"lib/a.yaml":  "imports: [../common.yaml, std/watchdog]",
		"common.yaml": smallest,
	}.load(t)
	require.NoError(t, tree.Diagnostics.Err())
	var names []string
	for _, file := range tree.Files {
		names = append(names, file.Source.Name)
	}
	assert.Equal(t, []string{"common.yaml", "std/watchdog.yaml", "lib/a.yaml", "main.yaml"}, names)
	assert.Len(t, tree.Main.Imports, 3)
}

func TestImportsMayNestToTheLimit(t *testing.T) {
	assert.NoError(t, importChain(limit.ImportDepth).load(t).Diagnostics.Err())
}

// fanOut has a main file that imports so many others.
func fanOut(count int, text string) files {
	all := files{"main.yaml": "imports:\n"}
	for i := range count {
		all[fmt.Sprint(i, ".yaml")] = text
		all["main.yaml"] += fmt.Sprintf("- %d.yaml\n", i)
	}
	return all
}

func TestImportsMayReachTheLimitOfFiles(t *testing.T) {
	assert.NoError(t, fanOut(limit.ModelFiles-1, smallest).load(t).Diagnostics.Err())
}

func TestImportMistakes(t *testing.T) {
	for name, c := range map[string]struct {
		files       files
		code        diag.Code
		place, says string
	}{
		"no main file":  {files{}, diag.Unreadable, "", "main.yaml"},
		"missing":       {files{"main.yaml": "imports: parts"}, diag.Unreadable, "parts", `with its ".yaml"`},
		"folder":        {files{"main.yaml": "imports: lib", "lib/a.yaml": ""}, diag.Unreadable, "lib", "cannot read"},
		"not a path":    {files{"main.yaml": "imports: [{a: b}]"}, diag.WrongShape, "{a: b}", "a path"},
		"not built in":  {files{"main.yaml": "imports: std/watchdgo"}, diag.Import, "std/watchdgo", `"std/watchdog"`},
		"itself":        {files{"main.yaml": "imports: main.yaml"}, diag.Import, "main.yaml", "leads back"},
		"cycle":         {files{"main.yaml": "imports: a.yaml", "a.yaml": "imports: main.yaml"}, diag.Import, "main.yaml", "a.yaml:1:10"},
		"error in file": {files{"main.yaml": "imports: [a.yaml, a.yaml]", "a.yaml": "tick: x"}, diag.Syntax, "x", "a.yaml:1:7"},
		"not text":      {files{"main.yaml": "imports: a.yaml", "a.yaml": "PK\x03"}, diag.Encoding, "\x03", "a.yaml:1:3"},
		"too deep":      {importChain(limit.ImportDepth + 1), diag.Limit, fmt.Sprint(limit.ImportDepth+1, ".yaml"), "nest deeper"},
	} {
		t.Run(name, func(t *testing.T) {
			all := c.files.load(t).Diagnostics.Sorted()
			require.Len(t, all, 1)
			assert.Equal(t, c.code, all[0].Code)
			assert.Equal(t, c.place, all[0].Span.Text())
			assert.Contains(t, all[0].Error(), c.says)
		})
	}
}
