package check

import (
	"maps"
	"slices"
	"sync"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// sharedMachines returns ir.Design.SharedMachine. Only software wants it, so the work waits for the first call.
func (e *elaboration) sharedMachines() func(*ir.Component) *ir.Machine {
	c, families, sites := e.checker, e.families, e.sites // the rest of e need not stay in memory
	shared := sync.OnceValue(func() map[*ir.Machine]*ir.Machine {
		c.afterwards.Lock()
		defer c.afterwards.Unlock()
		quiet := *c
		quiet.diags = &diag.List{}
		s := sharing{&elaboration{checker: &quiet, sites: &siteTable{byValue: maps.Clone(sites.byValue)}}, map[*ir.Machine]*ir.Machine{}}
		for _, fam := range families {
			s.share(fam, byMachine(fam.members))
		}
		return s.machines
	})
	return func(of *ir.Component) *ir.Machine { return shared()[of.Machine] }
}

type sharing struct {
	*elaboration
	machines map[*ir.Machine]*ir.Machine // the shared one for each of the design's
}

func byMachine(members []*ir.Component) [][]*ir.Component {
	var classes [][]*ir.Component
	places := map[*ir.Machine]int{}
	for _, member := range members {
		place, known := places[member.Machine]
		if !known {
			place, classes = len(classes), append(classes, nil)
			places[member.Machine] = place
		}
		classes[place] = append(classes[place], member)
	}
	return classes
}

// share builds one machine for all the classes, or for halves of them where that is refused.
func (s sharing) share(fam *family, classes [][]*ir.Component) {
	if own := classes[0][0].Machine; len(classes) == 1 {
		s.machines[own] = own
		return
	}
	members := slices.Concat(classes...)
	b := s.build(fam, members)
	if len(b.lower.refusals) > 0 {
		s.share(fam, classes[:len(classes)/2])
		s.share(fam, classes[len(classes)/2:])
		return
	}
	b.addFirings(slices.ContainsFunc(members, func(member *ir.Component) bool { return member.Start.Timeout == 0 }))
	possible := map[*ir.Site]bool{}
	for _, class := range classes {
		s.machines[class[0].Machine] = b.machine
		for _, checks := range checkLists(class[0].Machine) {
			for _, check := range *checks {
				possible[check.Site] = true
			}
		}
	}
	// A fault that is ruled out for each member needs no test, and may have no site in the design.
	for _, checks := range checkLists(b.machine) {
		*checks = slices.DeleteFunc(slices.Clone(*checks), func(check ir.Check) bool { return !possible[check.Site] })
	}
}

func checkLists(m *ir.Machine) []*[]ir.Check {
	lists := []*[]ir.Check{&m.Invariants}
	for _, st := range m.States {
		lists = append(lists, &st.AfterChecks)
		for _, r := range st.Rules() {
			lists = append(lists, &r.GuardChecks, &r.Checks)
		}
	}
	return lists
}
