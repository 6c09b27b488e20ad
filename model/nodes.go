package model

import (
	"slices"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"syndevs/internal/ast"
	"syndevs/internal/diag"
	"syndevs/internal/syntax"
)

// reader turns the YAML nodes of one file into its syntax tree. Its methods
// take a nil node for an absent key.
type reader struct {
	source *diag.File
	diags  *diag.List
	loader *loader
	cursor cursor
	// losses counts the errors after which a part of the tree is missing.
	// Checking such a tree would report the same cause again.
	losses int
}

// lose reports an error that leaves a gap in the tree.
func (r *reader) lose(err *diag.Diagnostic) {
	r.losses++
	r.diags.Add(err)
}

func resolve(n *yaml.Node) *yaml.Node {
	if n != nil && n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// isEmpty reports a key with no value. The word null is not empty: it may be a name.
func isEmpty(n *yaml.Node) bool {
	return n == nil || n.Kind == yaml.ScalarNode && n.Style == 0 && (n.Value == "" || n.Value == "~")
}

// isNull reports an empty value or YAML's null, for places where no name can stand.
func isNull(n *yaml.Node) bool {
	return isEmpty(n) || n.Kind == yaml.ScalarNode && n.Style == 0 && strings.EqualFold(n.Value, "null")
}

func kindName(n *yaml.Node) string {
	switch {
	case n.Kind == yaml.MappingNode:
		return "a mapping"
	case n.Kind == yaml.SequenceNode:
		return "a list"
	case isEmpty(n):
		return "nothing"
	}
	return "a single value"
}

func (r *reader) wrongShape(n *yaml.Node, want, example string) *diag.Diagnostic {
	return diag.New(diag.WrongShape, r.span(n), "expected %s, found %s", want, kindName(n)).Help("write it like %s", example)
}

// tagError returns the error for a node that starts with "!", which YAML drops without a word.
func (r *reader) tagError(n *yaml.Node) *diag.Diagnostic {
	at := r.afterAnchor(n)
	if !strings.HasPrefix(r.source.Text[at:], "!") {
		return nil
	}
	return diag.New(diag.YAMLTag, diag.Span{File: r.source, Start: at, End: at + 1}, `YAML reads "!" as a tag and drops it`).
		Help(`for a negation write "not", as in "not %s"; a model has no tags`, tagOperand(n))
}

func tagOperand(n *yaml.Node) string {
	if n.Style&yaml.TaggedStyle != 0 {
		return strings.TrimSpace(strings.TrimLeft(n.Tag, "!") + " " + n.Value)
	}
	return n.Value
}

// pair is one entry of a mapping.
type pair struct{ key, value *yaml.Node }

// pairs returns the entries of a mapping, with merge keys expanded and repeats reported.
func (r *reader) pairs(n *yaml.Node, example string) []pair {
	var unique []pair
	seen := map[string]*yaml.Node{}
	for _, p := range r.entries(n, example) {
		if first, repeated := seen[p.key.Value]; repeated {
			r.repeated(p.key.Value, r.span(p.key), r.span(first))
			continue
		}
		seen[p.key.Value] = p.key
		unique = append(unique, p)
	}
	return unique
}

func (r *reader) repeated(name string, at, first diag.Span) {
	r.diags.Errorf(diag.Duplicate, at, "%q is defined twice", name).
		Note(first, "it is first defined here").Help("remove or rename one of them")
}

func (r *reader) entries(n *yaml.Node, example string) []pair {
	if isNull(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		r.lose(r.wrongShape(n, "a mapping", example))
		return nil
	}
	own := map[string]bool{}
	for i := 0; i < len(n.Content); i += 2 {
		own[resolve(n.Content[i]).Value] = true
	}
	var all []pair
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := resolve(n.Content[i]), resolve(n.Content[i+1])
		switch {
		case key.Kind != yaml.ScalarNode:
			r.lose(r.wrongShape(key, "a name as the key", example))
		case key.Tag == "!!merge":
			for _, merged := range r.items(value) {
				for _, p := range r.pairs(merged, example) {
					if !own[p.key.Value] {
						own[p.key.Value] = true
						all = append(all, p)
					}
				}
			}
		case n.Style&yaml.FlowStyle != 0 && openParentheses(value) > 0:
			i = r.rejoin(n.Content, i)
		default:
			all = append(all, pair{key, value})
		}
	}
	return all
}

