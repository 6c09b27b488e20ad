// Plays the rows of a file on the design, and prints its outputs.
// Its arguments are +stimulus=FILE, +waveform=FILE, and +idle_start=N and +idle_end=N for the bus master.

module harness$;
  timeunit 1ps;
  timeprecision 1ps;

  localparam time half_period = 64'd{{.HalfPeriod}};

  // Bit 0 of each vector is spare, so that none is empty.
  logic clk = 1'b0;
  logic [0:{{.Inputs}}] inputs = 1'b{{.ResetAtPowerUp}} << {{.Inputs}} - 1; // bit 1 is the reset
  wire [0:{{.Outputs}}] outputs;
  wire [0:{{.Pulses}}] pulses = outputs[0:{{.Pulses}}];
  wire [0:{{.Levels}}] levels = {1'b0{{if .Levels}}, outputs[{{.Pulses}} + 1:{{.Pulses}} + {{.Levels}}]{{end}}};
  assign outputs[0] = 1'b0;

  int stride = 1;
  bit lingers = 1'b{{if .Bus}}1{{else}}0{{end}}; // after the last row
{{- range .Pads}}
  wire {{.}};
{{- end}}
{{- range .Bus}}
  {{if .IsOutput}}wire{{else}}logic{{end}} [{{.Bits}} - 1:0] {{.Name}}{{if not .IsOutput}} = '0{{end}};
{{- end}}

  {{.Module}}dut (
    .clk(clk)
{{- range .Ports}},
    {{.}}
{{- end}}
{{- range .Bus}},
    .{{.Name}}({{.Name}})
{{- end}}
  );
{{range .Probes}}
  assign {{.}};
{{- end}}
{{- if .Stride}}
  always @(stride) dut.{{.Stride}} = stride;
{{- end}}

  initial begin : play
    string file;
    logic [0:{{.Inputs}}] bits;
    logic [0:{{.Levels}}] shown;
    int rows, cycles, row;
    int offset; // a stride may end within the next row
    bit is_new;
    if ($value$plusargs("waveform=%s", file)) begin
      $dumpfile(file);
      $dumpvars(0, dut);
    end
    if ($value$plusargs("stimulus=%s", file)) rows = $fopen(file, "r");
    #1; // An edge at time 0 would race with the start of the design's processes.
    while ($fscanf(rows, "%d %b", cycles, bits) == 2) begin
      is_new = 1'b1;
      while (offset < cycles) begin
        // The edge that ends the cycle before. The last cycle has none, so it cannot fault.
        clk = 1'b1;
        if (is_new) inputs <= bits;
        #half_period clk = 1'b0;
{{- if .Outputs}}
        if (pulses !== '0 || levels !== shown || is_new) begin
          shown = levels;
          $display("@ %0d %0d %b", row, offset, outputs[1:{{.Outputs}}]);
        end
{{- end}}
        #half_period offset = offset + stride;
        is_new = 1'b0;
      end
      offset = offset - cycles;
      row = row + 1;
    end
    $display("{{.End}}");
    while (lingers) begin
      clk = 1'b1;
      #half_period clk = 1'b0;
      #half_period;
    end
  end
{{if .Bus}}
{{template "master.sv" .}}
{{- end}}
endmodule
