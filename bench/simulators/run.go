package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"syndevs/internal/tool"
)

// usage is what a process took, with its children, and what it printed.
type usage struct {
	cpu            time.Duration
	megabytes      float64
	stdout, stderr string
}

// gnuTime measures the peak memory, for which Go has no portable call.
var gnuTime = tool.Tool{Name: "time", Package: "time"}

func runOnce(program string, args ...string) (usage, error) {
	ctx := context.Background()
	cmd := gnuTime.Command(ctx, "", []string{"SC_COPYRIGHT_MESSAGE=DISABLE"}, slices.Concat([]string{"-f", "%M", program}, args)...)
	stdout, stderr, err := tool.Capture(ctx, cmd)
	if err != nil {
		return usage{}, err
	}
	kilobytes, err := strconv.ParseFloat(lastLine(stderr), 64)
	return usage{cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), kilobytes / 1000, stdout, stderr}, err
}

// best returns the fastest of several runs. A long one is disturbed less, and runs once.
func best(program string, args ...string) (usage, error) {
	const repeats, long = 3, 4 * time.Second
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
