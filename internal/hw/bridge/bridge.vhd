library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.{{.Package}}.all;

entity {{.Bridge}} is
  port (
    clk           : in  std_logic;
    rst           : in  std_logic;
{{- range .Bus}}
    {{printf "%-13s" .Name}} : {{.Mode}} {{.Type}};
{{- end}}
    irq           : out std_logic;
{{- range $i, $lane := .Lanes}}
    -- To software: {{plain .Channel.Name}}, in microstep {{.Slot}} of the cycle
    {{printf "%-13s" (printf "up_valid_%d" $i)}} : in  std_logic;
{{- if .Data.Bits}}
    {{printf "%-13s" (printf "up_data_%d" $i)}} : in  {{vector .Data.Bits}};
{{- end}}
{{- end}}
{{- range .Queues}}
    -- From software: {{plain .Name}}
    {{printf "%-13s" (printf "down_valid_%d" .Index)}} : out std_logic;
    {{printf "%-13s" (printf "down_data_%d" .Index)}} : out {{vector (dataBits .)}};
{{- end}}
    tick_start    : in  std_logic;
    tick_end      : in  std_logic;
    fault_found   : in  std_logic;
    fault_urgency : in  natural range 0 to {{if .CanFault}}{{.MostUrgent}}{{else}}1{{end}};
    model_rst     : out std_logic;
{{- if .Watchdog}}
    bitten        : out std_logic;
{{- end}}
    halted        : out std_logic
  );
end entity;

