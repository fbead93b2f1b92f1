// The least that can stand for an STE2002 on one bus: it takes writes, knows "set X" and "set Y",
// and fills a RAM. It has no reset, no reads, no other register and no checks.
module bare_slave #(
    parameter int BUS = 0  // I2C, serial, parallel
) (
    input  logic        clock,    // SCL, SCLK or E
    input  logic [ 7:0] data,     // SDA or SDIN in bit 0, or DB
    input  logic        dc,       // SD/C or PD/C
    input  logic        sce,
    output logic        sda_low
);
  logic [7:0] ram[2048]  /* verilator public_flat_rd */;
  logic [6:0] x;
  logic [3:0] y;

  task automatic take(logic is_data, logic [7:0] value);
    if (is_data) begin
      ram[{y, x}] <= value;
      x <= x + 1;
      if (x == 127) y <= y == 8 ? 0 : y + 1;
    end else if (value[7]) x <= value[6:0];
    else if (value[6]) y <= value[3:0];
  endtask

  if (BUS == 0) begin : i2c
    logic [6:0] shift;
    logic [3:0] bits;
    logic [1:0] bytes;  // the address, the control byte, then the rest
    logic starts, starts_seen, named, is_data;
    always @(negedge data[0]) if (clock) starts <= !starts_seen;
    always @(posedge clock) begin
      shift <= {shift[5:0], data[0]};
      bits <= bits == 8 ? 0 : bits + 1;
      if (starts != starts_seen) begin
        starts_seen <= starts;
        bits <= 1;
        bytes <= 0;
      end else if (bits == 7) begin
        if (bytes == 0) named <= shift == 7'h3C;
        if (bytes == 1) is_data <= shift[5];
        if (bytes < 2) bytes <= bytes + 1;
        else if (named) take(is_data, {shift, data[0]});
      end
    end
    always @(negedge clock) sda_low <= named && bits == 8;
  end else if (BUS == 1) begin : serial
    logic [6:0] shift;
    logic [2:0] bits;
    always @(posedge clock)
      if (!sce) begin
        shift <= {shift[5:0], data[0]};
        bits  <= bits + 1;
        if (bits == 7) take(dc, {shift, data[0]});
      end
  end else begin : parallel
    always @(posedge clock) take(dc, data);
  end
endmodule
