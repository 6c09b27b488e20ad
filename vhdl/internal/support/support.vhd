-- The subprograms of a design's package. A line that starts with "--#" names
-- one, with those that it needs. Only what the design uses is written out.

--# to_logic
function to_logic(condition : boolean) return std_logic is
begin
  if condition then
    return '1';
  end if;
  return '0';
end function;

--# to_vector
function to_vector(value : std_logic) return unsigned is
  variable result : unsigned(0 downto 0);
begin
  result(0) := value;
  return result;
end function;

--# extend
-- As resize, which GHDL 2.0 synthesizes wrongly past 32 bits if it can tell that the value is a negative constant.
function extend(value : signed; bits : positive) return signed is
begin
  return resize(not (not value), bits);
end function;

--# copy_of
-- Costs no logic. Without it, GHDL may change a multiplexer that two variables hold, and GHDL 2.0 takes
-- exponential time to search those behind a port for latches.
function copy_of(value : std_logic) return std_logic is
begin
  return not (not value);
end function;

function copy_of(value : unsigned) return unsigned is
begin
  return not (not value);
end function;

function copy_of(value : signed) return signed is
begin
  return not (not value);
end function;

function copy_of(value : std_logic_vector) return std_logic_vector is
begin
  return not (not value);
end function;

--# choose
function choose(condition : boolean; yes, no : std_logic) return std_logic is
begin
  if condition then
    return yes;
  end if;
  return no;
end function;

function choose(condition : boolean; yes, no : unsigned) return unsigned is
begin
  if condition then
    return yes;
  end if;
  return no;
end function;

function choose(condition : boolean; yes, no : signed) return signed is
begin
  if condition then
    return yes;
  end if;
  return no;
end function;

function choose(condition : boolean; yes, no : std_logic_vector) return std_logic_vector is
begin
  if condition then
    return yes;
  end if;
  return no;
end function;

--# smaller choose
function smaller(a, b : unsigned) return unsigned is
begin
  return choose(a < b, a, b);
end function;

function smaller(a, b : signed) return signed is
begin
  return choose(a < b, a, b);
end function;

--# larger choose
function larger(a, b : unsigned) return unsigned is
begin
  return choose(a < b, b, a);
end function;

function larger(a, b : signed) return signed is
begin
  return choose(a < b, b, a);
end function;

