package build

import (
	"fmt"

	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// Fault is how a module reports the first fault of a clock cycle. Several combine by "or", and by the greatest Urgency.
type Fault struct {
	Found *rtl.Expr // a Bit
	// Urgency is greatest for the earliest fault, and 0 for none: see Builder.Urgency.
	Urgency *rtl.Expr
	// Void is a vector with a bit for each slot, which is set from the slot of the fault on.
	Void *rtl.Expr
	// Busy is a Bit: the tick goes on after the slot of the last microstep that max_microsteps allows.
	Busy *rtl.Expr
}

// DeclareFault declares the ports or wires of a Fault: name_found, name_urgency, name_void and name_busy.
func (b *Builder) DeclareFault(m *rtl.Module, class rtl.Class, name string) *Fault {
	f := &Fault{
		Found:   m.Declare(class, name+"_found", rtl.Bit),
		Urgency: m.Declare(class, name+"_urgency", b.UrgencyType()),
		Void:    m.Declare(class, name+"_void", rtl.Vector(b.Plan.Unroll)),
		Busy:    m.Declare(class, name+"_busy", rtl.Bit),
	}
	for _, port := range []*rtl.Expr{f.Found, f.Urgency, f.Void, f.Busy} {
		port.Signal.ReportsFault = class == rtl.Output
	}
	return f
}

// Urgency ranks a fault by its slot, then its phase, then its site. A broken max_microsteps can fall just after the last slot.
func (b *Builder) Urgency(slot int, phase ir.Phase, site int) int64 {
	phases := int64(b.Plan.Unroll+1-slot)*int64(ir.Phases) - int64(phase)
	return phases*int64(len(b.Design.Sites)) - int64(site)
}

// UrgencyType returns the type that holds every urgency.
func (b *Builder) UrgencyType() rtl.Type { return rtl.UpTo(b.Urgency(0, ir.PhaseStart, 0)) }

// finding is the first fault that Step has found so far, and the procedure that notes one.
type finding struct {
	found, urgency *rtl.Expr
	raise          *rtl.Procedure
}

// needFault adds the fault ports, and what drives them from Step.
func (u *Unit) needFault() *finding {
	if u.finding != nil {
		return u.finding
	}
	u.Fault = u.DeclareFault(u.Module, rtl.Output, "fault")
	f := &finding{found: u.Step.Variable("found", rtl.Bit), urgency: u.Step.Variable("first_urgency", u.UrgencyType())}
	urgency := rtl.NewVariable("urgency", u.UrgencyType())
	f.raise = &rtl.Procedure{
		Name:    "raise",
		Comment: "Notes a fault, unless the cycle has had one. The urgency encodes its microstep, phase and site.",
		Params:  []*rtl.Signal{urgency.Signal},
		Body:    rtl.When(f.found.Not(), f.found.Set(rtl.True), f.urgency.Set(urgency)),
	}
	u.finding, u.Step.Procedures = f, append(u.Step.Procedures, f.raise)
	return f
}

// moment returns the urgency of site 0 in a phase of a slot.
func (u *Unit) moment(slot int, phase ir.Phase) *rtl.Expr {
	return rtl.Int(u.UrgencyType(), u.Urgency(slot, phase, 0))
}

// Raise returns the statement of Step that notes a fault.
func (u *Unit) Raise(slot int, phase ir.Phase, site *ir.Site) rtl.Stmt {
	return u.raiseAt(u.moment(slot, phase), site)
}

func (u *Unit) raiseAt(moment *rtl.Expr, site *ir.Site) rtl.Stmt {
	return &rtl.Call{
		Procedure: u.needFault().raise,
		Args:      []*rtl.Expr{moment.Plus(-int64(site.ID))},
		Comment:   fmt.Sprintf("at %s, %s", site.Span.Where(), site.Message),
	}
}

// EndSlot returns what follows the statements of a slot: if a fault has been raised, this slot and the later ones are void.
func (u *Unit) EndSlot(slot int) rtl.Block {
	if u.finding == nil {
		return nil
	}
	void := u.Fault.Void.Slice(u.Plan.Unroll-1, slot)
	return rtl.Do(void.Set(rtl.Mux(u.finding.found, rtl.Ones(void.Type), rtl.Zero(void.Type))), rtl.Blank())
}

func (u *Unit) noteBusy() rtl.Stmt {
	u.needFault()
	return u.Fault.Busy.Set(rtl.True)
}

func (u *Unit) startFaults() rtl.Block {
	if u.finding == nil {
		return nil
	}
	return rtl.Do(u.finding.found.SetInt(0), u.finding.urgency.SetInt(0), u.Fault.Void.SetInt(0), u.Fault.Busy.SetInt(0))
}

func (u *Unit) endFaults() rtl.Block {
	if u.finding == nil {
		return nil
	}
	return rtl.Do(u.Fault.Found.Set(u.finding.found), u.Fault.Urgency.Set(u.finding.urgency))
}