func openParentheses(n *yaml.Node) int {
	if n.Kind != yaml.ScalarNode || n.Style != 0 {
		return 0
	}
	count := func(c string) int { return strings.Count(n.Value, c) - strings.Count(n.Value, "'"+c+"'") }
	return count("(") - count(")")
}

// rejoin reports a value that YAML split at a comma, and returns the index of its last piece.
func (r *reader) rejoin(content []*yaml.Node, i int) int {
	first := resolve(content[i+1])
	last := first
	for open := openParentheses(first); open > 0 && i+3 < len(content) && isEmpty(content[i+3]); {
		i += 2
		last = resolve(content[i])
		open += openParentheses(last)
	}
	whole := r.span(first).To(r.span(last))
	if last == first {
		r.lose(diag.New(diag.Syntax, whole, `a "(" is never closed`).Help(`add the ")"`))
	} else {
		r.lose(diag.New(diag.SplitValue, whole, "YAML splits this value at the comma, because it stands inside {...}").
			Help(`put it in quotes: "%s"`, whole.Text()))
	}
	return i
}

// fields returns the values of a mapping that has fixed keys.
func (r *reader) fields(n *yaml.Node, s *section) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	all := r.pairs(n, s.example)
	written := func(key string) bool {
		return values[key] != nil || slices.ContainsFunc(all, func(p pair) bool { return p.key.Value == key })
	}
	for _, p := range all {
		key := p.key.Value
		if key == "true" && slices.Contains(s.keys, "on") && !written("on") {
			key = "on" // as a YAML 1.1 tool writes it back
		}
		if !slices.Contains(s.keys, key) {
			err := r.diags.Errorf(diag.UnknownKey, r.span(p.key), "%s has no key %q", s.name, key).Suggest(key, "keys", s.keys)
			if strings.Contains(key, ":") {
				err.Help(`put a space after ":"`)
			}
			// Reading on as if the slip were mended finds more errors and adds no false ones.
			if key = diag.Closest(key, s.keys); key == "" || written(key) {
				r.losses++
				continue
			}
		}
		values[key] = p.value
	}
	return values
}

// require reports a missing key, unless an earlier error explains the gap.
func (r *reader) require(values map[string]*yaml.Node, key string, owner *yaml.Node, s *section, lossesBefore int) bool {
	if values[key] == nil && r.losses == lossesBefore {
		r.lose(diag.New(diag.MissingKey, r.span(owner), "%s needs %q", s.name, key).Help("write it like %s", s.example))
	}
	return values[key] != nil
}

// items returns the entries of a list; a single value counts as a list of one.
func (r *reader) items(n *yaml.Node) []*yaml.Node {
	switch {
	case isEmpty(n):
		return nil
	case n.Kind != yaml.SequenceNode:
		return []*yaml.Node{n}
	}
	var all []*yaml.Node
	for i := 0; i < len(n.Content); i++ {
		item := resolve(n.Content[i])
		last := item
		for open := openParentheses(item); open > 0 && n.Style&yaml.FlowStyle != 0 && i+1 < len(n.Content); open += openParentheses(last) {
			i++
			last = resolve(n.Content[i])
		}
		if last == item {
			all = append(all, item)
			continue
		}
		whole := r.span(item).To(r.span(last))
		r.lose(diag.New(diag.SplitValue, whole, "YAML splits this value at the comma, because it stands inside [...]").
			Help(`put it in quotes: "%s"`, whole.Text()))
	}
	return all
}

