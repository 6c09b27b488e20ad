package randmodel

import (
	"strings"

	"gopkg.in/yaml.v3"
)

// mapping collects keys and values in order, and leaves out the empty ones.
// It is written in block style, so that the line of a fault names one expression.
type mapping []*yaml.Node

func (m *mapping) child(key string, value *yaml.Node) {
	if value != nil {
		*m = append(*m, scalar(key), value)
	}
}

func (m *mapping) text(key, value string) {
	if value != "" {
		m.child(key, scalar(value))
	}
}

// node returns nil if there are no keys.
func (m *mapping) node() *yaml.Node {
	if len(*m) == 0 {
		return nil
	}
	return m.nodeEvenIfEmpty()
}

func (m *mapping) nodeEvenIfEmpty() *yaml.Node {
	return &yaml.Node{Kind: yaml.MappingNode, Content: *m}
}

func single(key string, value *yaml.Node) *yaml.Node {
	var m mapping
	m.child(key, value)
	return m.node()
}

// shortOrLong writes value alone, or under key if there are details to add.
func shortOrLong(key, value string, details mapping) *yaml.Node {
	if len(details) == 0 {
		return scalar(value)
	}
	m := append(mapping{scalar(key), scalar(value)}, details...)
	return m.node()
}

func scalar(text string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: text}
	if strings.EqualFold(text, "null") || strings.Contains(text, "\n") {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

// list returns nil if there are no items.
func list[T any](items []T, node func(T) *yaml.Node) *yaml.Node {
	if len(items) == 0 {
		return nil
	}
	n := &yaml.Node{Kind: yaml.SequenceNode}
	for _, item := range items {
		n.Content = append(n.Content, node(item))
	}
	return n
}

// oneOrList writes a lone item without a list around it.
func oneOrList[T any](items []T, node func(T) *yaml.Node) *yaml.Node {
	if len(items) == 1 {
		return node(items[0])
	}
	return list(items, node)
}

func encode(document *yaml.Node) string {
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := encoder.Encode(document); err != nil {
		panic("randmodel: " + err.Error()) // only a malformed node fails
	}
	return text.String()
}
