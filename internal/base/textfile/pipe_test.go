//go:build unix

package textfile

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/diag"
)

func TestReadFromAPipe(t *testing.T) {
	const most = 200_000
	for _, size := range []int{0, 64 << 10, most, most + 1} {
		sent := bytes.Repeat([]byte("1234567"), size)[:size]
		r, w, pipeErr := os.Pipe()
		require.NoError(t, pipeErr)
		go func() {
			_, _ = w.Write(sent) // a failure shows as a wrong result
			_ = w.Close()
		}()
		data, err := Read(fmt.Sprint("/dev/fd/", r.Fd()), most, diag.Span{})
		require.NoError(t, r.Close())
		if size > most {
			require.NotNil(t, err)
			assert.Equal(t, diag.Limit, err.Code)
		} else {
			require.Nil(t, err)
			assert.True(t, bytes.Equal(sent, data), "%d bytes", size)
		}
	}
}
