// Sends all 256 bytes to an 8N1 receiver, with no pause, at 115200 baud plus PERCENT. The sender has no
// clock. Noise and a break come first.
`timescale 1ns / 1ps
module uart_rx_tb;
  localparam real CYCLE = 1e9 / 12e6, BIT = 1e9 / (115200 * (1 + `PERCENT / 100.0));

  reg clk = 0, rst = 1, rx = 1;
  wire received, frame_error;
  wire [7:0] data;
  uart_rx dut(.clk(clk), .rst(rst), .rx(rx), .received_valid(received), .received_data(data), .frame_error_valid(frame_error));
  always #(CYCLE / 2) clk = !clk;

  task fail(input [8*40:1] what);
    begin
      $display("byte %0d: %0s", got, what);
      $finish;
    end
  endtask

  task hold(input level, input real bits);
    begin
      rx = level;
      #(bits * BIT);
    end
  endtask

  integer sent, i;
  initial begin
    repeat (3) @(negedge clk);
    rst = 0;
    hold(1, 1);
    for (i = 0; i < 5; i = i + 1) begin
      hold(0, 0.02 + 0.1 * i);
      hold(1, 1);
    end
    hold(1, 10);
    if (got != 0 || errors != 0) fail("noise has started a frame");
    hold(0, 25);
    hold(1, 1);
    if (got != 0 || errors != 1) fail("a break is not one frame error");

    for (sent = 0; sent < 256; sent = sent + 1) begin
      hold(0, 1);
      for (i = 0; i < 8; i = i + 1) hold(sent[i], 1);
      hold(1, 1);
    end
    hold(1, 12);
    if (got != 256 || errors != 1) fail("a frame is lost or added");
    $display("256 bytes");
    $finish;
  end

  integer got = 0, errors = 0;
  always @(posedge clk) begin
    if (!rst && frame_error !== 0) errors = errors + 1;
    if (!rst && received !== 0) begin
      if (data !== got[7:0]) fail("a wrong value");
      got = got + 1;
    end
  end
endmodule
