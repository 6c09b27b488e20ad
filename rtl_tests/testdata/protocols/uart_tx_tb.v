// Receives all 256 bytes from an 8N1 transmitter at 115200 baud. The receiver has no clock: it times each
// frame from its falling edge, and wants every bit steady through the middle 80% of its nominal time.
`timescale 1ns / 1ps
module uart_tx_tb;
  localparam real CYCLE = 1e9 / 12e6, BIT = 1e9 / 115200;

  reg clk = 0, rst = 1, send = 0;
  reg [7:0] data;
  wire tx, done;
  uart_tx dut(.clk(clk), .rst(rst), .send_valid(send), .send_data(data), .tx(tx), .done_valid(done));
  always #(CYCLE / 2) clk = !clk;

  task fail(input [8*40:1] what);
    begin
      $display("byte %0d: %0s", got, what);
      $finish;
    end
  endtask

  // Most bytes go in the cycle of done, and some after a pause.
  integer sent;
  initial begin
    repeat (2) @(negedge clk);
    rst = 0;
    repeat (20) @(negedge clk);
    for (sent = 0; sent < 256; sent = sent + 1) begin
      {send, data} = {1'b1, sent[7:0]};
      @(negedge clk) {send, data} = {1'b0, ~data};
      while (done !== 1) @(negedge clk);
      if (sent % 16 == 0) repeat (1 + sent / 2) @(negedge clk);
    end
    #(2 * BIT) if (got != 256) fail("no frame");
    $display("256 bytes");
    $finish;
  end
  initial #(256 * 11 * BIT) fail("too slow");

  integer got = 0, i;
  reg [9:0] frame;
  reg steady = 0;
  always @(tx) if (steady) fail("an edge inside a bit");
  initial begin
    @(negedge rst) if (tx !== 1) fail("the idle line is not high");
    forever begin
      @(negedge tx);
      for (i = 0; i < 10; i = i + 1) begin
        #((i == 0 ? 0.1 : 0.2) * BIT) {steady, frame[i]} = {1'b1, tx};
        #(0.8 * BIT) steady = 0;
      end
      if (frame !== {1'b1, got[7:0], 1'b0}) fail("a wrong frame");
      got = got + 1;
    end
  end
endmodule
