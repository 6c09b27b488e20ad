package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"syndevs/internal/testkit/corpus"
)

// TestMain puts this test binary on the PATH as syndevs.
func TestMain(m *testing.M) {
	// The program's limits on time and memory hold with the collector as users have it, whatever "make test" has set.
	_ = errors.Join(os.Unsetenv("GOGC"), os.Unsetenv("GOMEMLIMIT"))
	testscript.Main(m, map[string]func(){"syndevs": main, "measured": measured, "unruly": unruly})
}

// TestScripts runs testdata/*.txtar, each in a folder that also has a copy of examples/.
// Beside testscript's commands there is "exits STATUS PROGRAM ARGUMENT...".
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		RequireUniqueNames:  true,
		Setup:               func(env *testscript.Env) error { return copyExamples(env.WorkDir) },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": func(ts *testscript.TestScript, negated bool, args []string) {
				if negated || len(args) < 2 {
					ts.Fatalf("usage: exits STATUS PROGRAM ARGUMENT...")
				}
				status, err := exitStatus(ts.Exec(args[1], args[2:]...))
				ts.Check(err)
				if strconv.Itoa(status) != args[0] {
					ts.Fatalf("the exit status is %d", status)
				}
			},
		},
	})
}

func copyExamples(dir string) error {
	return os.CopyFS(filepath.Join(dir, corpus.Examples), os.DirFS(corpus.Path(corpus.Examples)))
}

// exitStatus leaves an error only if the program did not run.
func exitStatus(err error) (int, error) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), nil
	}
	return 0, err
}

type outcome struct {
	stdout, stderr string
	status         int
}

func syndevs(t *testing.T, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "syndevs", args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	status, err := exitStatus(cmd.Run())
	require.NoError(t, err)
	return outcome{stdout.String(), stderr.String(), status}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}
