package foreign

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// Core is an instance of a user's entity or module, while its ports are being joined.
type Core struct {
	code *ir.Foreign
	unit *unit
	// Units names all design units in its files.
	Units     []string
	constants constants
	generics  []association
	Pins      []*Pin
	ties      []association
	claimed   map[*declared]diag.Span
	assumed   []*declared // the generics and ports that only the model names
	err       error       // the first
}

// association gives a generic or a port of the core the text of its actual.
type association struct{ formal, actual string }

// Wire is what the design has for a port of a core.
type Wire struct {
	IsOutput, IsSigned bool
	Bits               int
	// Carries names it in the words of the model.
	Carries string
}

// Pin is a port of the core that the design is joined with.
type Pin struct {
	// Name is that of the shell's port, which is a single bit or a plain vector.
	Name string
	Wire
	port *declared
}

// Bind finds a core in its files, which it adds to sources, and gives it its generics and ties.
func Bind(sources *Sources, code *ir.Foreign) (*Core, error) {
	files, err := sources.Add(code.Code)
	if err != nil {
		return nil, err
	}
	return bind(sources, files, code)
}

func bind(sources *Sources, files []*Source, code *ir.Foreign) (*Core, error) {
	c := &Core{code: code, constants: constants{}, claimed: map[*declared]diag.Span{}}
	var others []string
	mayHaveMore := false
	for _, file := range files {
		read := sources.declarationsOf(file, code.Language)
		mayHaveMore = mayHaveMore || read.mayHaveMore
		for _, u := range read.units {
			if rival := sources.declaring[u.name]; !slices.Contains(files, rival) {
				return nil, diag.New(diag.Foreign, file.at, "%s declares %s, and so does a file of another core", file.Name, u.name).
					Note(rival.at, "this is the other").Help("let both cores name the same file, or rename one of the two")
			}
			if c.Units = append(c.Units, u.name); u.isPackage {
				continue
			}
			if others = append(others, u.name); u.name == c.spelled(code.Unit) {
				c.unit = u
			}
		}
	}
	if c.unit == nil && !mayHaveMore {
		d := diag.New(diag.Foreign, code.Unit.Span, "none of the files declares %s", code.Unit.Text)
		suggest(d, code.Unit.Text, "units", others, `add its source to "files"`)
		return nil, d
	}
	if c.unit == nil {
		c.unit, c.Units = unreadModule(code.Unit.Text), append(c.Units, code.Unit.Text)
	}
	if c.isVHDL() {
		maps.Copy(c.constants, sources.vhdl.constants)
	}
	c.setGenerics()
	for _, tie := range code.Ties {
		c.tie(tie)
	}
	return c, c.err
}

// suggest gives an unknown name the closest of some others for its fix, or some advice if there are none.
func suggest(d *diag.Diagnostic, name, plural string, others []string, advice string) {
	if len(others) == 0 {
		d.Help("%s", advice)
	} else {
		d.Suggest(name, plural, others)
	}
}

func (c *Core) isVHDL() bool { return c.code.Language == extern.VHDL }

// spelled returns a name as the scanner has it.
func (c *Core) spelled(name extern.Name) string {
	if c.isVHDL() {
		return strings.ToLower(name.Text)
	}
	return name.Text
}

func (c *Core) fail(at diag.Span, format string, args ...any) *diag.Diagnostic {
	d := diag.New(diag.Foreign, at, format, args...)
	c.err = cmp.Or(c.err, error(d))
	return d
}

// claim returns the generic or port of a name, or nil after an error. isOpen means that there may be more than those listed.
func (c *Core) claim(among []*declared, isOpen bool, what string, name extern.Name) *declared {
	var names []string
	for _, d := range slices.Concat(among, c.assumed) {
		switch first, isTaken := c.claimed[d]; {
		case d.isLocal:
		case d.name != c.spelled(name):
			names = append(names, d.name)
		case isTaken:
			c.fail(name.Span, "the %s %s of %s is used twice", what, name.Text, c.code.Unit.Text).Note(first, "this is the other use").Help("keep one of them")
			return nil
		default:
			c.claimed[d] = name.Span
			return d
		}
	}
	if !isOpen {
		suggest(c.fail(name.Span, "%s has no %s %s", c.code.Unit.Text, what, name.Text), c.spelled(name), what+"s", names, "remove it")
		return nil
	}
	d := &declared{name: name.Text}
	c.claimed[d], c.assumed = name.Span, append(c.assumed, d)
	return d
}

