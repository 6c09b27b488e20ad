package tool_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/tool"
)

var (
	shell  = tool.Tool{Name: "sh", Package: "dash"}
	absent = tool.Tool{Name: "no-such-program", Package: "no-such-package"}
)

func TestMissingToolSaysHowToInstallIt(t *testing.T) {
	require.NoError(t, tool.Need(shell))
	assert.Len(t, diag.Of(tool.Need(absent, shell, absent)), 2)

	_, _, runErr := absent.Run(t.Context(), t.TempDir())
	for _, err := range []error{tool.Need(absent), runErr} {
		all := diag.Of(err)
		require.Len(t, all, 1)
		assert.Equal(t, diag.MissingTool, all[0].Code)
		assert.Contains(t, all[0].Fix, "apt-get install no-such-package")
	}
}

func TestArgumentsPassNoShell(t *testing.T) {
	stdout, _, err := tool.Tool{Name: "printf"}.Run(t.Context(), t.TempDir(), "%s|", "a b", "$HOME", "*;")
	require.NoError(t, err)
	assert.Equal(t, "a b|$HOME|*;|", stdout)
}

func TestCommandRunsInItsFolderWithItsVariables(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "here"), []byte("found"), 0o666))
	stdout, _, err := tool.Tool{Name: "cat"}.Run(t.Context(), dir, "here")
	require.NoError(t, err)
	assert.Equal(t, "found", stdout)

	t.Setenv("KEPT", "old")
	t.Setenv("REPLACED", "old")
	stdout, _, err = tool.Capture(t.Context(), tool.Tool{Name: "env"}.Command(t.Context(), dir, []string{"REPLACED=new"}))
	require.NoError(t, err)
	assert.Subset(t, strings.Split(stdout, "\n"), []string{"KEPT=old", "REPLACED=new", "PWD=" + dir})
}

func TestFailureShowsTheEndOfTheOutput(t *testing.T) {
	var lines string
	for i := range 30 {
		lines += fmt.Sprintln("line", i)
	}
	stdout, stderr, err := shell.Run(t.Context(), t.TempDir(), "-c", `printf %s "$0"; echo why >&2; exit 7`, lines)
	assert.Equal(t, lines, stdout)
	assert.Equal(t, "why\n", stderr)
	failure, ok := errors.AsType[*diag.Diagnostic](err)
	require.True(t, ok)
	assert.Equal(t, diag.ToolFailed, failure.Code)
	assert.Equal(t, "sh failed: exit status 7", failure.Message)
	assert.Regexp(t, `^line 10\n(line \d+\n){18}line 29\nwhy\n$`, failure.Output)
}

// cancelOnRead ends the context once the tool runs and is given its input.
type cancelOnRead func()

func (cancel cancelOnRead) Read([]byte) (int, error) {
	cancel()
	return 0, io.EOF
}

func TestCancellingIsNoFailureOfTheTool(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cmd := tool.Tool{Name: "sleep"}.Command(ctx, t.TempDir(), nil, "3600")
	cmd.Stdin = cancelOnRead(cancel)
	_, _, err := tool.Capture(ctx, cmd)
	assert.Equal(t, context.Canceled, err)
}
