package ir

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// GeneratorBits is the width of a generator's state, which is never 0.
const GeneratorBits = 64

// Generator describes a variable that the model does not declare: the state behind one random().
// The rule that has the call reads it through an Expr with IsDraw, and sets it to the next state.
type Generator struct {
	Span diag.Span
	// A draw is Values.Lo + (state >> (64 - Bits)) * count >> Bits, for the count of Values.
	Values interval.Range
	Bits   int
}

func (s *Generator) count() num.Int { return s.Values.Hi.Sub(s.Values.Lo).Plus(1) }

// Draw returns the value that a state gives.
func (s *Generator) Draw(state uint64) num.Int {
	return s.Values.Lo.Add(num.OfWord(state, false).Rsh(GeneratorBits - s.Bits).Mul(s.count()).Rsh(s.Bits))
}

// Possible returns the values that some state gives: all, unless there are more than states.
func (s *Generator) Possible() interval.Range { return interval.Range{Lo: s.Draw(1), Hi: s.Values.Hi} }

// StateFor returns a state that gives one of the Possible values.
func (s *Generator) StateFor(value num.Int) uint64 {
	top := value.Sub(s.Values.Lo).Lsh(s.Bits).Add(s.count()).Plus(-1).Quo(s.count())
	return max(top.Lsh(GeneratorBits-s.Bits).Word(), 1)
}

// Type returns that of the draws.
func (s *Generator) Type() Type { return Type{Kind: KindInt, Range: s.Possible()} }

// LeafGenerator is a generator of one instance.
type LeafGenerator struct {
	*Generator
	Leaf, Var int
}

// Generators lists those of the design, by leaf and then by variable.
func (f *Flat) Generators() []LeafGenerator {
	var all []LeafGenerator
	for leaf := range f.Leaves {
		for i, v := range f.Component(leaf).Machine.Vars {
			if v.Generator != nil {
				all = append(all, LeafGenerator{v.Generator, leaf, i})
			}
		}
	}
	return all
}

// First returns what an element of a leaf's variable starts with. For a generator, that depends on the seed and the path.
func (d *Design) First(leaf, variable, element int) num.Int {
	if c := d.Flat.Component(leaf); c.Machine.Vars[variable].Generator == nil {
		return c.Start.Value(variable, element)
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s", d.Seed, d.Flat.VarPath(leaf, variable)))
	return num.OfWord(max(binary.BigEndian.Uint64(sum[:]), 1), false)
}

// Drivable returns the top's inputs, a port for each of Flat.Generators, and one for each of Readies. An event on the port
// of a Generator chooses the value of a draw: the next one, from its tick on, that has none yet.
func (d *Design) Drivable() []*Port {
	ports := slices.Clip(d.Top.Inputs)
	for _, s := range d.Flat.Generators() {
		ports = append(ports, &Port{Name: d.Flat.VarPath(s.Leaf, s.Var), Type: s.Type()})
	}
	for _, ready := range d.Readies() {
		output := d.Top.Outputs[ready.Output]
		level := Type{Kind: KindBool, Range: interval.Bool}
		ports = append(ports, &Port{Name: output.EventName() + ".ready", Span: output.Span, Type: level, Pin: true, Init: num.OfBool(true)})
	}
	return ports
}

// IsDeclared reports whether the model declares the variable.
func (v *Var) IsDeclared() bool { return v.Generator == nil && !v.Hidden }

// Declared returns the variables that the model declares. They come first.
func (m *Machine) Declared() []*Var {
	if first := slices.IndexFunc(m.Vars, func(v *Var) bool { return !v.IsDeclared() }); first >= 0 {
		return m.Vars[:first]
	}
	return m.Vars
}

// Lasting returns the variables without the Scratch ones at their end. Only in those can a Shared machine differ.
func (m *Machine) Lasting() []*Var {
	end := len(m.Vars)
	for end > 0 && m.Vars[end-1].Scratch {
		end--
	}
	return m.Vars[:end]
}
