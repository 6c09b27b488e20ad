package split_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/exec/engine"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
)

// rejoin couples the two parts as a bridge would whose firmware is never late. The simulator can
// then judge the cut alone, a thousand times faster than a run of the VHDL and the C.
func rejoin(t *testing.T, s *split.Split) *ir.Design {
	const hardware, software = 0, 1
	whole := s.Whole.Top
	top := &ir.Component{Name: whole.Name, Inputs: whole.Inputs, Outputs: whole.Outputs, Instances: []ir.Instance{
		{Decl: &ir.InstanceDecl{Name: "hardware"}, Of: s.Hardware.Top}, {Decl: &ir.InstanceDecl{Name: "software"}, Of: s.Software.Top},
	}}
	couple := func(from, fromPort, to, toPort int, route ir.Route) {
		top.Couplings = append(top.Couplings, ir.Coupling{
			From: ir.Endpoint{Instance: int32(from), Port: int32(fromPort)}, To: ir.Endpoint{Instance: int32(to), Port: int32(toPort)}, Route: &route,
		})
	}
	for part, ports := range []split.Ports{hardware: s.InHardware, software: s.InSoftware} {
		for own, i := range ports.Inputs {
			couple(ir.Self, i, part, own, ir.Route{Type: whole.Inputs[i].Type})
		}
		for own, i := range ports.Outputs {
			couple(part, own, ir.Self, i, ir.Route{Type: whole.Outputs[i].Type})
		}
	}
	for _, channel := range s.Up {
		for i, port := range channel.Ports {
			couple(hardware, len(s.InHardware.Outputs)+channel.First+i, software, len(s.InSoftware.Inputs)+channel.First+i, ir.Route{Type: port.Type})
		}
	}
	for _, channel := range s.Down {
		// The software must find the delay's faults itself, so this one ranks after all others.
		overflow := &ir.Site{ID: len(s.Whole.Sites), Kind: ir.FaultDelay, Message: "a queue of the bridge overflows"}
		for i, port := range channel.Ports {
			queue := ir.Route{Type: port.Type, Delay: channel.Delay, Depth: channel.Depth, Crowded: overflow, Full: overflow}
			couple(software, len(s.InSoftware.Outputs)+channel.First+i, hardware, len(s.InHardware.Inputs)+channel.First+i, queue)
		}
	}
	d := *s.Whole
	flat, loop := ir.Flatten(top)
	require.Empty(t, loop)
	d.Top, d.Flat = top, flat
	return &d
}

func TestTheRejoinedPartsOfRandomSplitsGiveTheTrace(t *testing.T) {
	corpus.EachKind(t, 300, 100, func(t *testing.T, seed uint64, options randmodel.Options) {
		options.Split = true
		s := *corpus.Check(t, corpus.Random(t, seed, options), check.Options{}).Scenarios[0]
		parts, err := split.New(s.Design, nil)
		require.NoError(t, err)
		assert.NotEmpty(t, bridge.New(parts, bridge.Options{}).Registers)

		want, wantErr := engine.Record(t.Context(), &s)
		drew := len(s.Design.Flat.Generators()) > 0
		s.Design = rejoin(t, parts)
		got, gotErr := engine.Record(t.Context(), &s)
		if drew {
			return // an instance's path seeds its generators, and is longer here
		}
		assert.Equal(t, want, got)
		assert.Equal(t, faultSite(wantErr), faultSite(gotErr))
	})
}

func faultSite(err error) *ir.Site {
	if fault, ok := errors.AsType[*ir.Fault](err); ok {
		return fault.Site
	}
	return nil
}
