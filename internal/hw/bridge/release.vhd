library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.{{.Package}}.all;

-- Holds the firmware's events for one coupling, and releases each in the first
-- cycle of its tick. One that is late is flagged as soon as it is the oldest,
-- and goes out in the next tick.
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
    is_ahead  : in  std_logic; -- '0' while next_tick still names the tick that is running
    push      : in  std_logic;
    due       : in  std_logic_vector({{.StampBits}} - 1 downto 0);
    value     : in  std_logic_vector(data_bits - 1 downto 0);
    refuses   : out std_logic;
    is_late   : out std_logic; -- for one cycle an event
    peak      : out std_logic_vector(index_bits downto 0);
    valid     : out std_logic;
    data      : out std_logic_vector(data_bits - 1 downto 0)
  );
end entity;

architecture rtl of {{.Release}} is

  signal entry, head    : std_logic_vector(data_bits + due'length - 1 downto 0);
  signal has_head, goes : std_logic;
  signal is_due, missed : std_logic;
  signal overdue        : unsigned(due'range);

  signal released, was_late : std_logic := '0';
  signal flagged            : std_logic := '0'; -- the oldest event has been reported as late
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
  is_due  <= has_head and not overdue(overdue'high);
  goes    <= is_due and tick_end;
  missed  <= is_due and not (is_ahead and to_logic(std_logic_vector(next_tick) = head(due'range)));

  store : process (clk)
  begin
    if rising_edge(clk) then
      released <= goes and not rst;
      was_late <= missed and not flagged and not rst;
      flagged  <= missed and not tick_end;
      kept     <= head(head'high downto due'length);
    end if;
  end process;

  valid   <= released;
  data    <= kept;
  is_late <= was_late;

end architecture;
