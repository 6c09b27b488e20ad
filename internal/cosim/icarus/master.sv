  // The bus master. It takes the commands of ../ghdl/master.vhd on standard input, and gives the same replies.
  localparam int settling = {{.Settling}};
  localparam int longest_wait = {{.LongestWait}};
  localparam logic [31:0] standard_input = 32'h8000_0000;
  longint idle_start, idle_end; // the cycles of each tick that one cycle of the clock may stand for
  longint phase;                // the cycle of its tick that comes next
  int calm;                     // the cycles since the last transfer, up to settling
  int waited, answered;
  logic [31:0] word;
  logic failed;
  bit sent_address, sent_word, over;

  function automatic longint smaller(input longint a, input longint b);
    return a < b ? a : b;
  endfunction

  // Lets a cycle pass. If the hardware is idle, that one stands for up to most.
  task automatic next_cycle(input int most);
    if (calm == settling && idle_start <= phase && phase < idle_end)
      stride <= smaller(smaller(most, longest_wait), idle_end - phase);
    @(posedge clk);
    phase = (phase + stride) % 64'sd{{.CyclesPerTick}};
    waited = waited + stride;
    calm = smaller(calm + 1, settling);
    stride <= 1;
  endtask

  // What is not valid is driven with its complement, so that taking it shows.
  function automatic logic [32:0] offer(input logic [31:0] value, input bit offers);
    return {offers ? value : ~value, offers};
  endfunction

  task automatic await(input logic valid, input logic ready, input logic refused, input logic [31:0] value);
    if (answered >= 0 && {valid, refused, value} !== {1'b1, failed, word})
      $fatal(1, "the slave has changed an answer that was not taken");
    if (valid && answered < 0) begin
      if (!sent_address || !sent_word) $fatal(1, "the slave has answered too early");
      answered = waited;
      failed = refused;
      word = value;
    end
    if (waited >= 1000) $fatal(1, "the slave does not answer");
    over = valid && ready;
  endtask

  initial begin : master
    byte kind;
    int pause, a, b, c;
    logic [31:0] address;
    if (!$value$plusargs("idle_start=%d", idle_start) || !$value$plusargs("idle_end=%d", idle_end)) idle_end = 0;
    repeat ({{.ResetEdges}}) begin
      do @(posedge clk); while (inputs[1] !== 1'b{{.InReset}});
    end
    while (lingers) begin
      if ($fscanf(standard_input, " %c %d %d %d %d %h %h", kind, pause, a, b, c, address, word) != 7 || kind == "Q") begin
        lingers = 1'b0;
      end else begin
        waited = 0;
        while (waited < pause) next_cycle(pause - waited);
        waited = 0;
        answered = -1;
        failed = 1'b0;
        sent_address = 1'b0;
        sent_word = kind == "R";
        over = kind == "I";
        if (kind == "I") begin
          // The first and the last cycle are looked at by themselves.
          next_cycle(1);
          while (!irq && waited < a) next_cycle(a - waited > 1 ? a - waited - 1 : 1);
          answered = waited;
          word = {31'd0, irq};
        end
        while (!over) begin
          calm = 0;
          {s_axi_araddr, s_axi_arvalid} <= offer(address, kind == "R" && !sent_address);
          {s_axi_awaddr, s_axi_awvalid} <= offer(address, kind == "W" && !sent_address && waited >= a);
          {s_axi_wdata, s_axi_wvalid} <= offer(word, kind == "W" && !sent_word && waited >= b);
          s_axi_wstrb <= 4'b1111;
          s_axi_rready <= kind == "R" && waited >= c;
          s_axi_bready <= kind == "W" && waited >= c;
          next_cycle(1);
          if (kind == "R") await(s_axi_rvalid, s_axi_rready, s_axi_rresp[1], s_axi_rdata);
          else await(s_axi_bvalid, s_axi_bready, s_axi_bresp[1], word);
          sent_address = sent_address || (s_axi_arvalid && s_axi_arready) || (s_axi_awvalid && s_axi_awready);
          sent_word = sent_word || (s_axi_wvalid && s_axi_wready);
        end
        $display("= %0d %0d %b %h", answered, waited, failed, word);
        $fflush;
      end
    end
    forever begin
      waited = 0;
      next_cycle(longest_wait);
    end
  end
