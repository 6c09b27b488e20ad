package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// usage is what one run took.
type usage struct {
	cpu       time.Duration
	megabytes float64
}

// meter runs the program.
type meter struct {
	program, scratch string
	repeats          int
	mostSeconds      int // of CPU time, after which a run is ended
}

// best returns the least time and the least memory of several runs.
func (m meter) best(c command, model string) (usage, error) {
	least, err := m.once(c, model)
	for i := 1; i < m.repeats && err == nil; i++ {
		var next usage
		next, err = m.once(c, model)
		least = usage{min(least.cpu, next.cpu), min(least.megabytes, next.megabytes)}
	}
	return least, err
}

// once asks GNU time for the memory, since Go's own figure for a child starts at the size of the parent.
func (m meter) once(c command, model string) (usage, error) {
	out, report := filepath.Join(m.scratch, "out"), filepath.Join(m.scratch, "memory")
	if err := os.RemoveAll(out); err != nil {
		return usage{}, err
	}
	limited := fmt.Sprintf(`ulimit -t %d && exec "$@"`, m.mostSeconds)
	cmd := exec.Command("time", slices.Concat([]string{"-q", "-f", "%M", "-o", report, "sh", "-c", limited, "sh", m.program}, c.argumentsFor(model, out))...)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	err := cmd.Run()
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		const bySignal = 128
		switch status := exit.ExitCode(); {
		case status > bySignal:
			return usage{}, fmt.Errorf("ended by signal %d; the limit is %d s", status-bySignal, m.mostSeconds)
		case c.verdict != "" && strings.HasSuffix(firstError(complaints.String()), c.verdict):
			err = nil
		default:
			err = fmt.Errorf("%w: %s", err, firstError(complaints.String()))
		}
	}
	if err != nil {
		return usage{}, err
	}
	text, err := os.ReadFile(report)
	if err != nil {
		return usage{}, err
	}
	kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	return usage{cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), kibibytes * 1024 / 1e6}, err
}

func firstError(complaints string) string {
	_, after, _ := strings.Cut(complaints, "error: ")
	line, _, _ := strings.Cut(after, "\n")
	return line
}
