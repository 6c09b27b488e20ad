package draw

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/diag"
	"syndevs/internal/syntax"
)

// Formats lists the kinds of file, by their extensions.
var Formats = []string{"svg", "dot", "mmd"}

// Choose returns the diagram of the component with that name.
func Choose(diagrams []*Diagram, name string) ([]*Diagram, error) {
	chosen := slices.DeleteFunc(slices.Clone(diagrams), func(d *Diagram) bool { return d.Name != name })
	if len(chosen) > 0 {
		return chosen, nil
	}
	names := each(diagrams, func(d *Diagram) string { return d.Name })
	err := diag.New(diag.Usage, syntax.Argument("--component", name).Span(), "%s uses no component %q", diagrams[0].Name, name)
	if diag.Closest(name, names) != "" {
		return nil, err.Suggest(name, "components", names)
	}
	return nil, err.Help("choose one of %s; to draw another, name it in --top too", strings.Join(names, ", "))
}

// File returns the text of a file in one of the Formats. Its last line is a checksum of the rest.
func File(ctx context.Context, diagrams []*Diagram, format string) (string, error) {
	switch format {
	case "dot":
		return withChecksum(dot(diagrams), "// %s\n"), nil
	case "mmd":
		return withChecksum(mermaid(diagrams), "%%%% %s\n"), nil
	}
	svg, err := SVG(ctx, diagrams)
	return withChecksum(svg, "<!-- %s -->\n"), err
}

func withChecksum(text, comment string) string { return text + fmt.Sprintf(comment, checksum(text)) }

func checksum(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("syndevs draw %x", sum[:8])
}

// IsUntouched reports whether File wrote text and nobody has edited it since, but for its line ends.
func IsUntouched(text string) bool {
	text = strings.ReplaceAll(text, "\r\n", "\n")
	last := strings.LastIndex(strings.TrimSuffix(text, "\n"), "\n") + 1
	return strings.Trim(text[last:], "/%<!-> \n") == checksum(text[:last])
}
