// The DPI-C side of every panelsim chip. It is the instance `chip` in each of the other modules,
// so a testbench calls lcd.chip.probe("vlcd").
//
// None of these modules declares a timescale: that would change the precision of the whole design.
// Time is read in the simulator's own ticks, and delays are scaled by the literal 1s.
// verilator lint_off TIMESCALEMOD
module panelsim_chip #(
    parameter string PART = "",
    parameter string BUS = "i2c",
    parameter string OPTIONS = "",
    parameter int SEED = 0,
    // The part's own pins that `pins` and `flag` carry, from the highest bit down.
    // With "*" for both, they carry all in the part's order, from bit 0 up.
    parameter string INPUTS = "*",
    parameter string OUTPUTS = "*",
    parameter int INPUT_BITS = 3,
    parameter int OUTPUT_BITS = 1
) (
    input logic [17:0] lines,  // the bits of psim_lines in panelsim.h
    input logic [INPUT_BITS-1:0] pins,
    output logic [17:0] driven,
    output logic [17:0] levels,
    output logic [OUTPUT_BITS-1:0] flag
);
  // In Verilator 5.006, the delays of an inlined module take the unit of its parent.
  /* verilator no_inline_module */

  import "DPI-C" function chandle panelsim_dpi_new(
      string path, string part, string bus, string options, int seed, string inputs,
      string outputs);
  import "DPI-C" function int panelsim_dpi_follow(chandle chip, int inputs);
  import "DPI-C" function real panelsim_dpi_answer(
      chandle chip, int calls, output int driven, output int levels, output int flags,
      output bit has_report);
  import "DPI-C" function bit panelsim_dpi_overdue(chandle chip);
  import "DPI-C" function void panelsim_dpi_finish(chandle chip);
  import "DPI-C" function int panelsim_dpi_next_report(chandle chip, output string text);
  import "DPI-C" function real panelsim_dpi_probe(chandle chip, string name);
  import "DPI-C" function void panelsim_dpi_set(chandle chip, string option, string value);
  import "DPI-C" function void panelsim_dpi_wires(chandle chip, string text);
  import "DPI-C" function void panelsim_dpi_waive(chandle chip, string glob);
  import "DPI-C" function longint panelsim_dpi_raised(chandle chip, string id);
  import "DPI-C" function bit panelsim_dpi_passed(chandle chip, bit strict);
  import "DPI-C" function bit panelsim_dpi_pixel(chandle chip, int x, int y);

  localparam int NONE = -1, NOTE = 0, WARNING = 1, ERROR = 2;  // and above: bad input

  chandle handle = panelsim_dpi_new($sformatf("%m"), PART, BUS, OPTIONS, SEED, INPUTS, OUTPUTS);

  // This counts the requests for an update that no pin makes.
  // verilator lint_off MULTIDRIVEN
  // verilator lint_off BLKSEQ
  int calls = 0;

  // "vcom", "ram[0][127]"; in volts, amperes, hertz and seconds.
  function automatic real probe(string name);
    probe = panelsim_dpi_probe(handle, name);
    report();
  endfunction

  // The logical frame, from the top left: 1 is dark.
  function automatic bit pixel(int x, int y);
    pixel = panelsim_dpi_pixel(handle, x, y);
    report();
  endfunction

  // set("temp", "60C")
  function automatic void set(string option, string value);
    panelsim_dpi_set(handle, option, value);
    calls++;
    report();
  endfunction

  // "i2c pullup=4k7 cb=200pF", "serial vdd=5V": the lines as this chip sees them.
  function automatic void wires(string text);
    panelsim_dpi_wires(handle, text);
    report();
  endfunction

  // "serial.t_*": these are reported as notes from now on.
  function automatic void waive(string glob);
    panelsim_dpi_waive(handle, glob);
    report();
  endfunction

  // How often the diagnostic was raised, waived or not.
  function automatic longint raised(string id);
    return panelsim_dpi_raised(handle, id);
  endfunction

  // No error stands; with `strict`, no warning either.
  function automatic bit passed(bit strict = 0);
    return panelsim_dpi_passed(handle, strict);
  endfunction

  // Without --timing the chip has no timers of its own: call this on every clock edge.
  function automatic void poll();
    calls++;
  endfunction

  function automatic void report();
    string text;
    int severity = panelsim_dpi_next_report(handle, text);
    while (severity != NONE) begin
      case (severity)
        NOTE: $display("[%0t] note: %m: %s", $time, text);  // $info says "Assertion failed"
        WARNING: $warning("%s", text);
        ERROR: $error("%s", text);
        default: $fatal(1, "%s", text);
      endcase
      severity = panelsim_dpi_next_report(handle, text);
    end
  endfunction

  // Signals that start at their first value make no event.
  initial calls++;

  // An edge goes straight to the chip. It starts no process unless the chip has news: another level
  // on an output, another timer or a diagnostic.
  int news;
  always_comb news = panelsim_dpi_follow(handle, int'({pins, lines}));

  always @(news, calls) begin
    // verilator lint_off UNUSED
    int now_driven, now_levels, now_flags;
    real wake_s;
    // verilator lint_on UNUSED
    bit has_report;
    wake_s = panelsim_dpi_answer(handle, calls, now_driven, now_levels, now_flags, has_report);
    driven <= now_driven[17:0];
    levels <= now_levels[17:0];
    flag <= now_flags[OUTPUT_BITS-1:0];
`ifdef VERILATOR_TIMING
    if (wake_s > 0)
      fork
        #(wake_s * 1s) calls++;
      join_none
`else
    if (calls <= 1 && panelsim_dpi_overdue(handle))
      $fatal(1, "%m missed a timer: verilate with --timing, or call %m.poll() on every clock edge");
`endif
    if (has_report) report();
  end

  final begin
    panelsim_dpi_finish(handle);
    report();
  end
  // verilator lint_on BLKSEQ
  // verilator lint_on MULTIDRIVEN
endmodule
