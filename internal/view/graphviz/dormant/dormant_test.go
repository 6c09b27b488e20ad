package dormant

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// That the library's init does not run is tested on the program itself, in cmd/syndevs/testdata/draw.txtar.
func TestOnlyTheExpectedRecordIsChanged(t *testing.T) {
	for before, want := range map[task]task{
		{pending, 1}: {done, 1},
		{pending, 2}: {pending, 2},
		{pending, 0}: {pending, 0},
		{1, 1}:       {1, 1},
	} {
		got := before
		got.skip()
		assert.Equal(t, want, got, before)
	}
}
