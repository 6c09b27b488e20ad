package stimulus

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/front/syntax"
)

// quantity is a number, and the word after it if there is one.
type quantity struct {
	value *big.Rat
	unit  string
}

// longestNumber is far above the 64 binary digits of a value, and keeps the arithmetic cheap.
const longestNumber = 200

var (
	basedNumber   = lazy.Regexp(`^([+-]?)(0[xXbB]\w*)$`)
	decimalNumber = lazy.Regexp(`^([+-]?)(\d[\d_]*(?:[., ]\d[\d_]*)*)(?:([eE])([+-]?\d{1,3}))? *(\pL*)$`)
	// twoReadings has one mark, which may set off thousands or a fraction.
	twoReadings = lazy.Regexp(`^[1-9]\d{0,2}[.,]\d{3}$`)
	// mantissas give the whole part and the fraction of each way to write digits.
	mantissas = []func() *regexp.Regexp{
		lazy.Regexp(`^([\d_]+)(?:[.,]([\d_]+))?$`),
		lazy.Regexp(`^([1-9]\d{0,2}(?: \d{3})+)(?:[.,](\d+))?$`),
		lazy.Regexp(`^([1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d+))?$`),
		lazy.Regexp(`^([1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d+))?$`),
	}
	marks = strings.NewReplacer("_", "", " ", "", ",", "", ".", "")
)

// plainSigns replaces the digits, spaces and minus of other keyboards and of typeset text.
func plainSigns(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case r == '\u2212':
			return '-'
		}
		return r
	}, width.Fold.String(text))
}

// parseQuantity returns nil and no error for a cell that does not look like a
// number. Before a unit a point is the decimal point, as in a model, unless
// pointsMayGroup is set.
func parseQuantity(c cell, pointsMayGroup bool) (*quantity, *diag.Diagnostic) {
	if len(c.text) > longestNumber {
		return nil, nil
	}
	text := plainSigns(c.text)
	if match := basedNumber().FindStringSubmatch(text); match != nil {
		return parseLiteral(c, match[1], match[2])
	}
	if strings.HasPrefix(text, "'") {
		return parseLiteral(c, "", c.text)
	}
	match := decimalNumber().FindStringSubmatch(text)
	if match == nil {
		return nil, nil
	}
	sign, digits, e, exponent, unit := match[1], match[2], match[3], match[4], match[5]
	isDecimalPoint := unit != "" && !pointsMayGroup && strings.Contains(digits, ".")
	if exponent == "" && !isDecimalPoint && twoReadings().MatchString(digits) {
		return nil, ambiguous(c, sign+digits, unit)
	}
	whole, fraction, ok := splitMantissa(digits)
	if !ok {
		return nil, nil
	}
	power, _ := strconv.Atoi(exponent) // the pattern admits only digits or nothing
	power -= len(fraction)
	if e == "E" && strings.HasPrefix(exponent, "+") && power > 0 {
		return nil, diag.New(diag.BadStimulus, c.span, "a spreadsheet may have rounded %s, since its last digits are not written", c.text).
			Help("write all digits; in a spreadsheet, format the column as a number with no decimals")
	}
	value, _ := new(big.Rat).SetString(sign + whole + fraction + "e" + strconv.Itoa(power)) // well-formed, by the patterns
	return &quantity{value, unit}, nil
}

func splitMantissa(digits string) (whole, fraction string, ok bool) {
	for _, form := range mantissas {
		if match := form().FindStringSubmatch(digits); match != nil {
			return marks.Replace(match[1]), marks.Replace(match[2]), true
		}
	}
	return "", "", false
}

func ambiguous(c cell, digits, unit string) *diag.Diagnostic {
	large := marks.Replace(digits)
	small := strings.TrimSuffix(strings.TrimRight(strings.ReplaceAll(digits, ",", "."), "0"), ".")
	err := diag.New(diag.BadStimulus, c.span, "%s may mean %s or %s", c.text, large, small)
	if unit == "" {
		return err.Help("write a whole number without a point or comma, such as %s", large)
	}
	if len(small) == len(digits) {
		small += "0" // a fourth decimal cannot be a group of thousands
	}
	return err.Help(`write "%s %s" or "%s %[2]s"`, large, unit, small)
}

// parseLiteral reads a hex, binary or character literal as a model does.
func parseLiteral(c cell, sign, literal string) (*quantity, *diag.Diagnostic) {
	e, err := syntax.Expr(syntax.Source{Text: literal, Locate: func(int, int) diag.Span { return c.span }})
	if err != nil {
		err.Code = diag.BadStimulus
		return nil, err
	}
	if len(e.Args) > 0 {
		return nil, nil
	}
	value := new(big.Rat).SetInt(e.Value.Big())
	if sign == "-" {
		value.Neg(value)
	}
	return &quantity{value: value}, nil
}
