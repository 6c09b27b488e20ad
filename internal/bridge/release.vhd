library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.{{.Package}}.all;

-- Holds the firmware's events for one coupling, and releases each in the first
-- cycle of its tick. One that is late goes out in the next tick.
entity {{.Release}} is
  generic (
    data_bits  : positive;
    index_bits : natural
  );
  port (
    clk       : in  std_logic;
    rst       : in  std_logic;
    tick_end  : in  std_logic;
    next_tick : in  unsigned({{.StampBits}} - 1 downto 0);
    push      : in  std_logic;
    due       : in  std_logic_vector({{.StampBits}} - 1 downto 0);
    value     : in  std_logic_vector(data_bits - 1 downto 0);
    refuses   : out std_logic;
    is_late   : out std_logic;
    peak      : out std_logic_vector(index_bits downto 0);
    valid     : out std_logic;
    data      : out std_logic_vector(data_bits - 1 downto 0)
  );
end entity;

architecture rtl of {{.Release}} is

  signal entry, head    : std_logic_vector(data_bits + due'length - 1 downto 0);
  signal has_head, goes : std_logic;
  signal overdue        : unsigned(due'range);

  signal released, was_late : std_logic := '0';
  signal kept               : std_logic_vector(data'range) := (others => '0');

begin

  entry <= value & due;

  u_events : entity work.{{.Queue}}
    generic map (entry_bits => data_bits + due'length, index_bits => index_bits)
    port map (
      clk      => clk,
      rst      => rst,
      push     => push,
      entry    => entry,
      refuses  => refuses,
      is_empty => open,
      peak     => peak,
      has_head => has_head,
      head     => head,
      pop      => goes
    );

  -- The difference wraps with the stamps, and is negative before the event's tick.
  overdue <= next_tick - unsigned(head(due'range));
  goes    <= tick_end and has_head and not overdue(overdue'high);

  store : process (clk)
  begin
    if rising_edge(clk) then
      released <= goes and not rst;
      was_late <= goes and not rst and to_logic(std_logic_vector(next_tick) /= head(due'range));
      kept     <= head(head'high downto due'length);
    end if;
  end process;

  valid   <= released;
  data    <= kept;
  is_late <= was_late;

end architecture;