// scalar returns the text of a single value.
func (r *reader) scalar(n *yaml.Node, want, example string) (syntax.Source, *diag.Diagnostic) {
	if err := r.tagError(n); err != nil {
		return syntax.Source{}, err
	}
	if n.Kind != yaml.ScalarNode || isEmpty(n) {
		return syntax.Source{}, r.wrongShape(n, want, example)
	}
	return r.text(n), nil
}

// parseScalar parses a single value that the tree cannot do without.
func parseScalar[T any](r *reader, n *yaml.Node, want, example string, parse func(syntax.Source) (T, *diag.Diagnostic)) (T, bool) {
	var result T
	if n == nil {
		return result, false
	}
	source, err := r.scalar(n, want, example)
	if err == nil {
		result, err = parse(source)
	}
	if err != nil {
		r.lose(err)
		var none T
		return none, false
	}
	return result, true
}

func (r *reader) name(n *yaml.Node) (ast.Name, bool) {
	return parseScalar(r, n, "a name", "idle", syntax.Name)
}

func (r *reader) names(n *yaml.Node) []ast.Name {
	var all []ast.Name
	seen := map[string]diag.Span{}
	for _, item := range r.items(n) {
		if name, ok := r.name(item); ok && r.isNew(name, seen) {
			all = append(all, name)
		}
	}
	return all
}

func (r *reader) isNew(name ast.Name, seen map[string]diag.Span) bool {
	if first, repeated := seen[name.Text]; repeated {
		r.repeated(name.Text, name.Span, first)
		return false
	}
	seen[name.Text] = name.Span
	return true
}

// eachNamed visits the entries of a mapping whose keys are names.
func (r *reader) eachNamed(n *yaml.Node, example string, visit func(name ast.Name, key, value *yaml.Node)) {
	seen := map[string]diag.Span{}
	for _, p := range r.entries(n, example) {
		if name, ok := r.name(p.key); ok && r.isNew(name, seen) {
			visit(name, p.key, p.value)
		}
	}
}

// expr returns nil for an absent key, and a Bad expression after an error.
func (r *reader) expr(n *yaml.Node) *ast.Expr {
	if n == nil {
		return nil
	}
	var e *ast.Expr
	source, err := r.scalar(n, "an expression", "n + 1")
	if err == nil {
		e, err = syntax.Expr(source)
	}
	quotedCharacter := n.Style&yaml.SingleQuotedStyle != 0 && utf8.RuneCountInString(n.Value) == 1
	switch {
	case err != nil && quotedCharacter:
		r.diags.Add(err).Help(`YAML takes its own quotes off; write the character as "'%s'"`, n.Value)
	case err != nil:
		r.diags.Add(err)
	case quotedCharacter:
		r.diags.Warnf(diag.QuotedCharacter, e.Span, "YAML takes its own quotes off, so this is %s and not a character", n.Value).
			Help(`write "'%s'" for the character, or %[1]s without quotes`, n.Value)
	}
	if err != nil {
		return &ast.Expr{Form: ast.Bad, Span: err.Span}
	}
	return e
}

func (r *reader) bindings(n *yaml.Node, example string) []ast.Binding {
	var all []ast.Binding
	r.eachNamed(n, example, func(name ast.Name, _, value *yaml.Node) {
		all = append(all, ast.Binding{Name: name, Value: r.expr(value)})
	})
	return all
}

func (r *reader) description(n *yaml.Node) string {
	if isEmpty(n) {
		return ""
	}
	if n.Kind != yaml.ScalarNode {
		r.diags.Add(r.wrongShape(n, "text", `"Some text, in quotes."`))
	}
	return strings.TrimSpace(n.Value)
}

func (r *reader) flag(n *yaml.Node) bool {
	if n == nil {
		return false
	}
	value := strings.ToLower(n.Value)
	if err := r.tagError(n); err != nil {
		r.lose(err)
	} else if n.Kind != yaml.ScalarNode || value != "true" && value != "false" {
		r.lose(diag.New(diag.WrongShape, r.span(n), "expected true or false").Help("write true or false"))
	}
	return value == "true"
}
