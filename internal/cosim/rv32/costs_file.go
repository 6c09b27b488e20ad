package rv32

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/textfile"
)

// maxCycles bounds each figure, so that no count of cycles can overflow.
const maxCycles = 100_000

// costsExample is the fix for a file that is far from right.
const costsExample = `write a line such as "alu: 1" for each class of instruction`

// setting is a key of a file of costs, and the figures that it sets: one, or one for each alignment.
type setting struct {
	key      string
	figures  []*int64
	least    int64
	required bool
}

func (c *Costs) settings() []setting {
	names := [...]string{
		classALU: "alu", classShift: "shift", classLoad: "load", classStore: "store",
		classBranch: "branch", classTakenBranch: "taken_branch", classJal: "jal", classJalr: "jalr",
		classMultiply: "multiply", classMultiplyHigh: "multiply_high", classDivide: "divide", classWfi: "wfi",
	}
	var all []setting
	for class, name := range names {
		all = append(all, setting{key: name, figures: byAlignment(&c.cycles[class]), least: 1, required: true})
	}
	return append(all,
		setting{key: "jump_target", figures: byAlignment(&c.jumpTarget)},
		setting{key: "refetch", figures: byAlignment(&c.refetch)},
		setting{key: "shift_per_bit", figures: []*int64{&c.shiftPerBit}},
		setting{key: "load_use", figures: []*int64{&c.loadUse}},
		setting{key: "request_lead", figures: []*int64{&c.requestLead}},
		setting{key: "ram_latency", figures: []*int64{&c.ramLatency}})
}

func byAlignment(row *[alignments]int64) []*int64 {
	return []*int64{&row[aligned], &row[upperHalf], &row[straddling]}
}

// costsReader reads one file of costs.
type costsReader struct {
	file     *diag.File
	problems diag.List
	keys     map[string]diag.Span // those read so far
}

func parseCosts(name string, data []byte) (*Costs, error) {
	file, problem := textfile.Decode(name, name, data)
	if problem != nil {
		return nil, problem
	}
	r := &costsReader{file: file, keys: map[string]diag.Span{}}
	costs := &Costs{Name: name}
	if root := r.mapping(); root != nil {
		r.readSettings(root, costs.settings())
	}
	if r.problems.Errors() == 0 {
		r.checkBus(costs)
	}
	if err := r.problems.Err(); err != nil {
		return nil, err
	}
	return costs, nil
}

// mapping parses the file, which must be one mapping.
func (r *costsReader) mapping() *yaml.Node {
	var roots []*yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(r.file.Text)); ; {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			r.syntaxError(err)
			return nil
		}
		if root := document.Content[0]; root.Tag != "!!null" {
			roots = append(roots, root)
		}
	}
	switch {
	case len(roots) == 0:
		r.problems.Errorf(diag.WrongShape, r.file.Line(1), "this file has no costs").Help(costsExample)
	case len(roots) > 1:
		r.problems.Errorf(diag.WrongShape, r.span(roots[1]), "a second document starts here").Help("keep each CPU in a file of its own")
	case roots[0].Kind != yaml.MappingNode:
		r.problems.Errorf(diag.WrongShape, r.span(roots[0]), "the costs of a CPU are a mapping").Help(costsExample)
	default:
		return roots[0]
	}
	return nil
}

var yamlErrorPrefix = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func (r *costsReader) syntaxError(err error) {
	line := 1
	if match := yamlErrorPrefix.FindStringSubmatch(err.Error()); match != nil {
		line, _ = strconv.Atoi(match[1]) // without a number, the first line will do
	}
	at, fix := r.file.Line(line), costsExample
	if strings.HasPrefix(at.Text(), "```") {
		fix = "remove the lines of the Markdown code fence"
	}
	r.problems.Errorf(diag.YAMLSyntax, at, "this is not valid YAML: %s", yamlErrorPrefix.ReplaceAllString(err.Error(), "")).Help("%s", fix)
}

func (r *costsReader) readSettings(root *yaml.Node, settings []setting) {
	var known []string
	for _, s := range settings {
		known = append(known, s.key)
	}
	hasUnknown := false
	for pair := range slices.Chunk(root.Content, 2) {
		key, at := pair[0].Value, r.span(pair[0])
		index := slices.Index(known, key)
		if first, seen := r.keys[key]; seen {
			r.problems.Errorf(diag.Duplicate, at, "%s is given twice", key).Note(first, "the first is here").Help("remove one of them")
		} else if index < 0 {
			hasUnknown = true
			r.problems.Errorf(diag.UnknownKey, at, "a CPU has no cost named %q", key).Suggest(key, "costs", known)
		} else {
			r.keys[key] = at
			r.readFigures(settings[index], pair[1])
		}
	}
	var missing []string
	for _, s := range settings {
		if _, seen := r.keys[s.key]; s.required && !seen {
			missing = append(missing, s.key)
		}
	}
	// An unknown key is most likely the missing one, misspelt.
	if len(missing) > 0 && !hasUnknown {
		r.problems.Errorf(diag.MissingKey, r.span(root), "this CPU has no cost for %s", strings.Join(missing, ", ")).
			Help(`add a line such as "%s: 1"`, missing[0])
	}
}

func (r *costsReader) readFigures(s setting, value *yaml.Node) {
	value = resolve(value)
	nodes := slices.Repeat([]*yaml.Node{value}, len(s.figures))
	if value.Kind == yaml.SequenceNode && len(s.figures) > 1 {
		nodes = value.Content
	}
	if len(nodes) != len(s.figures) {
		r.problems.Errorf(diag.WrongShape, r.span(value), "%s needs one figure or a list of three, not of %d", s.key, len(nodes)).
			Help("list the cycles for an instruction that starts a word, one that is the upper half of a word, and one that straddles two")
		return
	}
	for i, node := range nodes {
		node = resolve(node)
		figure, err := strconv.ParseInt(strings.TrimSpace(node.Value), 10, 64) // YAML keeps a pasted no-break space
		if err != nil || figure < s.least || figure > maxCycles {
			r.problems.Errorf(diag.BadConstant, r.span(node), "%s must be a whole number of cycles from %d to %d", s.key, s.least, maxCycles).
				Help(`write it in decimal, as in "%s: 2"`, s.key)
		}
		*s.figures[i] = figure
	}
}

// checkBus makes sure that a request is made within its instruction, so that a Device sees time run forwards.
func (r *costsReader) checkBus(c *Costs) {
	shortest := min(slices.Min(c.cycles[classLoad][:]), slices.Min(c.cycles[classStore][:]))
	if c.requestLead > shortest {
		r.problems.Errorf(diag.BadConstant, r.keys["request_lead"], "a request cannot lead the end of its instruction by more than that takes").
			Help("make request_lead at most %d, the cost of the shortest load or store", shortest)
	}
	if c.ramLatency > c.requestLead {
		r.problems.Errorf(diag.BadConstant, r.keys["ram_latency"], "RAM would answer after the next instruction has begun").
			Help("make request_lead at least %d, or ram_latency at most %d", c.ramLatency, c.requestLead)
	}
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// span returns the place of a node: its text if it is a plain scalar, and else where it starts.
func (r *costsReader) span(n *yaml.Node) diag.Span {
	at := r.file.Line(n.Line)
	characters := []rune(at.Text())
	at.Start += len(string(characters[:min(max(n.Column-1, 0), len(characters))]))
	if n.Kind == yaml.ScalarNode && strings.HasPrefix(at.Text(), n.Value) {
		at.End = at.Start + len(n.Value)
	}
	return at
}