func (c *Core) setGenerics() {
	given := map[*declared]ir.Setting{}
	for _, setting := range c.code.Generics {
		given[c.claim(c.unit.generics, c.unit.mayHaveMoreGenerics, "generic", setting.Name)] = setting
	}
	isDeclared := map[string]bool{}
	for _, generic := range slices.Concat(c.unit.generics, c.assumed) {
		value, isKnown := c.constants.value(generic.initial)
		if setting, isGiven := given[generic]; isGiven {
			value, isKnown = setting.Value, !setting.IsText
			c.generics = append(c.generics, association{generic.name, c.literal(generic, setting)})
		} else if len(generic.initial) == 0 && !generic.isLocal {
			c.fail(c.code.Unit.Span, "the generic %s of %s has no default", generic.name, c.code.Unit.Text).Help(`give it a value under "generics"`)
		}
		delete(c.constants, generic.name)
		// A second one of the same name lies in some inner block.
		if isKnown && c.keeps(generic, value) && !isDeclared[generic.name] {
			c.constants[generic.name] = value
		}
		isDeclared[generic.name] = true
	}
}

// keeps reports whether a generic is sure to have the very integer that it is given.
func (c *Core) keeps(generic *declared, value num.Int) bool {
	switch {
	case generic.kind == integerKind:
		return value.BitLen() < 32
	case c.isVHDL() || generic.kind != vectorKind:
		return false
	case generic.typeName == "" && len(generic.ranges) == 0:
		return true
	}
	return value.Sign() >= 0 && value.BitLen() < c.bits(generic)
}

// bits may be unknown, also for a port that takes the width of whatever it is joined with.
func (c *Core) bits(d *declared) int {
	switch {
	case d.kind == logicKind || d.kind == bitKind || d.kind == booleanKind:
		return 1
	case d.kind.isArray() && (len(d.ranges) > 0 || !c.isVHDL()):
		return c.constants.width(d.ranges)
	}
	return unknown
}

// port returns nil after an error.
func (c *Core) port(name extern.Name, way direction) *declared {
	port := c.claim(c.unit.ports, c.unit.mayHaveMorePorts, "port", name)
	if port != nil && port.direction != way && port.direction != "" {
		c.fail(name.Span, "%s is %s of %s, and %s is needed here", name.Text, port.direction, c.code.Unit.Text, way).Help("name %s of the core", way)
		return nil
	}
	return port
}

func (c *Core) tie(setting ir.Setting) {
	port := c.port(setting.Name, input)
	if port == nil {
		return
	}
	if bits := c.bits(port); bits > 0 && !fitsBits(setting.Value, bits) {
		c.fail(setting.Name.Span, "%v does not fit %s, which has %s", setting.Value, setting.Name.Text, diag.Count(bits, "bit")).Help("give a value that it holds")
	}
	c.ties = append(c.ties, association{port.name, c.literal(port, setting)})
}

func fitsBits(value num.Int, bits int) bool { return value.Wrap(bits, value.Sign() < 0).Eq(value) }

// Join returns the pin for a port of the core. Close has any error.
func (c *Core) Join(name extern.Name, wire Wire) *Pin {
	way := input
	if wire.IsOutput {
		way = outward
	}
	pin := &Pin{Name: "p_" + c.spelled(name), Wire: wire, port: c.port(name, way)}
	c.Pins = append(c.Pins, pin)
	if pin.port == nil {
		return pin
	}
	const resize = `change the type in the model, or the width of the core under "generics"`
	switch bits := c.bits(pin.port); {
	case pin.port.kind >= realKind:
		c.fail(name.Span, "%s is of the type %s, which has no bits to join", name.Text, pin.port.typeName).
			Help("wrap the core in an entity whose ports are bits, vectors of bits, booleans or integers")
	case bits != unknown && bits != wire.Bits:
		c.fail(name.Span, "%s of %s has %s, and %s has %d", name.Text, c.code.Unit.Text, diag.Count(bits, "bit"), wire.Carries, wire.Bits).Help(resize)
	case c.isVHDL() && pin.port.kind == integerKind && !c.holds(pin):
		c.fail(name.Span, "%s of %s is an integer whose range does not suit the %s of %s", name.Text, c.code.Unit.Text, diag.Count(wire.Bits, "bit"), wire.Carries).
			Help(resize)
	}
	return pin
}

// holds reports whether an integer port of VHDL has the bits of its wire. One without a range may have more.
func (c *Core) holds(pin *Pin) bool {
	if values, known := c.integers(pin.port); known {
		return max(values.Bits(), 1) == pin.Bits && values.Signed() == pin.IsSigned
	}
	return pin.Bits < 32 || pin.Bits == 32 && pin.IsSigned
}

// integers returns the range that an integer port declares.
func (c *Core) integers(port *declared) (values interval.Range, known bool) {
	if len(port.ranges) == 0 {
		return values, false
	}
	values, known = c.constants.span(port.ranges[0])
	return values, known && !values.Hi.Less(values.Lo)
}

// Close returns the first mistake in the joins, or else one for an input that nothing drives.
func (c *Core) Close() error {
	for _, port := range c.unit.ports {
		if _, isClaimed := c.claimed[port]; !isClaimed && port.direction == input && len(port.initial) == 0 {
			c.fail(c.code.Unit.Span, "nothing drives the input %s of %s", port.name, c.code.Unit.Text).
				Help(`name it as the "clock", "reset" or "enable", or under "ports", or give it a constant: "tie: {%s: 0}"`, port.name)
		}
	}
	return c.err
}
