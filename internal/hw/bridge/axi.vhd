library ieee;
use ieee.std_logic_1164.all;

-- An AXI4-Lite slave for whole words. It answers SLVERR to an access that no
-- register takes, and to a write with only some of its strobes.
entity {{.Slave}} is
  port (
    clk           : in  std_logic;
    rst           : in  std_logic;
{{- range .Bus}}
    {{printf "%-13s" .Name}} : {{.Mode}} {{.Type}};
{{- end}}
    writes        : out std_logic;
    write_index   : out std_logic_vector({{.AddressBits}} - 3 downto 0);
    write_word    : out std_logic_vector(31 downto 0);
    can_write     : in  std_logic;
    read_word     : in  std_logic_vector(31 downto 0);
    can_read      : in  std_logic
  );
end entity;

architecture rtl of {{.Slave}} is

  signal has_address, has_word     : std_logic := '0';
  signal all_strobes, any_strobe   : std_logic := '0';
  signal index                     : std_logic_vector(write_index'range) := (others => '0');
  signal word, answer              : std_logic_vector(31 downto 0) := (others => '0');
  signal write_ends, read_ends     : std_logic := '0';
  signal write_failed, read_failed : std_logic := '0';
  signal write_is_due              : std_logic;

begin

  s_axi_awready <= not (has_address or rst);
  s_axi_wready  <= not (has_word or rst);
  s_axi_bvalid  <= write_ends and not rst;
  s_axi_bresp   <= write_failed & '0';

  write_is_due <= has_address and has_word and not write_ends;
  writes       <= write_is_due and all_strobes;
  write_index  <= index;
  write_word   <= word;

  -- The address and the word are each kept until the other has come.
  take_write : process (clk)
  begin
    if rising_edge(clk) then
      if has_address = '0' then
        has_address <= s_axi_awvalid;
        index       <= s_axi_awaddr(s_axi_awaddr'high downto 2);
      end if;
      if has_word = '0' then
        has_word    <= s_axi_wvalid;
        word        <= s_axi_wdata;
        all_strobes <= s_axi_wstrb(0) and s_axi_wstrb(1) and s_axi_wstrb(2) and s_axi_wstrb(3);
        any_strobe  <= s_axi_wstrb(0) or s_axi_wstrb(1) or s_axi_wstrb(2) or s_axi_wstrb(3);
      end if;
      if write_is_due = '1' then
        has_address  <= '0';
        has_word     <= '0';
        write_ends   <= '1';
        write_failed <= not can_write or (any_strobe and not all_strobes);
      elsif s_axi_bready = '1' then
        write_ends <= '0';
      end if;
      if rst = '1' then
        has_address <= '0';
        has_word    <= '0';
        write_ends  <= '0';
      end if;
    end if;
  end process;

  s_axi_arready <= not (read_ends or rst);
  s_axi_rvalid  <= read_ends and not rst;
  s_axi_rdata   <= answer;
  s_axi_rresp   <= read_failed & '0';

  take_read : process (clk)
  begin
    if rising_edge(clk) then
      if read_ends = '0' then
        read_ends   <= s_axi_arvalid;
        answer      <= read_word;
        read_failed <= not can_read;
      elsif s_axi_rready = '1' then
        read_ends <= '0';
      end if;
      if rst = '1' then
        read_ends <= '0';
      end if;
    end if;
  end process;

end architecture;