--# magnitude choose
function magnitude(value : signed) return unsigned is
begin
  return choose(value(value'left) = '1', (not unsigned(value)) + 1, unsigned(value));
end function;

--# split_product choose extend
-- GHDL 2.0 hands Yosys a signed product as an unsigned one of extended operands, which takes several DSP blocks.
-- So there alone a * b is unsigned_part - sign_rows, which has the same value.
function splits_products return boolean is
begin
  return to_integer(resize(signed'("1101"), 2)) /= -1; -- only its synthesis loses this sign
end function;

-- A slice, since GHDL 2.0 can crash where resize drops a set bit of a constant.
function below_sign(value : signed) return unsigned is
  variable bits : unsigned(value'length - 1 downto 0);
begin
  bits := unsigned(value);
  return bits(value'length - 2 downto 0);
end function;

function unsigned_part(a, b : signed; bits : positive) return unsigned is
begin
  return resize(below_sign(a) * below_sign(b), bits);
end function;

function sign_rows(a, b : signed; bits : positive) return unsigned is
  variable row_of_a : unsigned(a'length - 2 downto 0);
  variable row_of_b : signed(b'length - 1 downto 0);
begin
  row_of_a := choose(b(b'left) = '1', below_sign(a), (row_of_a'range => '0'));
  row_of_b := choose(a(a'left) = '1', b, (row_of_b'range => '0'));
  return shift_left(resize(row_of_a, bits), b'length - 1) + shift_left(unsigned(extend(row_of_b, bits)), a'length - 1);
end function;

--# signed_product split_product
function signed_product(a, b : signed) return signed is
  constant bits : positive := a'length + b'length;
begin
  if splits_products then
    return signed(unsigned_part(a, b, bits) - sign_rows(a, b, bits));
  end if;
  return a * b;
end function;

--# plus_product split_product
-- The addend is at least as wide as the product. The last addition is one that a DSP block can take.
function plus_product(addend, a, b : signed) return signed is
  constant bits : positive := addend'length;
begin
  if splits_products then
    return signed(unsigned(addend) - sign_rows(a, b, bits) + unsigned_part(a, b, bits));
  end if;
  return addend + a * b;
end function;

--# quotient magnitude
-- The operands have one width. With a divisor of 0 the result is never used.
function quotient(a, b : unsigned) return unsigned is
begin
  if in_simulation and b = 0 then
    return a;
  end if;
  return a / b;
end function;

-- GHDL 2.0 would synthesize a signed division as an unsigned one.
function quotient(a, b : signed) return signed is
  variable size : unsigned(a'length - 1 downto 0);
begin
  size := quotient(magnitude(a), magnitude(b));
  return signed(choose(a(a'left) /= b(b'left), (not size) + 1, size));
end function;

--# remainder magnitude
-- The operands have one width. With a divisor of 0 the result is never used.
function remainder(a, b : unsigned) return unsigned is
begin
  if in_simulation and b = 0 then
    return a;
  end if;
  return a rem b;
end function;

function remainder(a, b : signed) return signed is
  variable size : unsigned(a'length - 1 downto 0);
begin
  size := remainder(magnitude(a), magnitude(b));
  return signed(choose(a(a'left) = '1', (not size) + 1, size));
end function;

--# shift_down
-- As shift_right, which GHDL 2.0 synthesizes without the sign.
function shift_down(value : signed; count : natural) return signed is
  variable signs : unsigned(value'length - 1 downto 0);
begin
  signs := (others => value(value'left));
  return signed(shift_right(unsigned(value) xor signs, count) xor signs);
end function;

--# shift_count
-- Counts from 127 up all have the same effect.
function shift_count(count : unsigned) return natural is
begin
  if shift_right(count, 7) /= 0 then
    return 127;
  end if;
  return to_integer(resize(count, 7));
end function;

--# bit_at
function bit_at(value : unsigned; index : natural) return std_logic is
  variable shifted : unsigned(value'length - 1 downto 0);
begin
  shifted := shift_right(value, index);
  return shifted(0);
end function;

--# dont_care
-- A value that is never used. Synthesis may choose it; simulation stays free of metavalues.
function dont_care return std_logic is
begin
  if in_simulation then
    return '0';
  end if;
  return '-';
end function;

--# decimal
function decimal(value : unsigned) return string is
begin
  if value < 10 then
    return integer'image(to_integer(value));
  end if;
  return decimal(value / 10) & decimal(value rem 10);
end function;

--# report_last
-- Lets the other processes see the clock's edge first, so that a testbench takes the events from before a fault.
procedure report_last(message : string; level : severity_level) is
begin
  wait for 0 ns;
  assert false report message severity level;
end procedure;

--# opaque
-- The value itself, but GHDL 2.0 no longer computes with it as a constant, which it may do wrongly. It does not
-- look into a variable that is assigned bit by bit, if it has an argument that it cannot know.
function opaque(value : unsigned; unknown : std_logic) return unsigned is
  variable bits : unsigned(value'length downto 0);
  alias source : unsigned(value'length - 1 downto 0) is value;
begin
  for i in source'reverse_range loop -- from an end, or GHDL may lose a bit
    bits(i) := source(i);
  end loop;
  return bits(source'range);
end function;

function opaque(value : signed; unknown : std_logic) return signed is
begin
  return signed(opaque(unsigned(value), unknown));
end function;

function opaque(value : std_logic_vector; unknown : std_logic) return std_logic_vector is
begin
  return std_logic_vector(opaque(unsigned(value), unknown));
end function;

function opaque(value, unknown : std_logic) return std_logic is
  variable bits : unsigned(1 downto 0);
begin
  bits(0) := value;
  return bits(0);
end function;

--# defined
-- Costs no logic. In a simulation it is 0 in place of a metavalue, which the data of a port may have between events.
function defined(value : std_logic) return std_logic is
begin
  if in_simulation then
    return to_stdulogic(to_bit(value));
  end if;
  return value;
end function;

function defined(value : std_logic_vector) return std_logic_vector is
begin
  if in_simulation then
    return to_stdlogicvector(to_bitvector(value));
  end if;
  return value;
end function;

function defined(value : unsigned) return unsigned is
begin
  return unsigned(defined(std_logic_vector(value)));
end function;

function defined(value : signed) return signed is
begin
  return signed(defined(std_logic_vector(value)));
end function;
