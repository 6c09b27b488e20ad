package liveness

import (
	"encoding/binary"
	"math"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// control is what tells paths apart: the innermost state, and the values of the leaves that are tracked.
type control struct {
	state *ir.State
	// values has a cell for each of those. It is a string, so that a control can be a key.
	values string
}

const (
	cellBytes = 4
	unknown   = math.MinInt32
)

func (c control) value(cell int) int32 {
	return int32(binary.LittleEndian.Uint32([]byte(c.values[cell*cellBytes:][:cellBytes])))
}

func (c control) with(cell int, value int32) control {
	if c.value(cell) != value {
		values := []byte(c.values)
		binary.LittleEndian.PutUint32(values[cell*cellBytes:], uint32(value))
		c.values = string(values)
	}
	return c
}

// agreed forgets the values that another control does not have too.
func (c control) agreed(other control) control {
	for cell := range len(c.values) / cellBytes {
		if c.value(cell) != other.value(cell) {
			c = c.with(cell, unknown)
		}
	}
	return c
}

// leaf names a variable, or the presence of an event.
type leaf struct {
	op    ir.Op
	index int
}

func leafOf(e *ir.Expr) leaf { return leaf{e.Op, e.Index} }

// tracked has the cell of each leaf whose value the paths know while it is a constant.
type tracked map[leaf]int

// add returns the values of a control with one more cell.
func (t tracked) add(values []byte, of leaf, value int32) []byte {
	t[of] = len(t)
	return binary.LittleEndian.AppendUint32(values, uint32(value))
}

// cellValue returns a number as a cell keeps it.
func cellValue(n num.Int) int32 {
	if value, isSmall := n.Int64(); isSmall && value == int64(int32(value)) {
		return int32(value)
	}
	return unknown
}
