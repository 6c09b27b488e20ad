// Runs the design of reset.yaml after a reset with clock edges, and again after one that lies between two edges.
module reset_tb;
  localparam CYCLES = 90;
  reg clk = 0, in_reset = 1;
  wire count_valid, sample_valid, late_valid;
  wire [7:0] count;
  wire [15:0] sample, late;
  wire [2:0] roll;
  restored dut(
    .clk(clk), .rst_n(!in_reset), .count_valid(count_valid), .count_data(count), .sample_valid(sample_valid), .sample_data(sample),
    .late_valid(late_valid), .late_data(late), .roll(roll));

  wire [45:0] outputs = {
    count_valid, count & {8{count_valid}}, sample_valid, sample & {16{sample_valid}}, late_valid, late & {16{late_valid}}, roll};
  reg [45:0] first_run [0:CYCLES - 1];
  integer cycle;

  task next_cycle;
    begin
      #1 clk = 1;
      #1 clk = 0;
      #1;
    end
  endtask

  initial begin
    next_cycle;
    in_reset = 0;
    for (cycle = 0; cycle < CYCLES; cycle = cycle + 1) begin
      #1 first_run[cycle] = outputs;
      if (^outputs === 1'bx) $display("unknown outputs in cycle %0d", cycle);
      next_cycle;
    end
    while (roll == 4) next_cycle;

    in_reset = 1;
    #1 if (outputs !== 4) $display("the outputs have waited for the clock");
    in_reset = 0;
    for (cycle = 0; cycle < CYCLES; cycle = cycle + 1) begin
      #1 if (outputs !== first_run[cycle]) $display("the runs differ in cycle %0d", cycle);
      next_cycle;
    end
    $display("done");
  end
endmodule
