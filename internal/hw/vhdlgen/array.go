package vhdlgen

import (
	"fmt"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// array is a row of registers, or a constant table.
type array struct {
	subtype string
	size    int
	element shape
	// These are set once the functions that read and write it have been declared.
	isReadable, isWritable bool
}

func (a *array) indexShape() shape { return unsignedShape(max(num.Of(int64(a.size-1)).BitLen(), 1)) }

func (u *unit) declareArray(name string, size int, element shape) *array {
	a := &array{size: size, element: element}
	// Inside the record, a field would hide a type of its name.
	for a.subtype == "" || !u.fieldNames.take(a.subtype, nil) {
		a.subtype = u.names.claim(name + "_t")
	}
	u.types.Linef("type %s is array (0 to %d) of %v;", a.subtype, size-1, element)
	return a
}

// arrayRegister adds an array to the record under a name from fieldNames, and returns its next value.
func (u *unit) arrayRegister(name string, size int, element shape, description string) (*array, string) {
	a := u.declareArray(name, size, element)
	u.arrayBits += size * element.bits
	return a, u.addField(name, a.subtype, "(others => "+element.zero()+")", description)
}

// read returns an element at an index that is not constant. Its function has no
// variable: to assign to a part of one, GHDL 2.0 copies all multiplexers behind
// it, which multiplies the netlist with each slot.
func (u *unit) read(a *array, name string, index vector) vector {
	if !a.isReadable {
		a.isReadable = true
		u.types.Linef(`
-- A tree of multiplexers, which has a value for any index. It chooses among 2 ** level elements from first on.
function element(table : %[1]s; index : %[2]v; level : natural := %[4]d; first : natural := 0) return %[3]s is
begin
  if level = 0 then
    return table(first);
  elsif first + 2 ** (level - 1) > table'high then
    return element(table, index, level - 1, first);
  elsif index(level - 1) = '1' then
    return element(table, index, level - 1, first + 2 ** (level - 1));
  else
    return element(table, index, level - 1, first);
  end if;
end function;
`, a.subtype, a.indexShape(), a.element.mark(), a.indexShape().bits)
	}
	return vector{term: call("element", name, index.text), shape: a.element}
}

// write stores an element.
func (u *unit) write(w *code.Writer, a *array, name string, index vector, value string) {
	if !a.isWritable {
		a.isWritable = true
		u.types.Linef(`
function updated(table : %[1]s; index : %[2]v; value : %[3]v) return %[1]s is
  variable result : %[1]s;
begin
  for i in table'range loop
    result(i) := %[4]s;
  end loop;
  return result;
end function;
`, a.subtype, a.indexShape(), a.element, u.helper("choose", "index = i", "value", "table(i)").text)
	}
	w.Linef("%s := updated(%[1]s, %s, %s);", name, index.text, value)
}

// declareTable declares an array that no rule writes, filled up so that any index is inside it.
func (u *unit) declareTable(v *ir.Var, element shape, values func(i int) num.Int) (*array, string) {
	name := u.names.claim(v.Name)
	a := u.declareArray(name, 1<<(&array{size: v.Size}).indexShape().bits, element)
	literals := make([]string, a.size)
	for i := range literals {
		literals[i] = element.literal(values(min(i, v.Size-1)))
	}
	describe(u.types, v.Description)
	u.types.Block(fmt.Sprintf("constant %s : %s := (", name, a.subtype), ");", func() {
		perLine := max(lineWidth*3/4/(len(literals[0])+2), 1)
		perLine = 1 << (num.Of(int64(perLine)).BitLen() - 1)
		for len(literals) > perLine {
			u.types.Line(strings.Join(literals[:perLine], ", ") + ",")
			literals = literals[perLine:]
		}
		u.types.Line(strings.Join(literals, ", "))
	})
	u.types.Blank()
	return a, name
}
