package check

import (
	"cmp"
	"maps"
	"slices"

	"syndevs/internal/ir"
)

// siteTable has one site for each place and kind of fault.
type siteTable struct {
	byValue map[ir.Site]*ir.Site
	all     []*ir.Site
}

func (t *siteTable) get(site ir.Site) *ir.Site {
	if t.byValue[site] == nil {
		created := site
		t.byValue[site], t.all = &created, append(t.all, &created)
	}
	return t.byValue[site]
}

// at returns the site of a fault of n: a division, an element, a timeout or an invariant.
func (t *siteTable) at(kind ir.FaultKind, n *node) *ir.Site {
	switch kind {
	case ir.FaultDivision:
		return t.get(ir.Site{Kind: kind, Span: n.args[1].span, Message: "division by zero"})
	case ir.FaultIndex:
		return t.index(n.name, n.args[0])
	case ir.FaultTimeout:
		return t.get(ir.Site{Kind: kind, Span: n.span, Message: "a negative timeout"})
	default:
		return t.get(ir.Site{Kind: kind, Span: n.span, Message: "a false invariant"})
	}
}

func (t *siteTable) index(array string, index *node) *ir.Site {
	return t.get(ir.Site{Kind: ir.FaultIndex, Span: index.span, Message: "an index outside " + array})
}

// numbered returns the sites in source order, with their IDs set.
func (t *siteTable) numbered() []*ir.Site {
	sites := slices.SortedStableFunc(slices.Values(t.all), func(a, b *ir.Site) int {
		return cmp.Or(a.Span.Compare(b.Span), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Message, b.Message))
	})
	for id, site := range sites {
		site.ID = id
	}
	return sites
}

func newSiteTable() *siteTable { return &siteTable{byValue: map[ir.Site]*ir.Site{}} }

// scratch returns a table with the same sites, to which more can be added without changing t.
func (t *siteTable) scratch() *siteTable { return &siteTable{byValue: maps.Clone(t.byValue)} }
