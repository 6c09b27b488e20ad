// Runs the design of retained.yaml, at two cycles a tick, through a second reset during which inputs come.
module retained_tb;
  reg clk = 0, rst = 1, put_valid = 0, get_valid = 0;
  reg [4:0] at = 0;
  wire found_valid;
  wire [47:0] found;
  retained dut(
    .clk(clk), .rst(rst), .put_valid(put_valid), .put_data(at), .get_valid(get_valid), .get_data(at),
    .found_valid(found_valid), .found_data(found), .overrun());

  task next_cycle;
    begin
      #1 clk = 1;
      #1 clk = 0;
      put_valid = 0;
      get_valid = 0;
      #1;
    end
  endtask

  task put(input [4:0] index);
    begin
      put_valid = 1;
      at = index;
      next_cycle;
      next_cycle;
    end
  endtask

  task get(input [4:0] index, input [7:0] counts, marks, few, last_at, last_seen, cleared);
    begin
      get_valid = 1;
      at = index;
      next_cycle;
      if (found_valid !== 1 || found !== {cleared, last_seen, last_at, few, marks, counts}) $display("at %0d: %h", index, found);
      next_cycle;
    end
  endtask

  initial begin
    put(4);
    rst = 0;
    get(4, 12, 7, 5, 9, 0, 104);
    put(4);
    put(4);
    rst = 1;
    next_cycle;
    put(5);
    rst = 0;
    get(4, 14, 40, 50, 4, 1, 104);
    get(5, 15, 40, 6, 4, 1, 105);
    $display("done");
  end
endmodule
