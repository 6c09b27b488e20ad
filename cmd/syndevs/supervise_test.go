package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/output"
	"syndevs/internal/base/sealed"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// unruly is syndevs with some more commands, which misbehave.
func unruly() {
	root := newRootCommand()
	add := func(name string, work func(cmd *cobra.Command, args []string) error) {
		root.AddCommand(&cobra.Command{Use: name, RunE: running(work)})
	}
	add("panic", func(cmd *cobra.Command, args []string) error {
		cmd.Println("so far, so good")
		return output.WriteFile("earlier.txt", "new", func(string) bool { return args[0] == "" })
	})
	add("panic-in-a-worker", func(cmd *cobra.Command, args []string) error {
		design, err := load(args[0], check.Options{})
		if err != nil {
			return err
		}
		stimuli, err := cosim.Plan{}.Stimuli(cmd.Context(), sealed.Open(design))
		if err != nil {
			return err
		}
		session := cosim.Session{Targets: []cosim.Target{panickingTarget{}}, Out: io.Discard}
		return session.RunAndSave(cmd.Context(), stimuli, "trace.csv")
	})
	add("spin", func(*cobra.Command, []string) error {
		dir, err := output.NewTempDir("spin-")
		if err == nil {
			err = startGHDL(dir.Path)
		}
		for i := 0; err == nil; i++ {
			_ = output.Scratch(dir.Path, output.Files{fmt.Sprint("files/", i%100): "text"})
		}
		return err
	})
	add("rewrite", func(_ *cobra.Command, args []string) error { return output.Write("build", "m", manyFiles(args[0])) })
	os.Exit(supervise(root))
}

type panickingTarget struct{}

func (panickingTarget) Name() string { return "vhdl" }

func (panickingTarget) Build(_ context.Context, _ *ir.Design, dir string) (cosim.Program, error) {
	if err := startGHDL(dir); err != nil {
		return nil, err
	}
	panic("no such slot")
}

// startGHDL leaves the hanging tool running, under a context that never ends.
func startGHDL(dir string) error {
	ctx := context.Background()
	ghdl, err := tool.Talk(ctx, tool.GHDL.Command(ctx, dir, nil))
	if err == nil {
		_, err = ghdl.Hear()
	}
	return err
}

func manyFiles(text string) output.Files {
	files := output.Files{}
	for i := range 500 {
		files[fmt.Sprint(i, ".c")] = text
	}
	return files
}

// hangingTool ignores signals, leaves a temporary file, and has a child. Both hold the pipe LIFELINE open while they live.
const hangingTool = `#!/bin/sh
trap '' INT TERM HUP
exec 3>"$LIFELINE"
case $0 in *z3) ;; *) mktemp >/dev/null; echo started ;; esac
sleep 3600 &
echo >&3
wait
`

// patience bounds what takes a fraction of a second, so that a test fails and does not hang.
const patience = time.Minute

// sandbox is a working folder with a TMPDIR of its own, in which every tool hangs.
type sandbox struct {
	*testing.T
	dir, temp string
	env       []string
	lifeline  *os.File
	holder    *os.File // keeps the lifeline from ending before a tool has opened it
}

func newSandbox(t *testing.T) *sandbox {
	t.Parallel()
	s, bin := &sandbox{T: t, dir: t.TempDir(), temp: t.TempDir()}, t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(bin, "hang"), []byte(hangingTool), 0o700))
	for _, name := range []string{"ghdl", "cc", "z3"} {
		require.NoError(t, os.Symlink("hang", filepath.Join(bin, name)))
	}
	pipe := filepath.Join(bin, "lifeline")
	require.NoError(t, syscall.Mkfifo(pipe, 0o600))
	s.lifeline, s.holder = s.open(pipe, os.O_RDONLY|syscall.O_NONBLOCK), s.open(pipe, os.O_WRONLY)
	require.NoError(t, s.lifeline.SetDeadline(time.Now().Add(patience)))
	s.env = append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH"), "TMPDIR="+s.temp, "LIFELINE="+pipe, "CC=cc", stackVariable+"=")
	return s
}

func (s *sandbox) open(name string, flag int) *os.File {
	file, err := os.OpenFile(name, flag, 0)
	require.NoError(s, err)
	s.Cleanup(func() { _ = file.Close() })
	return file
}

func (s *sandbox) command(args ...string) (*exec.Cmd, *strings.Builder) {
	ctx, cancel := context.WithTimeout(s.Context(), patience)
	s.Cleanup(cancel)
	cmd, stderr := exec.CommandContext(ctx, "unruly", args...), &strings.Builder{}
	cmd.Dir, cmd.Env, cmd.Stderr = s.dir, s.env, stderr
	return cmd, stderr
}

func (s *sandbox) awaitTool() {
	_, err := s.lifeline.Read(make([]byte, 1))
	require.NoError(s, err)
}

func (s *sandbox) assertNothingIsLeft() {
	require.NoError(s, s.holder.Close())
	_, err := io.ReadAll(s.lifeline)
	assert.NoError(s, err, "a tool or its child still runs")
	left, err := os.ReadDir(s.temp)
	require.NoError(s, err)
	assert.Empty(s, left)
}

