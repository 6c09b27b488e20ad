package textfile

import (
	"context"
	"io"
	"os"

	"syndevs/internal/base/shutdown"
)

// Open returns a reader of the file at path that fails as soon as ctx ends, even while a pipe keeps it waiting.
// A file that cannot be opened fails its first read.
func Open(ctx context.Context, path string) io.ReadCloser {
	ctx, cancel := context.WithCancel(ctx)
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(context.Cause(ctx)) })
	go func() {
		defer shutdown.Guard()
		file, err := os.Open(path)
		if err == nil {
			context.AfterFunc(ctx, func() {
				in.CloseWithError(context.Cause(ctx)) // first, so that this is the error which the reader sees
				_ = file.Close()                      // nothing was written
			})
			_, err = io.Copy(in, file)
		}
		in.CloseWithError(err)
	}()
	return cancellable{out, cancel}
}

type cancellable struct {
	io.Reader
	cancel context.CancelFunc
}

func (c cancellable) Close() error {
	c.cancel()
	return nil
}
