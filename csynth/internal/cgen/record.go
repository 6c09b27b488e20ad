package cgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// takeRecord returns the function that runs the microsteps in which the head record has events.
func (g *generator) takeRecord(cycle int, isOnlyCycle bool) string {
	m, f := g.bridge, g.newFunction()
	if len(m.Lanes) == 0 {
		return ""
	}
	// Words with flags are read at once, and the others only for a value that is there.
	kept := m.Lanes[len(m.Lanes)-1].Valid.Word + 1
	word := func(index int) string {
		if index < kept {
			return fmt.Sprint("word", index)
		}
		return g.sprintf("TOP_READ(m, %s)", g.register(m.Words[index]))
	}
	for i := range kept {
		f.Linef("const uint32_t word%d = TOP_READ(m, %s);", i, g.register(m.Words[i]))
	}
	microstep := func(slot int) string { return fmt.Sprint(cycle*m.Unroll+slot, "u") }
	if !isOnlyCycle {
		f.Linef("const uint32_t first = %s * %du;", bitsOf(word(m.Cycle.Word), m.Cycle.Shift, m.Cycle.Bits), m.Unroll)
		microstep = func(slot int) string { return plus("first", slot) }
	}
	for rest := m.Lanes; len(rest) > 0; {
		count := slices.IndexFunc(rest, func(lane *bridge.Lane) bool { return lane.Slot != rest[0].Slot })
		if count < 0 {
			count = len(rest)
		}
		g.takeSlot(f, rest[:count], microstep(rest[0].Slot), word)
		rest = rest[count:]
	}
	return f.definition(g.static("void", g.prefixed("top_take_record")), "Runs the microsteps in which the oldest record has events.")
}

// takeSlot writes the microstep of some lanes.
func (g *generator) takeSlot(f *function, lanes []*bridge.Lane, microstep string, word func(int) string) {
	var valid, conditions []string
	for _, lane := range lanes {
		valid = append(valid, fmt.Sprintf("(%s & UINT32_C(0x%X)) != 0u", word(lane.Valid.Word), 1<<lane.Valid.Shift))
	}
	if len(lanes) < len(g.bridge.Lanes) { // else there would be no record
		conditions = []string{"(" + strings.Join(valid, " || ") + ")"}
	}
	if g.features["MICROSTEPS"] {
		conditions = append(conditions, g.sprintf("top_reach(m, %s)", microstep))
	}
	run := func() {
		for i, lane := range lanes {
			if len(lanes) == 1 {
				g.deliver(f, lane, word)
			} else {
				f.Block("if ("+valid[i]+") {", "}", func() { g.deliver(f, lane, word) })
			}
		}
		if g.features["MICROSTEPS"] {
			f.Linef("top_second_half(m);")
		}
	}
	if conditions == nil {
		run()
	} else {
		f.Block("if ("+strings.Join(conditions, " && ")+") {", "}", run)
	}
}

func bitsOf(word string, shift, bits int) string {
	if shift > 0 {
		word = fmt.Sprintf("%s >> %d", word, shift)
	}
	return fmt.Sprintf("(%s & UINT32_C(0x%X))", word, uint64(1)<<bits-1)
}

// readPacked returns the record or array of a lane.
func (g *generator) readPacked(f *function, lane *bridge.Lane, word func(int) string) object {
	data := lane.Data
	if count := (data.Bits-1)/wordBits + 1; count == 1 {
		f.Linef("const uint32_t words[1] = {%s};", word(data.Word))
	} else {
		f.Linef("uint32_t words[%d];", count)
		f.repeat("n", count, func(n string) {
			f.Linef("words[%s] = TOP_READ(m, %s + 4u * (uint32_t)%[1]s);", n, g.register(g.bridge.Words[data.Word]))
		})
	}
	return f.temporary("received", lane.Channel.Type(), func(to object) { f.unpack(to, data.Shift) })
}

func (g *generator) deliver(f *function, lane *bridge.Lane, word func(int) string) {
	input, of, data := g.inputs[len(g.application.inputs)+lane.Index], lane.Channel.Port.Type, lane.Data
	var args []string
	if t := portType(of); !lane.Channel.Type().IsScalar() {
		args = []string{g.argument(g.readPacked(f, lane, word))}
	} else if of.HasValue() {
		width := max(t.bits, uint32Type.bits)
		f.Linef("uint%d_t bits = %s;", width, bitsOf(word(data.Word), data.Shift, min(data.Bits, uint32Type.bits)))
		if data.Bits > uint32Type.bits {
			f.Linef("bits |= (uint64_t)%s << 32;", bitsOf(word(data.Word+1), 0, data.Bits-uint32Type.bits))
		}
		switch sign := fmt.Sprintf("UINT%d_C(0x%X)", width, uint64(1)<<(data.Bits-1)); {
		case of.Kind == ir.KindBool:
			args = append(args, "bits != 0u")
		case t.signed:
			args = append(args, fmt.Sprintf("(%s)((bits & %s) != 0u ? -(int%d_t)(~bits & (%[2]s - 1u)) - 1 : (int%[3]d_t)bits)", t.name, sign, width))
		default:
			args = append(args, "("+t.name+")bits")
		}
	}
	f.Line(input.from.call(input.name, "", args...) + "; " + remark(lane.Channel.Name))
}
