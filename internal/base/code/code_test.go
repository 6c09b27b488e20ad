package code_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/base/code"
)

func TestWriterIndentsAndKeepsBlankLinesSingle(t *testing.T) {
	w := code.NewWriter("  ")
	w.Blank()
	assert.True(t, w.IsEmpty())

	later := w.Fork()
	later.Linef("x := %d;", 5)
	later.Blank()
	w.Block("begin", "end;", func() {
		w.Line("-- 100%\n\n-- sure")
		w.Add(later)
		w.Blank()
		w.Block("loop", "end loop;", func() { w.Line("null;") })
	})
	w.Blank()
	assert.Equal(t, "begin\n  -- 100%\n\n  -- sure\n  x := 5;\n\n  loop\n    null;\n  end loop;\nend;\n", w.String())
}
