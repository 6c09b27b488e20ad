package cost

import (
	"context"
	"fmt"
	"math"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/tool"
	"syndevs/internal/view/cost/internal/critical"
)

// Path is a path through the logic, in the words of the model.
type Path struct {
	Length
	// Routing is how much of the delay is in wires.
	Routing *float64       `json:"routing_ns,omitempty"`
	From    critical.Place `json:"from"`
	Parts   []Part         `json:"parts"`
	To      critical.Place `json:"to"`
}

// Length has a delay on a device on which the design is placed, and levels of logic on any other.
type Length struct {
	Delay  *float64 `json:"delay_ns,omitempty"`
	Levels *int     `json:"levels,omitempty"`
}

// Part is a stretch of a Path, whose places synthesis has merged.
type Part struct {
	Length
	Through []critical.Place `json:"through"`
}

// explain returns nil for no trail. It runs Yosys apart from the synthesis, so that no cell changes.
func (s *synthesis) explain(ctx context.Context, trail *critical.Trail) (*Path, error) {
	if trail == nil || s.Tree == nil {
		return nil, nil
	}
	if s.operators == nil {
		script := fmt.Sprintf("%s; hierarchy -top %s; %s", s.read, s.source.Top.Entity, critical.Commands)
		_, _, err := tool.Yosys.Run(ctx, s.folder, "-q", "-p", script)
		if err == nil {
			s.operators, err = critical.Load(s.folder, s.source, s.Tree, s.design.Top.Name)
		}
		if err != nil {
			return nil, err
		}
	}
	explained := s.operators.Explain(trail)
	path := &Path{Length: s.length(trail.Length), From: explained.From, To: explained.To}
	for _, part := range explained.Parts {
		path.Parts = append(path.Parts, Part{s.length(part.Length), part.Places})
	}
	return path, nil
}

func (t *target) length(value float64) Length {
	if t.isPlaced() {
		return Length{Delay: new(math.Round(value*100) / 100)}
	}
	return Length{Levels: new(int(value))}
}

func (l Length) number() string {
	if l.Delay != nil {
		return fmt.Sprintf("%5.2f", *l.Delay)
	}
	return fmt.Sprintf("%6d", *l.Levels)
}

func (p *Path) write(out *strings.Builder, title string) {
	unit := "levels"
	if p.Delay == nil {
		fmt.Fprintf(out, "\n%s, in levels of logic: %d\n", title, *p.Levels)
	} else {
		unit = "   ns"
		fmt.Fprintf(out, "\n%s: %.2f ns, of which %.2f in routing\n", title, *p.Delay, *p.Routing)
	}
	rows := [][]string{{unit, "instance", "what", "where"}}
	add := func(number, before string, place critical.Place) {
		what := before + place.What
		if len(place.Operators) > 0 {
			what += " (" + strings.Join(place.Operators, " ") + ")"
		}
		rows = append(rows, []string{number, place.Instance, what, diag.Printable(place.At)})
	}
	add("", "from ", p.From)
	for _, part := range p.Parts {
		for i, place := range part.Through {
			switch {
			case i == 0:
				add(part.number(), "", place)
			case place.IsAlternative:
				add("", "  or ", place)
			default:
				add("", "  and ", place)
			}
		}
	}
	add("", "to ", p.To)
	writeTable(out, rows)
}

const shorteningHint = `hint: to shorten a path, spread its work over cycles. A faster clock for the same tick runs fewer microsteps in each;
  a delay on a coupling puts a register between two instances; a variable and a state with a timeout split an expression.
`
