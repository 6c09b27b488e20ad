library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

-- No RAM can be cleared in one cycle. So each word carries the count of reset
-- cycles at its last write, and one with another count reads as the first
-- value. Each cycle of reset also rewrites one word, so that all are rewritten
-- before the count comes round. This needs the RAM and the count to be 0 at
-- power-up, as in an FPGA; elsewhere, hold the first reset for a cycle per word.
entity {name} is
  generic (
    index_bits : positive;
    value_bits : positive;
    clears     : boolean; -- at reset
    sees_write : boolean  -- a read gets what is written in the same cycle
  );
  port (
    clk         : in  std_logic;
    rst         : in  std_logic;
    first_value : in  unsigned(value_bits - 1 downto 0);
    writes      : in  std_logic;
    write_index : in  unsigned(index_bits - 1 downto 0);
    write_value : in  unsigned(value_bits - 1 downto 0);
    read_index  : in  unsigned(index_bits - 1 downto 0);
    read_value  : out unsigned(value_bits - 1 downto 0) -- one cycle later
      -- pragma translate_off
      := (others => '0')
      -- pragma translate_on
  );
end entity;

architecture rtl of {name} is

  subtype index_t is unsigned(index_bits - 1 downto 0);
  subtype word_t is unsigned(index_bits + value_bits - 1 downto 0);
  type words_t is array (natural range 0 to 2 ** index_bits - 1) of word_t;

  signal words  : words_t := (others => (others => '0'));
  signal resets : index_t := (others => '0');
  signal found  : word_t
    -- pragma translate_off
    := (others => '0')
    -- pragma translate_on
    ;

  signal scrubs, stores : boolean;
  signal target         : index_t;
  signal word           : word_t;

begin

  scrubs <= clears and rst = '1';
  stores <= scrubs or writes = '1';
  target <= resets when scrubs else write_index;
  word   <= resets & first_value when scrubs else resets & write_value;

  store : process (clk)
  begin
    if rising_edge(clk) then
      if scrubs then
        resets <= resets + 1;
      end if;
      if stores then
        words(to_integer(target)) <= word;
      end if;
      found <= words(to_integer(read_index));
      if sees_write and stores and target = read_index then
        found <= word;
      end if;
    end if;
  end process;

  read_value <= first_value when clears and found(found'high downto value_bits) /= resets else found(read_value'range);

end architecture;
