// Holds the slave of axi.yaml against the rules of AXI4-Lite. The macros are the register map.
module axi_tb;
  localparam [1:0] OKAY = 0, SLVERR = 2;

  reg clk = 0, rst = 1;
  reg x_valid = 0;
  reg [63:0] x_data = 0;
  wire y_valid, irq;
  wire [63:0] y_data;
  reg [11:0] awaddr = 0, araddr = 0;
  reg [31:0] wdata = 0;
  reg [3:0] wstrb = 0;
  reg awvalid = 0, wvalid = 0, bready = 0, arvalid = 0, rready = 0;
  wire awready, wready, bvalid, arready, rvalid;
  wire [1:0] bresp, rresp;
  wire [31:0] rdata;

  axi dut(
    .clk(clk), .rst(rst), .x_valid(x_valid), .x_data(x_data), .y_valid(y_valid), .y_data(y_data), .irq(irq),
    .s_axi_awaddr(awaddr), .s_axi_awvalid(awvalid), .s_axi_awready(awready),
    .s_axi_wdata(wdata), .s_axi_wstrb(wstrb), .s_axi_wvalid(wvalid), .s_axi_wready(wready),
    .s_axi_bresp(bresp), .s_axi_bvalid(bvalid), .s_axi_bready(bready),
    .s_axi_araddr(araddr), .s_axi_arvalid(arvalid), .s_axi_arready(arready),
    .s_axi_rdata(rdata), .s_axi_rresp(rresp), .s_axi_rvalid(rvalid), .s_axi_rready(rready));

  always #5 clk = !clk;

  task check(input holds, input [8*60:1] rule);
    if (holds !== 1) begin
      $display("broken at %0t: %0s", $time, rule);
      $finish;
    end
  endtask

  // The rules that hold in every cycle.
  integer addresses = 0, words = 0, write_answers = 0, reads = 0, read_answers = 0, tick = 0, events = 0, event_tick;
  reg b_waited = 0, r_waited = 0;
  reg [1:0] last_bresp, last_rresp;
  reg [31:0] last_rdata;
  reg [63:0] event_value;
  always @(posedge clk) begin
    if (rst) begin
      check(bvalid === 0 && rvalid === 0, "no answer during reset");
      {addresses, words, write_answers, reads, read_answers, b_waited, r_waited} <= 0;
      tick <= 0;
    end else begin
      check(^{awready, wready, bvalid, arready, rvalid, irq} !== 1'bx, "handshakes are 0 or 1");
      check(!b_waited || (bvalid && bresp === last_bresp), "a write's answer stays until it is taken");
      check(!r_waited || (rvalid && rresp === last_rresp && rdata === last_rdata), "a read's answer stays until it is taken");
      check(!bvalid || (write_answers < addresses && write_answers < words), "a write is answered after its address and word");
      check(!rvalid || read_answers < reads, "a read is answered after its address");
      addresses <= addresses + (awvalid && awready);
      words <= words + (wvalid && wready);
      write_answers <= write_answers + (bvalid && bready);
      reads <= reads + (arvalid && arready);
      read_answers <= read_answers + (rvalid && rready);
      {b_waited, last_bresp} <= {bvalid && !bready, bresp};
      {r_waited, last_rresp, last_rdata} <= {rvalid && !rready, rresp, rdata};
      tick <= tick + 1;
      if (y_valid) {events, event_tick, event_value} <= {events + 32'd1, tick, y_data};
    end
  end

  // No output may follow an input without a clock edge between them.
  wire [40:0] outputs = {awready, wready, bvalid, bresp, arready, rvalid, rresp, rdata};
  reg [40:0] before_inputs;
  always @(negedge clk) begin
    before_inputs = outputs;
    #2 check(rst !== rst_before || outputs === before_inputs, "no combinational path through the slave");
  end
  reg rst_before = 1;
  always @(posedge clk) rst_before <= rst;

  // The master changes its signals just after a falling edge.
  task cycles(input integer count);
    repeat (count) begin
      @(negedge clk);
      #1;
    end
  endtask

  task automatic send_address(input [11:0] address, input integer pause);
    begin
      cycles(pause);
      {awvalid, awaddr} = {1'b1, address};
      while (!awready) cycles(1);
      cycles(1);
      {awvalid, awaddr} = {1'b0, ~address};
    end
  endtask

  task automatic send_word(input [31:0] word, input [3:0] strobes, input integer pause);
    begin
      cycles(pause);
      {wvalid, wdata, wstrb} = {1'b1, word, strobes};
      while (!wready) cycles(1);
      cycles(1);
      {wvalid, wdata, wstrb} = {1'b0, ~word, ~strobes};
    end
  endtask

  task automatic take_answer(input [1:0] expected, input integer pause);
    begin
      cycles(pause);
      bready = 1;
      while (!bvalid) cycles(1);
      check(bresp === expected, "the answer to a write");
      cycles(1);
      bready = 0;
    end
  endtask

  task automatic write_with(input [11:0] address, input [31:0] word, input [3:0] strobes, input [1:0] expected, input integer a, w, b);
    fork
      send_address(address, a);
      send_word(word, strobes, w);
      take_answer(expected, b);
    join
  endtask

  task automatic write(input [11:0] address, input [31:0] word);
    write_with(address, word, 4'hF, OKAY, 0, 0, 0);
  endtask

  reg [31:0] word_read;
  task automatic ask(input [11:0] address);
    begin
      {arvalid, araddr} = {1'b1, address};
      while (!arready) cycles(1);
      cycles(1);
      {arvalid, araddr} = {1'b0, ~address};
    end
  endtask

  task automatic take_word(input [1:0] expected, input integer pause);
    begin
      cycles(pause);
      rready = 1;
      while (!rvalid) cycles(1);
      check(rresp === expected && ^rdata !== 1'bx, "the answer to a read");
      word_read = rdata;
      cycles(1);
      rready = 0;
    end
  endtask

  task automatic read_with(input [11:0] address, input [1:0] expected, input integer pause);
    fork
      ask(address);
      take_word(expected, pause);
    join
  endtask

  task automatic expect_word(input [11:0] address, input [31:0] word, input [8*60:1] rule);
    begin
      read_with(address, OKAY, 0);
      check(word_read === word, rule);
    end
  endtask

  // Sends what DATA_LOW and DATA_HIGH hold, and sees it come out in its tick.
  task automatic expect_staged(input [63:0] value, input [8*60:1] rule);
    integer due, earlier;
    begin
      due = tick + 10;
      earlier = events;
      write(`SEND_0, due);
      cycles(12);
      check(events == earlier + 1 && event_tick == due && event_value === value, rule);
    end
  endtask

  task automatic reset;
    begin
      {rst, awvalid, wvalid, arvalid, bready, rready} = 6'b100000;
      cycles(1);
      rst = 0;
      cycles(1);
    end
  endtask

  integer a, w, b, n;
  initial begin
    cycles(2);
    reset;

    // Address and word in either order, with back-pressure on the answer.
    for (a = 0; a < 4; a = a + 1)
      for (w = 0; w < 4; w = w + 1)
        for (b = 0; b < 9; b = b + 4) begin
          n = a * 256 + w * 16 + b;
          write_with(`DATA_LOW, n, 4'hF, OKAY, a, w, b);
          write_with(`DATA_HIGH, ~n, 4'hF, OKAY, w, a, b);
          expect_staged({~n, n}, "a write in any order");
        end

    // A master that waits for one handshake before it starts the other.
    send_address(`DATA_LOW, 0);
    send_word(1, 4'hF, 5);
    take_answer(OKAY, 0);
    send_word(2, 4'hF, 0);
    send_address(`DATA_HIGH, 5);
    take_answer(OKAY, 0);
    expect_staged(64'h2_0000_0001, "one handshake after the other");

    // Further transfers are held up while answers are not taken, and none is lost.
    fork
      begin send_address(`DATA_LOW, 0); send_address(`HASH, 0); send_address(`DATA_HIGH, 0); end
      begin send_word(3, 4'hF, 0); send_word(4, 4'hF, 0); send_word(5, 4'hF, 0); end
      begin take_answer(OKAY, 9); take_answer(SLVERR, 9); take_answer(OKAY, 9); end
      begin ask(`HASH); ask(12'hFFC); ask(`STATUS); end
      begin
        take_word(OKAY, 7);
        check(word_read === `DESIGN_HASH, "the first of three reads");
        take_word(SLVERR, 7);
        take_word(OKAY, 7);
        check(word_read === 0, "the last of three reads");
      end
    join
    expect_staged(64'h5_0000_0003, "three writes at once");

    // The time goes on while its read waits, and the answer must not.
    read_with(`NOW, OKAY, 9);

    // Only a write with all strobes has an effect.
    n = events;
    for (a = 0; a < 15; a = a + 1) begin
      write_with(`DATA_LOW, 32'hFFFF_FFFF, a, a == 0 ? OKAY : SLVERR, 0, 0, 0);
      write_with(`SEND_0, tick + 9, a, a == 0 ? OKAY : SLVERR, 0, 0, 0);
    end
    cycles(12);
    check(events == n, "a partial write sends nothing");
    expect_staged(64'h5_0000_0003, "a partial write changes nothing");

    // Unmapped addresses, also those that differ from a register in one high bit, and the wrong direction.
    for (a = `UNMAPPED; a < 4096; a = a + 4) begin
      write_with(a, 32'hFFFF_FFFF, 4'hF, SLVERR, 0, 0, 0);
      read_with(a, SLVERR, 0);
    end
    read_with(`WAKE, SLVERR, 0);
    write_with(`NOW, 0, 4'hF, SLVERR, 0, 0, 0);
    expect_staged(64'h5_0000_0003, "a refused write changes nothing");
    expect_word(`STATUS, 0, "no flag so far");

    // Reset at each point of a write and a read leaves nothing behind.
    for (n = 0; n < 12; n = n + 1) begin
      {awvalid, awaddr} = {n % 3 != 0, `COMMAND};
      {wvalid, wdata, wstrb} = {n % 3 != 1, 32'd4, 4'hF};
      {arvalid, araddr} = {1'b1, `NOW};
      cycles(1);
      {awvalid, wvalid, arvalid} = 0;
      cycles(n / 3);
      reset;
      expect_word(`SERVED, 0, "a reset forgets the firmware");
      write(`DATA_LOW, n);
      write(`DATA_HIGH, 0);
      expect_word(`STATUS, 0, "no command survives a reset");
      expect_staged(n, "a write after a reset in mid-transfer");
    end

    // A wide value crosses whole, while later ones come in.
    write(`WAKE, tick + 1000);
    cycles(2);
    check(!irq, "no interrupt before the time to wake");
    n = tick;
    {x_valid, x_data} = {1'b1, 64'h1111_1111_2222_2222};
    cycles(1);
    x_valid = 0;
    cycles(2);
    check(irq, "an event interrupts");
    expect_word(`HEAD_TICK, n | 1 << 30, "the event's tick");
    {x_valid, x_data} = {1'b1, 64'h3333_3333_4444_4444};
    expect_word(`HEAD_1, 32'h2222_2222, "the low half");
    expect_word(`HEAD_2, 32'h1111_1111, "the high half");

    // The flags are sticky, and RESTART clears them.
    cycles(20);
    x_valid = 0;
    write(`SEND_0, tick - 5);
    cycles(5);
    expect_word(`STATUS, 3, "late and overflow");
    write(`COMMAND, 2);
    expect_word(`STATUS, 3, "acknowledging keeps the flags");
    expect_word(`LATE_0, 1, "which coupling was late");
    expect_word(`LOST_0, 2, "which coupling lost an event");
    expect_word(`PEAK, 16, "a full queue");
    expect_word(`SERVED, 1, "a firmware has been here");
    write(`COMMAND, 8);
    expect_word(`STATUS, 0, "a restart clears the flags");
    read_with(`NOW, OKAY, 0);
    check(word_read < 8, "a restart clears the time and the queue");
    expect_word(`SERVED, 0, "a restart forgets the firmware");

    $display("all rules hold");
    $finish;
  end

  initial begin
    #1_000_000 check(0, "every transfer ends");
  end
endmodule
