-- Plays the rows of a file on the design, and prints its outputs.

library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity {{.Name}} is
  generic (
    stimulus : string := "stimulus.txt";
    -- The cycles of each tick, from idle_start up to idle_end, that one cycle of the clock may stand for.
    idle_start, idle_end : natural := 0
  );
end entity;

architecture test of {{.Name}} is

  constant half_period : time := {{.HalfPeriod.Count}} {{.HalfPeriod.Unit}};

  -- Bit 0 of each vector is spare, so that none is empty.
  signal clk     : std_logic := '0';
  signal inputs  : std_logic_vector(0 to {{.Inputs}}) := (1 => '{{.ResetAtPowerUp}}', others => '0'); -- bit 1 is the reset
  signal outputs : std_logic_vector(0 to {{.Outputs}}) := (others => '0');

  subtype pulses is natural range 1 to {{.Pulses}};
  subtype levels is natural range {{.Pulses}} + 1 to {{.Pulses}} + {{.Levels}};

  signal stride  : positive := 1;
  signal lingers : boolean := {{if .Bus}}true{{else}}false{{end}}; -- after the last row
{{- range .Pads}}
  signal {{.}};
{{- end}}
{{- range .Bus}}
  signal {{.Name}} : std_logic{{if not .IsScalar}}_vector({{.Bits}} - 1 downto 0){{end}}
    {{- if not .IsOutput}} := {{if .IsScalar}}'0'{{else}}(others => '0'){{end}}{{end}};
{{- end}}

  type letters_t is array (std_ulogic) of character;
  constant letters : letters_t := "UX01ZWLH-";

begin

  dut : entity work.{{.Entity}}
    port map (
      clk => clk
{{- range .Ports}},
      {{.}}
{{- end}}
{{- range .Bus}},
      {{.Name}} => {{.Name}}
{{- end}}
    );
{{range .Probes}}
  {{.}};
{{- end}}
{{- if .Stride.Name}}
  {{.ProbeScope}}{{.Stride.Name}} <= ieee.numeric_std.to_unsigned(stride, {{.Stride.Bits}});
{{- end}}

  play : process
    constant quiet  : std_logic_vector(pulses) := (others => '0');
    file rows       : std.textio.text;
    variable text   : line;
    variable bits   : bit_vector(1 to inputs'high);
    variable digits : string(1 to outputs'high);
    variable cycles : natural;
    variable row    : natural := 0;
    variable offset : natural := 0; -- a stride may end within the next row
    variable is_new : boolean;
    variable shown  : std_logic_vector(levels);
  begin
    -- Not in the declaration: "ghdl -e" of GHDL 4 and later would open it, before there is one.
    file_open(rows, stimulus, read_mode);
    -- The first edge may come outside a reset, and must not store the 'U' of wires that have yet to settle.
    wait for 2 * half_period;
    while not endfile(rows) loop
      readline(rows, text);
      read(text, cycles);
      read(text, bits);
      deallocate(text);
      is_new := true;
      while offset < cycles loop
        -- The edge that ends the cycle before. The last cycle has none, so it cannot fault.
        clk <= '1';
        if is_new then
          wait for 0 ns;
          inputs(bits'range) <= to_stdlogicvector(bits);
        end if;
        wait for half_period;
        clk <= '0';
        if outputs(pulses) /= quiet or outputs(levels) /= shown or (is_new and outputs'high > 0) then
          shown := outputs(levels);
          for i in digits'range loop
            digits(i) := letters(outputs(i));
          end loop;
          write(text, "@ " & integer'image(row) & " " & integer'image(offset) & " " & digits);
          writeline(output, text);
        end if;
        wait for half_period;
        offset := offset + stride;
        is_new := false;
      end loop;
      offset := offset - cycles;
      row := row + 1;
    end loop;
    write(text, string'("{{.End}}"));
    writeline(output, text);
    while lingers loop
      clk <= '1';
      wait for half_period;
      clk <= '0';
      wait for half_period;
    end loop;
    wait;
  end process;
{{if .Bus}}
{{template "master.vhd" .}}
{{- end}}
end architecture;
