package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

// usage is what a process took, with its children, and what it printed.
type usage struct {
	cpu            time.Duration
	stdout, stderr string
}

func runOnce(program string, args ...string) (usage, error) {
	cmd := exec.Command(program, args...)
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		return usage{}, fmt.Errorf("%v: %w\n%s", cmd, err, stderr.String())
	}
	return usage{cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), stdout.String(), stderr.String()}, nil
}

// peakMegabytes asks GNU time, since Go has no portable call. It is a run of its own, as time costs milliseconds.
func peakMegabytes(program string, args ...string) (float64, error) {
	u, err := runOnce("time", slices.Concat([]string{"-f", "%M", program}, args)...)
	if err != nil {
		return 0, err
	}
	kibibytes, err := strconv.ParseFloat(lastLine(u.stderr), 64)
	return kibibytes * 1024 / 1e6, err
}

// best returns the fastest of several runs. A long one is disturbed less, and runs once.
func best(program string, args ...string) (usage, error) {
	const repeats, long = 3, 3 * time.Second
	fastest, err := runOnce(program, args...)
	for i := 1; i < repeats && err == nil && fastest.cpu < long; i++ {
		var next usage
		if next, err = runOnce(program, args...); next.cpu < fastest.cpu {
			fastest = next
		}
	}
	return fastest, err
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndex(text, "\n")+1:]
}

// checked runs a program whose last line must be the given one.
func checked(want, program string, args ...string) (usage, error) {
	u, err := best(program, args...)
	if err == nil && lastLine(u.stdout) != want {
		err = fmt.Errorf("%s %v ends with %q, not %q", program, args, lastLine(u.stdout), want)
	}
	return u, err
}
