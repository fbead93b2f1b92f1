// The DPI module with the pins of one bus, behind the ports of verilator_peer.sv. The run ends by
// comparing its RAM with `ram`.
module verilator_adapter #(
    parameter string BUS = "i2c"
) (
    input  logic       clock,   // SCL, SCLK or E
    input  logic [7:0] data,    // SDA or SDIN in bit 0, or DB
    input  logic       dc,      // SD/C or PD/C
    input  logic       select,  // SCE or R/W
    output logic       answer,  // the level of SDA, SOUT or DB0
    input  logic [7:0] ram[13*128],
    output logic       passed
);
  timeunit 1ps / 1ps;

  localparam bit I2C = BUS == "i2c", SERIAL = BUS == "serial", PARALLEL = BUS == "parallel";

  tri1 sda;
  wire sout;
  wire [7:0] db = !PARALLEL || select ? 8'bz : data;
  assign sda = !I2C || data[0] ? 1'bz : 1'b0;
  assign answer = I2C ? sda : SERIAL ? sout : db[0];

  // The other buses' inputs are tied off, as the peer's are.
  panelsim_ste2002 #(BUS, "ram=zero") lcd (
      .VDD1(1'b1),
      .RES(1'b1),
      .BSYFLG(),
      .SCL(I2C && clock),
      .SDA_IN(I2C && sda),
      .SDA_OUT(sda),
      .SCLK(SERIAL && clock),
      .SDIN(SERIAL && data[0]),
      .SCE(SERIAL && select),
      .SDC(SERIAL && dc),
      .SOUT(sout),
      .E(PARALLEL && clock),
      .RW(PARALLEL && select),
      .PDC(PARALLEL && dc),
      .DB(db)
  );

  final begin
    passed = lcd.chip.passed();
    foreach (ram[i])
      if (lcd.chip.probe($sformatf("ram[%0d][%0d]", i / 128, i % 128)) != real'(ram[i]))
        passed = 0;
  end
endmodule
