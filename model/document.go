package model

import (
	"errors"
	"io"
	"strings"

	"gopkg.in/yaml.v3"

	"syndevs/internal/diag"
	"syndevs/internal/limit"
)

// document returns the root of the file's one YAML document, or nil after an error.
func (r *reader) document() *yaml.Node {
	if err := invisibleMistake(r.source); err != nil {
		r.diags.Add(err)
		return nil
	}
	text := forParser(r.source.Text)
	documents, err := decodeAll(text)
	switch {
	case err != nil:
		r.diags.Add(explainYAML(r.source, text, err))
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
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var roots []*yaml.Node
	for len(roots) < 2 {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if len(document.Content) == 1 && !isNull(document.Content[0]) {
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
	const bytesPerValue = 16 // a long text takes as long to read as many short ones
	size := treeSize{nodes: 1 + len(n.Value)/bytesPerValue}
	if n.Kind != yaml.ScalarNode && n.Style&yaml.TaggedStyle != 0 {
		if err := g.tagError(n); err != nil {
			g.diags.Add(err).Help("remove the tag; a model has none")
		}
	}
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
		g.diags.Add(tooDeep(g.span(n)))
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

func tooDeep(at diag.Span) *diag.Diagnostic {
	return diag.New(diag.Limit, at, "the file nests deeper than the limit of %d", limit.Nesting).
		Help("check the indentation and the brackets")
}
