package model

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"syndevs/internal/diag"
	"syndevs/internal/limit"
)

// document returns the root of the file's one YAML document, or nil after an error.
func (r *reader) document() *yaml.Node {
	documents, err := decodeAll(r.source.Text)
	switch {
	case err != nil:
		r.diags.Add(explainYAML(r.source, err))
	case len(documents) == 0:
		r.diags.Errorf(diag.MissingKey, r.source.Line(1), "the file is empty").
			Help(`a model needs "tick" and "components"`)
	case len(documents) > 1:
		r.diags.Errorf(diag.YAMLSyntax, r.source.Line(documents[1].Line), "a second YAML document starts here").
			Help(`remove the "---" above it, or move the rest to a file of its own and import that`)
	default:
		guard := &shapeGuard{reader: r, sizes: map[*yaml.Node]treeSize{}}
		if _, ok := guard.measure(documents[0], 0); ok {
			return documents[0]
		}
	}
	return nil
}

// decodeAll returns the roots of the first two documents that are not empty.
func decodeAll(text string) ([]*yaml.Node, error) {
	// yaml.v3 refuses a 1.2 directive, though a model means the same under both.
	if strings.HasPrefix(text, "%YAML 1.2") {
		text = "#" + text[1:]
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var roots []*yaml.Node
	for len(roots) < 2 {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if len(document.Content) == 1 && !isEmpty(document.Content[0]) {
			roots = append(roots, document.Content[0])
		}
	}
	return roots, nil
}

// shapeGuard refuses trees that are too deep, or that aliases make huge or
// endless, so that the rest of the reader can follow aliases freely.
type shapeGuard struct {
	*reader
	sizes map[*yaml.Node]treeSize // of anchored nodes that are complete
	added int                     // nodes that aliases have added
}

type treeSize struct{ nodes, depth int }

func (g *shapeGuard) measure(n *yaml.Node, depth int) (treeSize, bool) {
	size := treeSize{nodes: 1}
	if n.Kind == yaml.AliasNode {
		var complete bool
		if size, complete = g.sizes[n.Alias]; !complete {
			g.diags.Errorf(diag.Circular, g.span(n), "the alias *%s stands inside its own anchor", n.Value).
				Help("write the value out")
			return size, false
		}
		if g.added += size.nodes; g.added > limit.AliasNodes {
			g.diags.Errorf(diag.Limit, g.span(n), "aliases expand past the limit of %d values", limit.AliasNodes).
				Help("use components, parameters and for to repeat things")
			return size, false
		}
	}
	if depth+size.depth > limit.Nesting {
		g.diags.Errorf(diag.Limit, g.span(n), "the file nests deeper than the limit of %d", limit.Nesting).
			Help("check the indentation and the brackets")
		return size, false
	}
	for _, child := range n.Content {
		inner, ok := g.measure(child, depth+1)
		if !ok {
			return size, false
		}
		size = treeSize{size.nodes + inner.nodes, max(size.depth, inner.depth+1)}
	}
	if n.Anchor != "" {
		g.sizes[n] = size
	}
	return size, true
}

var yamlErrorPrefix = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// yamlTraps recognises, on the line that YAML could not read, what people usually meant.
var yamlTraps = []struct {
	pattern      *regexp.Regexp // its group is the place
	problem, fix string
}{
	{regexp.MustCompile(`^ *(\t)`), "a tab indents this line", "indent with spaces; YAML allows no tabs there"},
	{regexp.MustCompile(`^(<<<<<<<|=======|>>>>>>>)`), "this is the mark of a merge conflict", "resolve the conflict"},
	{regexp.MustCompile(`^[^#]*: [^#]*(\?)[^#]*:`), `there is no "?:" operator`, `write "A if CONDITION else B"`},
	{regexp.MustCompile(`^[^#]*: +(!)`), `YAML reads "!" as the start of a tag`, `write "not"`},
	{
		regexp.MustCompile(`^[^#]*[\pL\pN_](\[)`), `YAML ends a value at "[" inside {...} or [...]`,
		`put the expression in quotes, as in {y: "a[i]"}, or write the keys on lines of their own`,
	},
	{
		regexp.MustCompile(`^[^#]*: +('.') *[^\s,}\]#]`), "YAML reads a value that starts with a quote as quoted text",
		`put the whole expression in double quotes, as in "'A' + x"`,
	},
	{regexp.MustCompile(`^[^#]*: +(-) `), `YAML reads "- " as the start of a list`, `write "-x" without the space`},
	{regexp.MustCompile(`^ *description: [^"'].*(:) `), `YAML reads ": " in the text as another key`, "put the description in double quotes"},
	{regexp.MustCompile(`^ *([\pL_][\pL\pN_]*:)[^\s]`), `YAML needs a space after ":"`, "add the space"},
}

// explainYAML turns an error of yaml.v3, which has no column and often names the wrong line, into a diagnostic.
func explainYAML(source *diag.File, err error) *diag.Diagnostic {
	line := source.Line(offendingLine(source, err))
	text := line.Text()
	for _, trap := range yamlTraps {
		if match := trap.pattern.FindStringSubmatchIndex(text); match != nil {
			at := diag.Span{File: source, Start: line.Start + match[2], End: line.Start + match[3]}
			return diag.New(diag.YAMLSyntax, at, "%s", trap.problem).Help("%s", trap.fix)
		}
	}
	problem := yamlErrorPrefix.ReplaceAllString(err.Error(), "")
	if strings.HasPrefix(problem, "exceeded max depth") {
		return diag.New(diag.Limit, line, "the file nests deeper than the limit of %d", limit.Nesting).
			Help("check the indentation and the brackets")
	}
	line.Start += len(text) - len(strings.TrimLeft(text, " "))
	return diag.New(diag.YAMLSyntax, line, "this is not valid YAML: %s", problem).
		Help(`check the indentation, brackets and quotes here and on the line before; put a value that holds ": " in quotes`)
}

// offendingLine returns the first line that the file cannot be cut off before without changing the error.
func offendingLine(source *diag.File, err error) int {
	const mostBytes = 256 << 10 // each probe parses the file again
	first := 1
	if match := yamlErrorPrefix.FindStringSubmatch(err.Error()); match != nil && match[1] != "" {
		first, _ = strconv.Atoi(match[1]) // the pattern admits only digits
	}
	if len(source.Text) > mostBytes {
		return first
	}
	last := source.Lines()
	for first < last {
		middle := (first + last) / 2
		if _, cut := decodeAll(source.Text[:source.Line(middle).End]); cut != nil && cut.Error() == err.Error() {
			last = middle
		} else {
			first = middle + 1
		}
	}
	return first
}
