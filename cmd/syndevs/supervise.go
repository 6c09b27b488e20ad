package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/shutdown"
)

const (
	// graceTime is how long an interrupted command may take to finish its trace or its report.
	graceTime = 400 * time.Millisecond
	// lastWordsTime bounds the final message, since standard error may be a full pipe.
	lastWordsTime = 200 * time.Millisecond

	stackVariable = "SYNDEVS_STACK"
)

// supervise runs the command line in a goroutine of its own, and returns the exit status. After a
// signal or a panic it cleans up and returns without the command, so the caller must exit at once.
func supervise(root *cobra.Command) int {
	signals, panics, finished := notifyOfSignals(), shutdown.CatchPanics(), make(chan int, 1)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() {
		defer shutdown.Guard()
		finished <- execute(ctx, root)
	}()

	select {
	case status := <-finished:
		return status
	case p := <-panics:
		return abort(exitInternal, func(w io.Writer) { showPanic(w, p) })
	case <-signals:
	}
	cancel()
	shutdown.Begin()
	// A double press must not cut the cleaning short. Should that hang, as on a lost network drive, a later one kills.
	time.AfterFunc(time.Second, func() { signal.Stop(signals) })
	select {
	case status := <-finished:
		if status == 0 {
			return 0 // the signal came too late to cost anything
		}
	case <-time.After(graceTime):
	}
	return abort(exitNoVerdict, func(w io.Writer) { _, _ = fmt.Fprintln(w, "syndevs: interrupted") })
}

func notifyOfSignals() chan os.Signal {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	return signals
}

// abort takes back the command's unfinished work, says why on standard error, and returns status.
func abort(status int, explain func(io.Writer)) int {
	shutdown.Abort()
	said := make(chan struct{})
	go func() {
		defer shutdown.Guard()
		if isTerminal(os.Stderr) {
			_, _ = io.WriteString(os.Stderr, clearLine) // the command may have left its meter there
		}
		explain(os.Stderr)
		close(said)
	}()
	select {
	case <-said:
	case <-time.After(lastWordsTime):
	}
	return status
}

func showPanic(w io.Writer, p shutdown.Panic) {
	d := diag.New(diag.Internal, diag.Span{}, "this is a bug in syndevs, and not your mistake: %v", p.Value)
	d.Output = fmt.Sprintf("syndevs version %s, %s, %s/%s\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	if os.Getenv(stackVariable) == "" {
		d.Help("run the command again with %s=1 to see the stack, and report that with the model", stackVariable)
	} else {
		d.Output += p.Stack
		d.Help("report this with the command and the model")
	}
	show(w, d)
}
