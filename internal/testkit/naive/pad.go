package naive

import (
	"math/big"
	"slices"

	"syndevs/internal/front/ast"
)

// pad is a wire that both the top and the other side drive.
type pad struct {
	input, drive, enable *port // an open-drain pad has no enable
	latency              *big.Int
	// levels has what each side last gave: the other by the input, and the top by its outputs.
	levels   map[*port]value
	wire     value
	readings []delivery // the changes of the wire that the top has yet to see
}

func (w *simulation) addPads(top *ast.Component) {
	for _, decl := range top.Inputs {
		if decl.Wiring == nil || decl.Wiring.Pad == nil {
			continue
		}
		for i, input := range w.top.inputs.named[decl.Name.Text].ports {
			p := &pad{input: input, latency: big.NewInt(int64(1 + decl.Wiring.Stages)), wire: *input.level}
			p.drive = w.top.outputs.named[decl.Wiring.Pad.Drive.Text].ports[i]
			p.levels = map[*port]value{input: *input.level, p.drive: *p.drive.level}
			if enables := w.top.outputs.named[decl.Wiring.Pad.Enable.Text]; enables != nil {
				p.enable = enables.ports[i]
				p.levels[p.enable] = *p.enable.level
			}
			w.pads = append(w.pads, p)
		}
	}
}

// letsGo reports whether a scenario gives an input z, and so releases its wire.
func (w *simulation) letsGo(input *port, given *ast.Expr) bool {
	isZ := func(p ast.Binding) bool { return p.Name.Text == "z" }
	return slices.ContainsFunc(w.pads, func(p *pad) bool { return p.input == input }) &&
		given.Form == ast.Ident && given.Text == "z" && !slices.ContainsFunc(findTop(w.constants.file).Params, isZ)
}

// drivesPad takes an event on a port of the top, and reports whether that port drives a pad from either side.
func (w *simulation) drivesPad(on *port, v value) bool {
	for _, p := range w.pads {
		if _, drives := p.levels[on]; drives {
			p.levels[on] = v
			return true
		}
	}
	return false
}

// settle resolves the wire at the end of a tick.
func (p *pad) settle(now *big.Int) {
	isDriven := equal(p.levels[p.drive], truth(false))
	if p.enable != nil {
		isDriven = equal(p.levels[p.enable], truth(true))
	}
	level := p.levels[p.input]
	if isDriven {
		level = p.levels[p.drive]
	}
	if !equal(level, p.wire) {
		p.wire, p.readings = level, append(p.readings, delivery{new(big.Int).Add(now, p.latency), p.input, level})
	}
}
