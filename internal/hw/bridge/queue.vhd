library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.{{.Package}}.all;

-- A queue of 2 ** index_bits entries. An entry shows at the head two cycles
-- after its push, which lets the entries be in block RAM.
entity {{.Queue}} is
  generic (
    entry_bits : positive;
    index_bits : natural
  );
  port (
    clk      : in  std_logic;
    rst      : in  std_logic;
    push     : in  std_logic;
    entry    : in  std_logic_vector(entry_bits - 1 downto 0);
    refuses  : out std_logic; -- a push, being full
    is_empty : out std_logic;
    peak     : out std_logic_vector(index_bits downto 0);
    has_head : out std_logic;
    head     : out std_logic_vector(entry_bits - 1 downto 0);
    pop      : in  std_logic
  );
end entity;

architecture rtl of {{.Queue}} is

  subtype entry_t is std_logic_vector(entry_bits - 1 downto 0);
  subtype count_t is unsigned(index_bits downto 0);

  signal pushed, popped, most : count_t := (others => '0');
  signal readable             : count_t := (others => '0'); -- pushed, one cycle later
  signal oldest               : entry_t := (others => '0');

  signal fill, next_popped : count_t;
  signal takes, shows      : std_logic;

begin

  fill        <= pushed - popped;
  takes       <= push and not fill(index_bits);
  shows       <= to_logic(readable /= popped);
  next_popped <= popped + 1 when pop = '1' and shows = '1' else popped;

  refuses  <= push and fill(index_bits);
  is_empty <= to_logic(pushed = popped);
  peak     <= std_logic_vector(most);
  has_head <= shows;
  head     <= oldest;

  count : process (clk)
  begin
    if rising_edge(clk) then
      if takes = '1' then
        pushed <= pushed + 1;
      end if;
      readable <= pushed;
      popped   <= next_popped;
      if fill > most then
        most <= fill;
      end if;
      if rst = '1' then
        pushed   <= (others => '0');
        readable <= (others => '0');
        popped   <= (others => '0');
        most     <= (others => '0');
      end if;
    end if;
  end process;

  single : if index_bits = 0 generate
    keep : process (clk)
    begin
      if rising_edge(clk) then
        if takes = '1' then
          oldest <= entry;
        end if;
      end if;
    end process;
  end generate;

  several : if index_bits > 0 generate
    type memory_t is array (natural range 0 to 2 ** index_bits - 1) of entry_t;
    signal memory : memory_t := (others => (others => '0'));
  begin
    keep : process (clk)
    begin
      if rising_edge(clk) then
        if takes = '1' then
          memory(to_integer(pushed(index_bits - 1 downto 0))) <= entry;
        end if;
        oldest <= memory(to_integer(next_popped(index_bits - 1 downto 0)));
        -- An entry that is being written is not readable yet, so the RAM needs no bypass.
        if takes = '1' and pushed(index_bits - 1 downto 0) = next_popped(index_bits - 1 downto 0) then
          oldest <= (others => dont_care);
        end if;
      end if;
    end process;
  end generate;

end architecture;