func (s *sandbox) interrupt(cmd *exec.Cmd, signal os.Signal) (status int) {
	require.NoError(s, cmd.Process.Signal(signal))
	status, err := exitStatus(cmd.Wait())
	require.NoError(s, err)
	return status
}

var complement = corpus.Path(corpus.Examples, "complement.yaml")

const earlierTrace = "tick,microstep,port,value\n1,0,earlier,\n"

func TestASignalEndsToolsAndRemovesTheirFiles(t *testing.T) {
	for name, c := range map[string]struct {
		signal os.Signal
		args   []string
	}{
		"a loop that never looks": {os.Interrupt, []string{"spin"}},
		"a closed terminal":       {syscall.SIGHUP, []string{"spin"}},
		"cosim of VHDL":           {os.Interrupt, []string{"cosim", complement, "--trace", "trace.csv"}},
		"cosim of C":              {syscall.SIGTERM, []string{"cosim", complement, "--target", "c"}},
		"report":                  {os.Interrupt, []string{"report", complement}},
		"verify":                  {os.Interrupt, []string{"verify", complement, "--engine", "z3", "--equivalent", complement}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSandbox(t)
			require.NoError(t, output.Scratch(s.dir, output.Files{"trace.csv": earlierTrace}))
			cmd, stderr := s.command(c.args...)
			require.NoError(t, cmd.Start())
			s.awaitTool()
			require.NoError(t, cmd.Process.Signal(c.signal)) // and then a second one, as from an impatient user
			assert.Equal(t, exitNoVerdict, s.interrupt(cmd, c.signal))
			assert.Equal(t, "syndevs: interrupted\n", stderr.String())
			assert.Equal(t, earlierTrace, readFile(t, filepath.Join(s.dir, "trace.csv")))
			s.assertNothingIsLeft()
		})
	}
}

func TestASignalEndsABlockedRead(t *testing.T) {
	s := newSandbox(t)
	pipe := filepath.Join(s.dir, "stimulus.csv")
	require.NoError(t, syscall.Mkfifo(pipe, 0o600))
	cmd, stderr := s.command("sim", complement, "--input", pipe)
	require.NoError(t, cmd.Start())
	s.open(pipe, os.O_WRONLY) // which waits for the reader
	assert.Equal(t, exitNoVerdict, s.interrupt(cmd, os.Interrupt))
	assert.Equal(t, "syndevs: interrupted\n", stderr.String())
}

func TestASignalEndsABlockedWrite(t *testing.T) {
	s := newSandbox(t)
	cmd, _ := s.command("sim", corpus.Path(corpus.Examples, "watchdog.yaml"), "--until", "4000000000000000000")
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	cmd.Stderr = cmd.Stdout
	require.NoError(t, cmd.Start())
	_, err = bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	time.Sleep(100 * time.Millisecond) // for the pipe to fill
	assert.Equal(t, exitNoVerdict, s.interrupt(cmd, os.Interrupt))
}

func TestASignalLeavesTheOldFilesOrTheNewOnes(t *testing.T) {
	s := newSandbox(t)
	build := filepath.Join(s.dir, "build")
	require.NoError(t, output.Write(build, "m", manyFiles("old")))
	cmd, _ := s.command("rewrite", "new")
	require.NoError(t, cmd.Start())
	require.Eventually(t, func() bool {
		text, _ := os.ReadFile(filepath.Join(build, "0.c"))
		return strings.HasPrefix(string(text), "new")
	}, patience, 100*time.Microsecond)
	s.interrupt(cmd, os.Interrupt)

	entries, err := os.ReadDir(build)
	require.NoError(t, err)
	versions := map[string]int{}
	for _, entry := range entries {
		versions[readFile(t, filepath.Join(build, entry.Name()))[:3]]++
	}
	assert.Contains(t, []map[string]int{{"old": 500}, {"new": 500}}, versions)
}

func TestAPanicIsAShortError(t *testing.T) {
	s := newSandbox(t)
	require.NoError(t, output.Scratch(s.dir, output.Files{"earlier.txt": "old"}))
	cmd, stderr := s.command("panic")
	status, err := exitStatus(cmd.Run())
	require.NoError(t, err)
	assert.Equal(t, exitInternal, status)
	assert.Regexp(t, `^so far, so good
syndevs: error: this is a bug in syndevs, and not your mistake: runtime error: index out of range .* \[internal\]
 +\| syndevs version \(devel\), go.*
help: .* SYNDEVS_STACK=1 .*
$`, stderr.String())
	assert.Equal(t, "old", readFile(t, filepath.Join(s.dir, "earlier.txt")))
}

func TestAPanicInAWorkerLeavesNothingAndShowsItsStackOnRequest(t *testing.T) {
	s := newSandbox(t)
	require.NoError(t, output.Scratch(s.dir, output.Files{"trace.csv": earlierTrace}))
	s.env = append(s.env, stackVariable+"=1")
	cmd, stderr := s.command("panic-in-a-worker", complement)
	status, err := exitStatus(cmd.Run())
	require.NoError(t, err)
	assert.Equal(t, exitInternal, status)
	assert.Regexp(t, `(?s)^syndevs: error: this is a bug .*no such slot.*panickingTarget.Build.*supervise_test.go:\d+`, stderr.String())
	assert.Equal(t, earlierTrace, readFile(t, filepath.Join(s.dir, "trace.csv")))
	s.assertNothingIsLeft()
}
