package stimulus

import (
	"encoding/binary"
	"iter"

	"syndevs/internal/ir"
)

// tape holds events in the order of their ticks, at some three bytes each where an ir.Event takes 32.
// So a capture is checked whole before the run starts, and still takes less memory than its file.
// An event is three varints: the ticks since the last one, the port and the value.
type tape struct {
	blocks [][]byte // each ends with the last event of a tick
	count  int
	last   int64
}

func (t *tape) add(event ir.Event) {
	const blockBytes = 16 << 10
	if len(t.blocks) == 0 || event.Tick > t.last && len(t.blocks[len(t.blocks)-1]) > blockBytes-256 {
		t.blocks = append(t.blocks, make([]byte, 0, blockBytes))
	}
	block := &t.blocks[len(t.blocks)-1]
	*block = binary.AppendUvarint(*block, uint64(event.Tick-t.last))
	*block = binary.AppendUvarint(*block, uint64(event.Port))
	*block = binary.AppendVarint(*block, int64(event.Value))
	t.count, t.last = t.count+1, event.Tick
}

// batches yields the events, some whole ticks at a time. A batch is valid until the next.
func (t *tape) batches() iter.Seq[[]ir.Event] {
	return func(yield func([]ir.Event) bool) {
		var batch []ir.Event
		var tick int64
		for _, block := range t.blocks {
			batch = batch[:0]
			for len(block) > 0 {
				ticks, a := binary.Uvarint(block)
				port, b := binary.Uvarint(block[a:])
				value, c := binary.Varint(block[a+b:])
				block, tick = block[a+b+c:], tick+int64(ticks)
				batch = append(batch, ir.Event{Tick: tick, Port: int(port), Value: uint64(value)})
			}
			if !yield(batch) {
				return
			}
		}
	}
}
