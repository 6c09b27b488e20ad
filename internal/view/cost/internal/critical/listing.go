package critical

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/lazy"
	"syndevs/internal/hw/hdl"
)

// listing is a file of HDL. A generated one shows its structure by its indentation, in both languages.
type listing struct {
	lines []string
	// unit is the module or entity of a generated file, and empty for a package.
	unit string
	// existing is the name of a user's own file, and empty for a generated one.
	existing string
}

// line is a line of a listing, counted from 0.
type line struct {
	*listing
	number int
}

var (
	placeInSrc     = lazy.Regexp(`^(.+):(\d+)\.\d+-(\d+)\.\d+$`)
	placeInComment = lazy.Regexp(`^\s*/\*#? (.+):(\d+):\d+ +\*/`)
	unitHead       = lazy.Regexp(`(?m)^(?:module|entity) (\w+)`)
	functionHead   = lazy.Regexp(`^\s*function (?:[^(]*[ \]])?(\w+)\(`)
	assignment     = lazy.Regexp(`^\s*(?:assign )?(\w+)(?:[.(\[][^=]*)? (?::=|<=|=)(?: |$)`)
	condition      = lazy.Regexp(`^\s*(?:(?:end )?else )?(?:if|elsif)\b`)
	noteOfPlace    = lazy.Regexp(`^(.*?) ?\bat (\S.*?:\d+)(?:$|[.,:] ?)`)
	identifier     = lazy.Regexp(`[A-Za-z_]\w*`)
)

// listings has the files that Yosys has read, and those that they were made from.
type listings struct {
	dir    string
	byPath map[string]*listing
	// generated has the generated files in order.
	generated []*listing
	// origins has the line of VHDL behind each line of GHDL's netlist, which names it in a comment.
	origins map[string][]line
}

func newListings(dir string, source *hdl.Source) *listings {
	l := &listings{dir: dir, byPath: map[string]*listing{}, origins: map[string][]line{}}
	for _, file := range source.Files {
		text := &listing{lines: strings.Split(file.Text, "\n")}
		if m := unitHead().FindStringSubmatch(file.Text); m != nil {
			text.unit = m[1]
		}
		l.byPath["rtl/"+file.Name], l.generated = text, append(l.generated, text)
	}
	for _, file := range source.Existing {
		l.byPath["rtl/"+file.Path()] = &listing{lines: strings.Split(file.Text, "\n"), existing: file.OwnName()}
	}
	return l
}

// linesOf returns the lines of HDL that a src attribute of Yosys spans.
func (l *listings) linesOf(src string) (lines []line) {
	for place := range strings.SplitSeq(src, "|") {
		m := placeInSrc().FindStringSubmatch(place)
		if m == nil || m[2] == "0" {
			continue
		}
		if first := l.lineAt(m[1], m[2]); first.listing != nil {
			return []line{first}
		}
		first, _ := strconv.Atoi(m[2])
		last, _ := strconv.Atoi(m[3])
		if origins := l.originsOf(m[1]); first <= last && last <= len(origins) {
			lines = append(lines, origins[first-1:last]...)
		}
	}
	return slices.DeleteFunc(lines, func(at line) bool { return at.listing == nil })
}

// lineAt returns the zero line if there is none such.
func (l *listings) lineAt(path, number string) line {
	n, _ := strconv.Atoi(number)
	if file := l.byPath[path]; file != nil && n >= 1 && n <= len(file.lines) {
		return line{file, n - 1}
	}
	return line{}
}

func (l *listings) originsOf(path string) []line {
	if _, isRead := l.origins[path]; !isRead {
		text, _ := os.ReadFile(filepath.Join(l.dir, path)) // a file of Yosys's own has no origins
		var origins []line
		var current line
		for s := range strings.Lines(string(text)) {
			if m := placeInComment().FindStringSubmatch(s); m != nil {
				current = l.lineAt(m[1], m[2])
			} else if strings.HasPrefix(s, "module ") {
				current = line{}
			}
			origins = append(origins, current)
		}
		l.origins[path] = origins
	}
	return l.origins[path]
}

func (l line) text() string { return l.lines[l.number] }

