//go:build install

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gopkg.in/yaml.v3"

	"syndevs/internal/base/output"
	"syndevs/internal/testkit/corpus"
)

// These tests build the program as a user would, which takes a minute or more. "make test-install" runs them.

func runIn(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	printed, err := cmd.CombinedOutput()
	require.NoError(t, err, "%v\n%s", cmd, printed)
	return string(printed)
}

// worksAlone runs the installed program in an empty folder.
func worksAlone(t *testing.T, program string) {
	t.Helper()
	dir := t.TempDir()
	runIn(t, dir, program, "init")
	require.Contains(t, readFile(t, filepath.Join(dir, "model.yaml")), "imports: [std/")
	assert.Contains(t, runIn(t, dir, program, "check", "model.yaml"), "stair_light: ok")
	assert.Contains(t, runIn(t, dir, program, "sim", "model.yaml", "--format", "csv"), "5010,0,lamp,false")
	assert.Contains(t, runIn(t, dir, program, "synth", "model.yaml"), "debouncer")
	runIn(t, dir, program, "synth", "model.yaml", "--target", "c")
	runIn(t, dir, "make", "-C", "build")
	assert.Regexp(t, `(?s)vhdl agrees on 2 .* c agrees on 2 `, runIn(t, dir, program, "cosim", "model.yaml", "--target", "vhdl,c"))
}

func TestInstallFromAClone(t *testing.T) {
	clone, prefix := t.TempDir(), t.TempDir()
	runIn(t, clone, "git", "clone", "file://"+corpus.Path(), ".")
	runIn(t, clone, "make", "install", "PREFIX="+prefix)
	described := runIn(t, clone, "git", "describe", "--tags", "--always")
	require.NoError(t, os.RemoveAll(clone))

	program := filepath.Join(prefix, "bin", "syndevs")
	assert.Equal(t, "syndevs version "+described, runIn(t, prefix, program, "--version"))
	worksAlone(t, program)
}

func TestInstallFromTheArchive(t *testing.T) {
	dist, platform := t.TempDir(), runtime.GOOS+"-"+runtime.GOARCH
	runIn(t, corpus.Path(), "make", "dist", "VERSION=v9.8.7", "DIST="+dist, "PLATFORMS="+platform)
	archive, unpacked := filepath.Join(dist, "syndevs-"+platform+".tar.gz"), filepath.Join(dist, "syndevs-"+platform)
	runIn(t, dist, "tar", "-xzf", archive)
	assertLicences(t, filepath.Join(unpacked, "licences"))
	program := filepath.Join(unpacked, "syndevs")
	assert.Equal(t, "syndevs version v9.8.7\n", runIn(t, dist, program, "--version"))
	worksAlone(t, program)

	workflow := readFile(t, filepath.Join(unpacked, "examples", "ci", "cosim.yml"))
	wrong := strings.Replace(starter, "5010 ms", "5011 ms", 1)
	for says, c := range map[string]struct {
		files  output.Files
		passes bool
	}{
		"random 10 of seed 1: vhdl agrees": {output.Files{"a.yaml": starter}, true},
		"scenario pressed_twice, tick":     {output.Files{"a.yaml": wrong, "b.yaml": starter}, false},
		"cannot read *.yaml":               {nil, false},
	} {
		printed, err := runWorkflow(t, workflow, archive, c.files)
		assert.Contains(t, printed, says)
		assert.Equal(t, c.passes, err == nil, printed)
	}
}

// runWorkflow runs the scripts of a workflow as GitHub does, in a repository that has the archive and the files.
func runWorkflow(t *testing.T, text, archive string, files output.Files) (printed string, err error) {
	t.Helper()
	var workflow struct {
		Env  map[string]string
		Jobs map[string]struct{ Steps []struct{ Name, Run string } }
	}
	require.NoError(t, yaml.Unmarshal([]byte(text), &workflow))
	repository, temp := t.TempDir(), t.TempDir()
	require.NoError(t, output.Scratch(repository, files))
	require.NoError(t, output.Scratch(repository, output.Files{workflow.Env["SYNDEVS_ARCHIVE"]: readFile(t, archive)}))
	added := filepath.Join(temp, "path")
	require.NoError(t, os.WriteFile(added, nil, 0o600))
	// The first folder of the PATH has this test binary as syndevs.
	path := filepath.SplitList(os.Getenv("PATH"))[1:]
	for _, step := range workflow.Jobs["cosim"].Steps {
		if step.Run == "" || step.Name == "Install GHDL" {
			continue
		}
		cmd := exec.CommandContext(t.Context(), "bash", "-e", "-c", step.Run)
		cmd.Dir = repository
		cmd.Env = []string{"RUNNER_TEMP=" + temp, "GITHUB_PATH=" + added, "PATH=" + strings.Join(append(strings.Fields(readFile(t, added)), path...), ":")}
		for name, value := range workflow.Env {
			cmd.Env = append(cmd.Env, name+"="+value)
		}
		out, err := cmd.CombinedOutput()
		if printed += string(out); err != nil {
			return printed, err
		}
	}
	return printed, nil
}
