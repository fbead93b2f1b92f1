// On each bus, a careless seeded master drives two chips alike. One takes every edge the plain way.
// Both print their outputs and reports, for test_verilator.py to compare.
`timescale 1ns / 1ps
// verilator lint_off DECLFILENAME

module twin #(
    parameter string BUS = "",
    parameter bit PLAIN = 0
) (
    input logic [12:0] master  // {RES, read, select, dc, clock, data}
);
  logic [12:0] seen;
  tri1 sda, sout;
  wire [7:0] db = seen[11] ? 8'bz : seen[7:0];
  wire bsyflg;
  assign sda = seen[0] ? 1'bz : 1'b0;

  panelsim_ste2002 #(BUS) lcd (
      .VDD1(1'b1), .RES(seen[12]), .BSYFLG(bsyflg), .SCL(seen[8]), .SDA_IN(sda), .SDA_OUT(sda),
      .SCLK(seen[8]), .SDIN(seen[0]), .SCE(seen[10]), .SDC(seen[9]), .SOUT(sout),
      .E(seen[8]), .RW(seen[11]), .PDC(seen[9]), .DB(db));

  initial lcd.chip.waive("*");

  // A chip that has been asked something takes its next edge the plain way.
  always @(master) begin
    if (PLAIN) void'(lcd.chip.raised(""));
    seen <= master;
  end

  wire [10:0] shown = {bsyflg, sda || !seen[0], sout, seen[11] ? db : 8'b0};
  always @(shown) $display("%0t %m shows %h", $realtime, shown);
endmodule

module pair #(
    parameter string BUS = ""
) (
    output bit done = 0
);
  logic res = 1, read = 0, select = 1, dc = 0, clock = BUS == "i2c";
  logic [7:0] data = 1;
  int unsigned state;

  twin #(BUS, 0) quick (.master({res, read, select, dc, clock, data}));
  twin #(BUS, 1) plain (.master({res, read, select, dc, clock, data}));

  function automatic int unsigned below(int unsigned limit);
    state = state * 1664525 + 1013904223;
    return (state >> 8) % limit;
  endfunction

  // Now and then far too short.
  task automatic pause();
    int ns = below(200) == 0 ? 1 + below(70) : BUS == "i2c" ? 700 : 100;
    #(ns);
  endtask

  task automatic pulse(logic [7:0] level);
    clock = 0;
    pause();
    data = level;
    pause();
    clock = 1;
    pause();
    pause();
  endtask

  task automatic send(logic [7:0] value);
    if (BUS == "parallel") pulse(value);
    else for (int i = 7; i >= 0; i--) pulse({7'b0, value[i]});
    if (BUS == "i2c") pulse(1);
  endtask

  task automatic transfer();
    read = below(4) == 0;
    dc = !read && below(2) == 0;
    {select, data} = 0;
    pause();
    if (BUS == "i2c") send({7'h3C, read});
    if (BUS == "i2c" && !read) send({1'b0, dc, 6'b0});
    for (int left = 2 + below(4); left > 0; left--)
      if (read) send(BUS == "i2c" ? 8'hFF : 8'h00);
      else send(8'(below(4 << below(7))));
    if (BUS == "i2c") pulse(0);
    else clock = 0;
    pause();
    {select, data} = {1'b1, 8'd1};
    #2000 res = below(8) != 0;
    #5000 res = 1;
    #5000;
  endtask

  initial begin
    void'($value$plusargs("seed=%d", state));
    #5000;
    for (int i = 0; i < 100; i++) transfer();
    done = 1;
  end
endmodule

module twins;
  wire [2:0] done;
  pair #("i2c") i2c (done[0]);
  pair #("serial") serial (done[1]);
  pair #("parallel") parallel (done[2]);
  always @(done) if (&done) $finish;
endmodule
