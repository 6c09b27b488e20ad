package tool

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"
)

// Dialogue is a running program that answers lines with lines.
type Dialogue struct {
	in     io.WriteCloser
	out    *bufio.Reader
	recent []string
	// End closes the program's input, waits for it, and returns all that it has printed and Hear has not.
	End func() (string, error)
}

// Talk starts a program. The caller must call End.
func Talk(ctx context.Context, cmd *exec.Cmd) (*Dialogue, error) {
	var errs bytes.Buffer
	cmd.Stderr = &errs
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := cmp.Or(inErr, outErr); err != nil {
		return nil, err
	}
	wait, err := start(cmd)
	if err != nil {
		return nil, failure(ctx, cmd, err, "", "")
	}
	d := &Dialogue{in: in, out: bufio.NewReader(out)}
	d.End = sync.OnceValues(func() (string, error) {
		_ = in.Close() // Wait reports a program that has died
		rest, readErr := io.ReadAll(d.out)
		err := cmp.Or(wait(), readErr)
		return string(rest) + errs.String(), failure(ctx, cmd, err, strings.Join(d.recent, "")+string(rest), errs.String())
	})
	return d, nil
}

// Sayf sends a line. If the program has died, the next Hear says so.
func (d *Dialogue) Sayf(format string, args ...any) { _, _ = fmt.Fprintf(d.in, format+"\n", args...) }

// Hear returns the program's next line.
func (d *Dialogue) Hear() (string, error) {
	line, err := d.out.ReadString('\n')
	if err != nil {
		_, ended := d.End()
		return "", cmp.Or(ended, io.ErrUnexpectedEOF)
	}
	const kept = 5 // for the message, should the program fail
	d.recent = append(d.recent[max(len(d.recent)-kept, 0):], line)
	return strings.TrimSpace(line), nil
}
