package shutdown_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/shutdown"
	"syndevs/internal/testkit/corpus"
)

func TestWithoutACatcherAPanicGoesOn(t *testing.T) {
	assert.PanicsWithValue(t, "for the caller", func() {
		defer shutdown.Guard()
		panic("for the caller")
	})
}

// A goroutine without a Guard would end the program with Go's own dump, and leave tools and folders behind.
func TestEveryGoroutineOfTheProgramIsGuarded(t *testing.T) {
	places, found := token.NewFileSet(), 0
	require.NoError(t, filepath.WalkDir(corpus.Path(), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case slices.Contains([]string{".git", ".tools", "bench", "testdata", "testkit"}, entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(places, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if work := startedBy(node); work != nil {
				found++
				assert.True(t, isGuarded(work), "%s: start a function literal with defer shutdown.Guard()", places.Position(node.Pos()))
			}
		}
		return nil
	}))
	assert.Positive(t, found)
}

// startedBy returns the function that a go statement, a sync.WaitGroup or an errgroup.Group runs, or else nil.
func startedBy(node ast.Node) ast.Expr {
	switch node := node.(type) {
	case *ast.GoStmt:
		return node.Call.Fun
	case *ast.CallExpr:
		if method, ok := node.Fun.(*ast.SelectorExpr); ok && len(node.Args) == 1 && (method.Sel.Name == "Go" || method.Sel.Name == "TryGo") {
			return node.Args[0]
		}
	}
	return nil
}

func isGuarded(work ast.Expr) bool {
	literal, ok := work.(*ast.FuncLit)
	if !ok || len(literal.Body.List) == 0 {
		return false
	}
	first, ok := literal.Body.List[0].(*ast.DeferStmt)
	return ok && types.ExprString(first.Call) == "shutdown.Guard()"
}
