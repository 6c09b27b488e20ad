library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.{{.Package}}.all;

-- Bites in the first cycle of tick T + {{.Watchdog.Ticks}} if the firmware has not finished tick T:
-- a record of T is still the oldest, or WAKE still waits for the end of T.
entity {{.Guard}} is
  port (
    clk       : in  std_logic;
    rst       : in  std_logic;
    tick_end  : in  std_logic;
    halts     : in  std_logic;
    overdue   : in  unsigned({{.StampBits}} - 1 downto 0); -- NOW less WAKE
    sets_wake : in  std_logic;
{{- if .Lanes}}
    now       : in  unsigned({{.StampBits}} - 1 downto 0);
    has_head  : in  std_logic;
    head_tick : in  std_logic_vector({{.StampBits}} - 1 downto 0);
{{- end}}
    bites     : out std_logic; -- once, in the cycle before bitten rises
    bitten    : out std_logic
  );
end entity;

architecture rtl of {{.Guard}} is

  -- What counts is the age two cycles before a tick starts, when NOW {{if .NowLag}}is still {{.NowLag}} short of{{else}}already shows{{end}} that tick.
  constant too_old : positive := {{.Watchdog.Ticks}}{{if .NowLag}} - {{.NowLag}}{{end}};
  subtype age_t is unsigned({{.AgeBits}} - 1 downto 0);

  signal is_behind, has_bitten : std_logic := '0';
  signal is_starting           : std_logic := '0'; -- WAKE is as reset left it, and stands for tick 0

  signal wake_age                   : age_t;
  signal is_past, is_far_past       : std_logic;
  signal wake_is_old, record_is_old : std_logic;
  signal expires                    : std_logic;

begin

  -- WAKE holds the count after its tick, so that tick is one older than it shows.
  wake_age    <= overdue(age_t'range);
  is_far_past <= to_logic(overdue(overdue'high - 1 downto age_t'length) /= 0);
  is_past     <= to_logic(wake_age >= too_old) or (to_logic(wake_age = too_old - 1) and not is_starting);
  wake_is_old <= (is_far_past or is_past) and not overdue(overdue'high);
{{if .Lanes}}
  -- The oldest record cannot pass that age without meeting it, so the low bits tell.
  record_is_old <= has_head and to_logic(now(age_t'range) - unsigned(head_tick(age_t'range)) = too_old);
{{- else}}
  record_is_old <= '0';
{{- end}}

  expires <= is_behind and tick_end and not (halts or has_bitten);
  bites   <= expires;
  bitten  <= has_bitten;

  store : process (clk)
  begin
    if rising_edge(clk) then
      is_behind   <= (wake_is_old or record_is_old) and not rst;
      has_bitten  <= (has_bitten or expires) and not rst;
      is_starting <= (is_starting and not sets_wake) or rst;
    end if;
  end process;

end architecture;
