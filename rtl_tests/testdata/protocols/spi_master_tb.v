// An SPI device in mode MODE, for at most 1 MHz, that exchanges all 256 bytes in each direction. It has no
// clock but sclk. Its output is wrong from the edge that shifts it until shortly before the one that samples it.
`timescale 1ns / 1ps
module spi_master_tb;
  localparam real CYCLE = 1e9 / 12e6, HALF = 499.9, OUTPUT_DELAY = 400;
  localparam CPOL = `MODE / 2, CPHA = `MODE % 2;

  reg clk = 0, rst = 1, send = 0, miso = 0;
  reg [7:0] data;
  wire sclk, mosi, cs_n, received, done;
  wire [7:0] answer;
  spi_master dut(.clk(clk), .rst(rst), .send_valid(send), .send_data(data), .miso(miso), .sclk(sclk), .mosi(mosi),
                 .cs_n(cs_n), .received_valid(received), .received_data(answer), .done_valid(done));
  always #(CYCLE / 2) clk = !clk;

  task fail(input [8*40:1] what);
    begin
      $display("byte %0d: %0s", bits / 8, what);
      $finish;
    end
  endtask

  // An odd factor gives each value once.
  function [7:0] reply(input integer n);
    reply = 37 * n + 11;
  endfunction

  // The host sends one byte and then three under each chip select, always at the first chance.
  integer sent;
  initial begin
    repeat (3) @(negedge clk);
    rst = 0;
    if (cs_n !== 1 || sclk !== CPOL) fail("the bus is not idle");
    for (sent = 0; sent < 256; sent = sent + 1) begin
      {send, data} = {1'b1, sent[7:0]};
      @(negedge clk) {send, data} = {1'b0, ~data};
      while (received !== 1) @(negedge clk);
      if (answer !== reply(sent)) fail("a wrong value from miso");
      if (sent % 4 == 0 || sent % 4 == 3) while (done !== 1) @(negedge clk);
    end
    #(4 * HALF) if (bits != 8 * 256 || selects != 128 || cs_n !== 1) fail("a wrong count of bits or selects");
    $display("256 bytes");
    $finish;
  end
  initial #(256 * 22 * HALF) fail("too slow");

  integer bits = 0, selects = 0;
  realtime last_edge = 0, last_change = 0, last_sample = 0;
  reg [7:0] taken, given;

  task edge_seen;
    begin
      if ($realtime - last_edge < HALF) fail("two edges are too close");
      last_edge = $realtime;
    end
  endtask

  task shift_out;
    begin
      given = reply(bits / 8) << bits % 8;
      miso <= !given[7];
      miso <= #(OUTPUT_DELAY) given[7];
    end
  endtask

  always @(cs_n) if (!rst) begin
    edge_seen;
    if (sclk !== CPOL || bits % 8 != 0) fail("cs_n changes inside a byte");
    if (!cs_n) selects = selects + 1;
    if (!cs_n && !CPHA) shift_out;
  end

  always @(mosi) if (!rst) begin
    if ($realtime - last_sample < HALF) fail("mosi is not held");
    last_change = $realtime;
  end

  always @(sclk) if (!rst) begin
    edge_seen;
    if (cs_n !== 0) fail("a clock without cs_n");
    if ((sclk != CPOL) == CPHA) shift_out;
    else begin
      if ($realtime - last_change < HALF) fail("mosi is not set up");
      last_sample = $realtime;
      taken = {taken[6:0], mosi};
      if (bits % 8 == 7 && taken !== bits / 8) fail("a wrong value on mosi");
      bits = bits + 1;
    end
  end
endmodule
