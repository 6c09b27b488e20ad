package smt_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/verify/smt"
)

func solve(t *testing.T, bytes int64) error {
	solver, err := smt.Start(t.Context(), bytes)
	require.NoError(t, err)
	defer solver.Close()
	_, _, err = solver.Solve(smt.True, []*smt.Term{smt.True})
	return err
}

// solveWith runs a shell script in place of z3.
func solveWith(t *testing.T, script string) error {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "z3"), []byte("#!/bin/sh\nulimit -c 0\n"+script+"\n"), 0o700))
	t.Setenv("PATH", dir)
	return solve(t, 1<<30)
}

func TestZ3WithTooLittleMemory(t *testing.T) {
	assert.NoError(t, solve(t, 1<<30))
	assert.ErrorIs(t, solve(t, 1<<20), smt.ErrMemory)
}

func TestEachWayToRunOutOfMemory(t *testing.T) {
	for _, script := range []string{
		`echo '(error "out of memory")' >&2; exit 101`,
		`exit 101`,
		`exit 113`,
		`echo '(error "line 9 column 1: out of memory")'; echo sat`,
		`echo '(error "line 9 column 1: Overflow encountered when expanding vector")'`,
		`echo unknown; echo '(:reason-unknown "max. memory exceeded")'`,
		`echo unknown; echo '(:reason-unknown "memout")'`,
		`echo unknown; exit 101`,
		`echo sat; exit 101`,
		`echo sat; echo '(error "out of memory")'`,
		`echo "terminate called after throwing an instance of 'out_of_memory_error'" >&2; kill -ABRT $$`,
		`echo "terminate called after throwing an instance of 'std::bad_alloc'" >&2; kill -ABRT $$`,
	} {
		assert.ErrorIs(t, solveWith(t, script), smt.ErrMemory, script)
	}
}

func TestOtherFailuresAreNotBlamedOnMemory(t *testing.T) {
	for script, want := range map[string]string{
		`echo 'no such option' >&2; exit 109`:                 "z3 failed: exit status 109: no such option",
		`kill -SEGV $$`:                                       "z3 failed: signal: segmentation fault",
		`echo unknown; echo '(:reason-unknown "incomplete")'`: `z3 answered "unknown (:reason-unknown \"incomplete\")"`,
	} {
		assert.EqualError(t, solveWith(t, script), want)
	}
}
