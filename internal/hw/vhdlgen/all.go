package vhdlgen

import (
	"context"
	"errors"
	"fmt"

	"syndevs/internal/exec/engine"
	"syndevs/internal/exec/trace"
	"syndevs/internal/ir"
)

// All returns the RTL under rtl/, and a testbench for each scenario under tb/.
func All(ctx context.Context, d *ir.Design, options Options) (map[string]string, error) {
	library := newLibrary()
	rtl, err := generate(d, options, library, library.claim(d.Top.Name))
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for _, file := range rtl.Files {
		files["rtl/"+file.Name] = file.Text
	}
	for i, s := range d.Scenarios {
		name, tested, w := library.claim(rtl.Top.Entity+"_"+s.Name+"_tb"), rtl, newWriter()
		if s.Design != d {
			// Other parameters make other hardware, which goes into the testbench's file.
			if tested, err = generate(s.Design, options, library, library.claim(name+"_dut")); err != nil {
				return nil, err
			}
			for _, file := range tested.Files {
				w.Line(file.Text)
			}
		}
		expected, err := expectedEvents(ctx, s)
		if err != nil {
			return nil, err
		}
		(&testbench{Scenario: s, top: tested.Top, name: name, expected: expected}).write(w)
		if fileName(name) != name {
			name = fmt.Sprintf("%s_%d", fileName(name), i)
		}
		files["tb/"+name+".vhd"] = wrapped(w.String())
	}
	return files, nil
}

// expectedEvents returns the scenario's expect, or else what the simulator gives.
func expectedEvents(ctx context.Context, s *ir.Scenario) ([]ir.Event, error) {
	if s.HasExpect {
		return trace.Expected(s, s.Until), nil
	}
	events, err := engine.Record(ctx, s)
	if errors.As(err, new(*ir.Fault)) {
		return events, nil // the hardware's own assertion ends the testbench there
	}
	return events, err
}