func (l line) plus(n int) line { return line{l.listing, l.number + n} }

func (l line) exists() bool { return l.number >= 0 && l.number < len(l.lines) }

func (l line) isBlank() bool { return strings.TrimSpace(l.text()) == "" }

func (l line) indent() int { return len(l.text()) - len(strings.TrimLeft(l.text(), " \t")) }

func (l line) isComment() bool {
	text := strings.TrimSpace(l.text())
	return strings.HasPrefix(text, "--") || strings.HasPrefix(text, "//")
}

// code returns the line without its comment.
func (l line) code() string {
	text, _, _ := strings.Cut(l.text(), "-- ")
	text, _, _ = strings.Cut(text, "// ")
	return strings.TrimSpace(text)
}

// endsStatement reports whether the next line starts a new one.
func (l line) endsStatement() bool {
	text := l.code()
	return text == "" || strings.Contains(text, "begin : ") ||
		slices.ContainsFunc([]string{";", " then", "begin", "else", " loop", " is", "end"}, func(end string) bool {
			return strings.HasSuffix(text, end) && (end[0] == ';' || end[0] == ' ' || text == end || strings.HasSuffix(text, " "+end))
		})
}

// statement returns the first line of the statement that l is in.
func (l line) statement() line {
	for l.number > 0 && !l.plus(-1).endsStatement() {
		l = l.plus(-1)
	}
	return l
}

// target returns the name that a statement assigns, if it does.
func (l line) target() string {
	if m := assignment().FindStringSubmatch(l.text()); m != nil {
		return m[1]
	}
	return ""
}

func (l line) isCondition() bool { return condition().MatchString(l.text()) }

// reads reports whether the line has a name other than as the target of its assignment.
func (l line) reads(name string) bool {
	if !strings.Contains(l.text(), name) {
		return false
	}
	words := identifier().FindAllString(l.code(), -1)
	if l.target() == name {
		words = words[slices.Index(words, name)+1:]
	}
	return slices.Contains(words, name)
}

// outer returns the line that opens the block around l, which may not exist.
func (l line) outer() line {
	above := l.plus(-1)
	for above.exists() && (above.isBlank() || above.indent() >= l.indent() || above.code() == "begin") {
		above = above.plus(-1)
	}
	return above
}

// function returns the name of the function that l is in, if any.
func (l line) function() string {
	for ; l.exists(); l = l.outer() {
		if m := functionHead().FindStringSubmatch(l.text()); m != nil {
			return m[1]
		}
	}
	return ""
}

// note is a comment such as "external rule at model.yaml:12".
type note struct{ what, at string }

func (l line) asNote() (note, bool) {
	m := noteOfPlace().FindStringSubmatch(strings.TrimLeft(l.text(), " -/!"))
	if m == nil || !l.isComment() {
		return note{}, false
	}
	return note{strings.TrimPrefix(m[1], "The "), m[2]}, true
}

// noteAbove returns the nearest note in the paragraph of l, or in that of a block around it.
func (l line) noteAbove() (note, bool) {
	for ; l.exists() && l.indent() > 0; l = l.outer() {
		for above := l.plus(-1); above.exists() && !above.isBlank() && above.indent() >= l.indent(); above = above.plus(-1) {
			if n, is := above.asNote(); is && above.indent() == l.indent() {
				return n, true
			}
		}
	}
	return note{}, false
}

// noteInside returns the note that opens the branch of a condition.
func (l line) noteInside() (note, bool) {
	for l.plus(1).exists() && !l.endsStatement() {
		l = l.plus(1)
	}
	for l = l.plus(1); l.exists() && l.isComment(); l = l.plus(1) {
		if n, is := l.asNote(); is {
			return n, true
		}
	}
	return note{}, false
}

// assignedInside returns the names, in lower case, that the block assigns which l opens.
func (l line) assignedInside() (names []string) {
	for inner := l.plus(1); inner.exists() && (inner.isBlank() || inner.indent() > l.indent() || strings.HasPrefix(inner.code(), "els")); inner = inner.plus(1) {
		names = append(names, strings.ToLower(inner.target()))
	}
	return names
}
