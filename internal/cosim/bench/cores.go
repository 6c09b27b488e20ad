package bench

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/num"
	"syndevs/internal/foreign"
	"syndevs/internal/ir"
	"syndevs/internal/ir/wirename"
)

var comparatorPattern = lazy.Regexp(foreign.ComparatorPattern)

// difference returns the first between an existing core and its model, or nil. From a fault on, a model means nothing.
func (b *Bench) difference(s *ir.Scenario, r *Result) *diag.Diagnostic {
	for _, remark := range r.Remarks {
		found := comparatorPattern().FindStringSubmatch(remark)
		if found == nil {
			continue
		}
		number, _ := strconv.Atoi(found[1]) // these are digits
		tick, _ := strconv.ParseInt(found[2], 10, 64)
		if number >= len(b.compared) || tick > s.Until || r.Fault != nil && tick >= r.Fault.Tick {
			continue
		}
		c := b.compared[number]
		if c.Call != nil {
			call, wanted, got := callText(c.Call, found[4], found[6])
			return foreign.Difference(c.Unit, "%s, tick %d, instance %s, call %s: the model has %s, %s has %s", s.Name, tick,
				instanceAt(b.design, nil, found[7]), call, wanted, c.Unit.Text, got)
		}
		if c.IsInput {
			return foreign.Difference(c.Unit, "%s, tick %d, instance %s, port %s: the model %s, %s %s", s.Name, tick,
				instanceAt(b.design, c.Of, found[7]), c.Of.Inputs[c.Port].EventName(), takeText(found[3]), c.Unit.Text, takeText(found[5])).
				Help(`correct whichever of the two is wrong; if the core's input is ready just when its output is, give that output "skid: true"`)
		}
		port := c.Of.Outputs[c.Port]
		return foreign.Difference(c.Unit, "%s, tick %d, instance %s, port %s: the model has %s, %s has %s", s.Name, tick,
			instanceAt(b.design, c.Of, found[7]), port.EventName(), eventText(port, found[3], found[4]), c.Unit.Text, eventText(port, found[5], found[6]))
	}
	return nil
}

func takeText(took string) string {
	return cmp.Or(map[string]string{"0": "lets the item wait", "1": "takes the item"}[took], "has an undefined ready ("+took+")")
}

func eventText(port *ir.Port, valid, bits string) string {
	switch {
	case valid == "0" && port.Offers:
		return "no item"
	case valid == "0":
		return "no event"
	case valid != "1":
		return "an undefined value (" + valid + ")"
	case !port.Type.HasValue():
		return "an event"
	}
	return valueText(port.EventType(), bits)
}

// callText takes the bits of the arguments, with those of each side's result after them.
func callText(f *ir.Function, model, core string) (call, wanted, got string) {
	var args []string
	start := 0
	for _, param := range f.Params {
		end := min(start+packedBits(param.Type), len(model), len(core))
		args, start = append(args, valueText(param.Type, model[start:end])), end
	}
	return f.Name + "(" + strings.Join(args, ", ") + ")", valueText(f.Result, model[start:]), valueText(f.Result, core[start:])
}

func valueText(t *ir.DataType, bits string) string {
	value, isDefined := new(big.Int).SetString(bits, 2)
	switch {
	case !isDefined:
		return "the bits " + bits
	case !t.IsScalar():
		return partsText(t, bits)
	}
	v := num.OfBig(value).Wrap(len(bits), t.Scalar.Range.Signed())
	if !t.Scalar.Range.Has(v) {
		return v.String()
	}
	return t.Scalar.Text(v)
}

// partsText takes a packed record or array, whose first field is highest, and whose element 0 is lowest.
func partsText(t *ir.DataType, bits string) string {
	var parts []string
	for _, field := range t.Fields {
		width := min(packedBits(field.Type), len(bits))
		parts, bits = append(parts, field.Name+": "+valueText(field.Type, bits[:width])), bits[width:]
	}
	if t.IsRecord() {
		return "{" + strings.Join(parts, ", ") + "}"
	}
	for width := packedBits(t.Element); len(bits) >= width; bits = bits[:len(bits)-width] {
		parts = append(parts, valueText(t.Element, bits[len(bits)-width:]))
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func packedBits(t *ir.DataType) (bits int) {
	for _, scalar := range t.Scalars() {
		bits += max(scalar.Type.Bits(), 1)
	}
	return bits
}

// instanceAt returns the path in the model of the instance, of a component or of any, at a place in the HDL. A label
// there is "u_" and the instance's name, so the longest path whose labels all come in order is the one.
func instanceAt(d *ir.Design, of *ir.Component, place string) string {
	labels := strings.FieldsFunc(strings.ToLower(place), func(r rune) bool { return r == '.' || r == ':' })
	best, longest := "unknown", -1
	if of != nil {
		best = "of " + of.Name
	}
	for node := range d.Flat.Nodes {
		if of != nil && d.Flat.Nodes[node].Of.Span != of.Span {
			continue
		}
		rest, depth := labels, 0
		for at := d.Flat.Nodes[node]; at.Instance != nil && depth >= 0; at = d.Flat.Nodes[at.Parent] {
			label := strings.ToLower(wirename.Identifier("u_" + at.Instance.Name()))
			for len(rest) > 0 && rest[len(rest)-1] != label {
				rest = rest[:len(rest)-1]
			}
			if depth++; !slices.Contains(rest, label) {
				depth = -1
			} else {
				rest = rest[:len(rest)-1]
			}
		}
		if depth > longest {
			best, longest = d.Flat.Path(int32(node)), depth
		}
	}
	return best
}