architecture rtl of {{.Bridge}} is

  subtype word_t is std_logic_vector(31 downto 0);
  subtype index_t is std_logic_vector({{.AddressBits}} - 3 downto 0);
  subtype stamp_t is unsigned({{.StampBits}} - 1 downto 0);

  constant design_hash : word_t := x"{{printf "%08X" .Hash}}";
  constant busy_cycles : positive := {{.BusyCycles}}; -- of a tick: those that run microsteps
{{range .Registers}}
  constant {{printf "%-14s" (index_of .Name)}} : index_t := "{{$.IndexBits .}}"; -- at 16#{{printf "%03X" .Offset}}#
{{- end}}
{{range $i, $c := .Commands}}
  constant {{printf "%-14s" (printf "do_%s" (lower .Name))}} : natural := {{$i}};
{{- end}}

  -- Fills a word up with zeros.
  function as_word(value : std_logic_vector) return word_t is
  begin
    return std_logic_vector(resize(unsigned(value), 32));
  end function;

  function any(value : std_logic_vector) return std_logic is
    constant none : std_logic_vector(value'range) := (others => '0');
  begin
    return to_logic(value /= none);
  end function;

  signal writes, can_write, can_read : std_logic;
  signal write_index, read_index     : index_t;
  signal write_word, read_word       : word_t;
  signal command                     : std_logic_vector({{len .Commands}} - 1 downto 0);

  signal restarts, faulted, stopped : std_logic := '0';
  signal served                     : std_logic := '0';
  signal clears, halts              : std_logic;

  signal now, wake           : stamp_t := (others => '0');
  signal next_now, overdue   : stamp_t;
  signal next_cycle          : natural range 0 to busy_cycles := 0;
  signal cycle               : natural range 0 to busy_cycles;
  signal fault_cycle         : natural range 0 to busy_cycles := 0;
  signal fault_place         : natural range 0 to {{if .CanFault}}{{.MostUrgent}}{{else}}1{{end}} := 0;
  signal data_low, data_high : word_t := (others => '0');

  signal alert, stale, interrupt : std_logic := '0';
  signal status                  : std_logic_vector({{len .StatusFlags}} - 1 downto 0);
  signal news                    : std_logic;
{{- if .Watchdog}}

  signal sets_wake, bites, has_bitten : std_logic;
{{- end}}

  -- A bit for each coupling, by its number, and a spare one that keeps the vectors from being empty.
  signal late     : std_logic_vector({{len .Down}} downto 0) := (others => '0');
  signal lost     : std_logic_vector({{len .Couplings}} downto 0) := (others => '0');
  signal new_late : std_logic_vector(late'range);
  signal new_lost : std_logic_vector(lost'range);

  signal is_empty, has_head : std_logic;
{{- if .Lanes}}
  signal push, refuses      : std_logic;
  signal entry, head        : {{vector .EntryBits}};
  signal peak               : {{vector (countBits .Depth)}};
{{- end}}
{{- if .Queues}}

  signal staged       : std_logic_vector(63 downto 0);
  signal tick_follows : std_logic;
  signal is_ahead     : std_logic;
{{- end}}
{{- range .Queues}}
  signal send_{{.Index}} : std_logic;
  signal peak_{{.Index}} : {{vector (countBits .Capacity)}};
{{- end}}

begin

  u_bus : entity work.{{.Slave}}
    port map (
      clk           => clk,
      rst           => rst,
{{- range .Bus}}
      {{printf "%-13s" .Name}} => {{.Name}},
{{- end}}
      writes        => writes,
      write_index   => write_index,
      write_word    => write_word,
      can_write     => can_write,
      read_word     => read_word,
      can_read      => can_read
    );

  can_write <= to_logic({{.IsOneOf "write_index" true}});
  can_read <= to_logic({{.IsOneOf "read_index" false}});

  read_index <= s_axi_araddr(s_axi_araddr'high downto 2);
  read_word <=
{{- range .Readings}}
    {{.Value}} when read_index = {{index_of .Name}} else
{{- end}}
    (others => '0');

  command <= write_word(command'range) when writes = '1' and write_index = at_command else (others => '0');
  clears <= rst or restarts;
  halts <= faulted or stopped;
  model_rst <= clears;
  halted <= halts;
  irq <= interrupt;

  -- A tick counts as ended once its microsteps are over, so the firmware can use the rest of it.
  cycle <= 0 when tick_start = '1' else next_cycle;
  next_now <= now + 1 when faulted = '1' or (stopped = '0' and cycle = busy_cycles - 1) else now;

  -- The difference wraps with the stamps, and is negative before the time to wake.
  overdue <= now - wake;
  status <= {{if .Watchdog}}has_bitten & {{end}}stopped & faulted & stale & any(lost) & any(late);
  news <= any(new_late) or any(new_lost){{if .Watchdog}} or bites{{end}};
  new_late(new_late'high) <= '0';
  new_lost(new_lost'high) <= '0';

  store : process (clk)
  begin
    if rising_edge(clk) then
      restarts <= command(do_restart) and not rst;
      interrupt <= (alert or not is_empty or not overdue(overdue'high)) and not stopped;
      late <= late or new_late;
      lost <= lost or new_lost;
      alert <= news or (alert and not command(do_acknowledge));
      stopped <= stopped or command(do_stop);
      served <= served or writes;
      if cycle < busy_cycles then
        next_cycle <= cycle + 1;
      end if;

      if halts = '0' and fault_found = '1' then
        faulted <= '1';
        alert <= '1';
        fault_cycle <= cycle;
        fault_place <= fault_urgency;
      elsif halts = '0' then
        now <= next_now;
      end if;
      if stale = '0' and overdue(overdue'high) = '0' and overdue(overdue'high - 1) = '1' then
        stale <= '1';
        alert <= '1';
      end if;

      if writes = '1' and write_index = at_wake then
        wake <= unsigned(write_word(wake'range));
      end if;
      if writes = '1' and write_index = at_data_low then
        data_low <= write_word;
      end if;
      if writes = '1' and write_index = at_data_high then
        data_high <= write_word;
      end if;

      if clears = '1' then
        now <= (others => '0');
        wake <= (others => '0');
        late <= (others => '0');
        lost <= (others => '0');
        alert <= '0';
        stale <= '0';
        faulted <= '0';
        stopped <= '0';
        served <= '0';
        interrupt <= '0';
      end if;
    end if;
  end process;
{{if .Lanes}}
  -- The events of one cycle go into software as one record.
  push <= ({{.AnyLane -1}}) and not halts;
  entry <= {{.Entry}};
{{- range $i, $c := .Up}}
  new_lost({{add (len $.Down) $i}}) <= refuses and ({{$.AnyLane $i}});
{{- end}}

  u_up : entity work.{{.Queue}}
    generic map (entry_bits => {{.EntryBits}}, index_bits => {{add (countBits .Depth) -1}})
    port map (
      clk      => clk,
      rst      => clears,
      push     => push,
      entry    => entry,
      refuses  => refuses,
      is_empty => is_empty,
      peak     => peak,
      has_head => has_head,
      head     => head,
      pop      => command(do_pop)
    );
{{- else}}
  -- No event can cross into software.
  is_empty <= '1';
  has_head <= '0';
{{- range $i, $c := .Up}}
  new_lost({{add (len $.Down) $i}}) <= '0';
{{- end}}
{{- end}}
{{- if .Queues}}

  -- A value waits here until the write to SEND takes all of it at once.
  staged <= data_high & data_low;

  -- Once halted, the queues go on giving up what is overdue, so that it is still flagged as late.
  tick_follows <= tick_end or halts;
{{- if eq .BusyCycles 1}}{{/* Verilator 5.006 takes the netlist of cycle >= 0 for false */}}
  is_ahead <= '1';
{{- else}}
  is_ahead <= to_logic(cycle >= busy_cycles - 1) or halts;
{{- end}}
{{- end}}
{{- range .Queues}}

  -- From software: {{plain .Name}}
  send_{{.Index}} <= writes and to_logic(write_index = {{index_of .Send.Name}});

  u_down_{{.Index}} : entity work.{{$.Release}}
    generic map (data_bits => {{dataBits .}}, index_bits => {{add (countBits .Capacity) -1}})
    port map (
      clk       => clk,
      rst       => clears,
      tick_end  => tick_follows,
      next_tick => next_now,
      is_ahead  => is_ahead,
      push      => send_{{.Index}},
      due       => write_word(stamp_t'range),
      value     => staged({{add (dataBits .) -1}} downto 0),
      refuses   => new_lost({{.Index}}),
      is_late   => new_late({{.Index}}),
      peak      => peak_{{.Index}},
      valid     => down_valid_{{.Index}},
      data      => down_data_{{.Index}}
    );
{{- end}}
{{- if .Watchdog}}

  sets_wake <= writes and to_logic(write_index = at_wake);
  bitten <= has_bitten;

  u_watchdog : entity work.{{.Guard}}
    port map (
      clk       => clk,
      rst       => clears,
      tick_end  => tick_end,
      halts     => halts,
      overdue   => overdue,
      sets_wake => sets_wake,
{{- if .Lanes}}
      now       => now,
      has_head  => has_head,
      head_tick => head(stamp_t'range),
{{- end}}
      bites     => bites,
      bitten    => has_bitten
    );
{{- end}}

end architecture;
