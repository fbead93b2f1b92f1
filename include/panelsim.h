/* panelsim: virtual display chips on virtual I2C, serial and parallel buses.
 *
 * A board holds chips, the lines between them and one clock. Every call that moves data does so
 * edge by edge, and simulated time advances with it. Boards share nothing, so each may run on its
 * own thread. No function prints or exits: a failure is a return value, and psim_error() says why.
 *
 * NULL for a board or a buffer is PSIM_INVALID or, where there is no status, gives what stands for
 * none: false, 0, NULL or a negative pin.
 *
 * Text arguments use the words of the vector language (docs/reference/vectors.md), in any letter
 * case. */
#ifndef PANELSIM_H
#define PANELSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* ---- Boards and time ---- */

typedef struct psim_board psim_board;

typedef uint64_t psim_time; /* picoseconds */
#define PSIM_NS(n) (UINT64_C(1000) * (n))
#define PSIM_US(n) (UINT64_C(1000000) * (n))
#define PSIM_MS(n) (UINT64_C(1000000000) * (n))
#define PSIM_S(n) (UINT64_C(1000000000000) * (n))
#define PSIM_TIME_LIMIT PSIM_S(8640000) /* 100 days; the clock stops there */
#define PSIM_NEVER UINT64_MAX

typedef enum {
    PSIM_OK = 0,
    PSIM_NACK = 1,      /* an I2C byte was not acknowledged */
    PSIM_BUS_STUCK = 2, /* SCL or SDA is held low, or arbitration was lost: the master gave up */
    PSIM_INVALID = -1,  /* a bad name, value or argument; nothing changed */
    PSIM_NO_MEMORY = -2,
    PSIM_STOPPED = -3,     /* the clock has reached its limit */
    PSIM_WRITE_FAILED = -4 /* a file could not be written; an earlier one is still whole */
} psim_status;

const char *psim_version(void);

/* The seed fixes everything that the datasheets leave undefined. NULL when out of memory. */
psim_board *psim_board_new(uint64_t seed);
void psim_board_free(psim_board *board); /* or NULL */
/* Why the latest call that did not return PSIM_OK did not. */
const char *psim_error(const psim_board *board);

psim_time psim_now(const psim_board *board);
psim_status psim_wait(psim_board *board, psim_time duration);
/* Waits until `t`. A time in the past is no error: nothing happens. */
psim_status psim_advance(psim_board *board, psim_time t);
/* When a line or pin may next move without the master, or PSIM_NEVER. */
psim_time psim_next_change(const psim_board *board);

/* ---- Chips ---- */

/* "lcd ste2002 bus=serial ram=zero": a name, a part and its options. */
psim_status psim_add_chip(psim_board *board, const char *text);
/* psim_set(board, "lcd.temp", "60C") */
psim_status psim_set(psim_board *board, const char *option, const char *value);
psim_status psim_power(psim_board *board, const char *chip, bool on);
/* Pulses RES for `width` (0: the datasheet's minimum) and waits until the chip is ready. */
psim_status psim_reset(psim_board *board, const char *chip, psim_time width);
/* "vcom.iout", "lcd.ram[0][127]"; in volts, amperes, hertz and seconds. Changes nothing. */
psim_status psim_probe(psim_board *board, const char *probe, double *value);

enum { PSIM_FRAME_MAX_PIXELS = 128 * 128 };
typedef struct {
    unsigned width, height;
    uint8_t pixels[PSIM_FRAME_MAX_PIXELS]; /* row by row from the top, `width` to a row */
} psim_frame;

/* The logical frame: 1 is dark. A NULL chip means the first that has one. */
psim_status psim_get_frame(psim_board *board, const char *chip, psim_frame *frame);
/* What an eye would see, from 0 (clear) to 255 (dark). Tearing and smear need psim_watch_panels();
 * without it, this is the picture that the present state would settle to. */
psim_status psim_get_panel(psim_board *board, const char *chip, psim_frame *panel);
/* From now on, follows every row scan of every panel. Costs time while the picture changes. */
void psim_watch_panels(psim_board *board);

/* Lines are ideal until this describes them: "i2c pullup=4k7 cb=200pF vdd=3.3V", "serial vdd=5V".
 * I2C lines then take time to rise, and levels and resistors are checked against every chip. */
psim_status psim_wires(psim_board *board, const char *text);

/* ---- Transfers, made by the built-in masters ----
 * One that breaks a datasheet limit raises a diagnostic, and still returns PSIM_OK. The I2C master
 * waits up to 100 ms for a stretched clock. */

/* "i2c 100kHz", "serial 4MHz mode=3 t_s2=30ns" */
psim_status psim_clock(psim_board *board, const char *text);

typedef struct {
    uint8_t address; /* 7 bits */
    bool read;
    uint8_t *bytes; /* changed only by a read */
    size_t length;
} psim_i2c_message;

/* START, the messages with a repeated START between them, STOP. The first NACK ends it.
 * `completed`, if not NULL, gets the number of bytes that went through, addresses included. */
psim_status psim_i2c_transfer(psim_board *board, const psim_i2c_message *messages, size_t count,
                              size_t *completed);
psim_status psim_i2c_write(psim_board *board, uint8_t address, const uint8_t *bytes, size_t length);
psim_status psim_i2c_read(psim_board *board, uint8_t address, uint8_t *bytes, size_t length);
/* The pieces. A START inside a transfer is a repeated START. */
psim_status psim_i2c_start(psim_board *board);
psim_status psim_i2c_stop(psim_board *board);
psim_status psim_i2c_send(psim_board *board, uint8_t byte);
psim_status psim_i2c_recv(psim_board *board, uint8_t *byte, bool ack);
/* Frees a bus that a chip holds low, and writes to none: up to nine clocks, for as long as SDA is
 * low, then a START and a STOP. */
psim_status psim_i2c_recover(psim_board *board);

/* One frame: SCE low, the bytes with SD/C at `dc`, SCE high. A NULL `out` sends zeros. `in`, if
 * not NULL, gets SOUT; it may be the same buffer as `out`. */
psim_status psim_serial_transfer(psim_board *board, bool dc, const uint8_t *out, uint8_t *in,
                                 size_t length);
/* The pieces, for a driver that moves SD/C itself. */
psim_status psim_serial_select(psim_board *board, bool selected);
psim_status psim_serial_shift(psim_board *board, const uint8_t *out, uint8_t *in, size_t length);

psim_status psim_parallel_write(psim_board *board, bool dc, const uint8_t *bytes, size_t length);
psim_status psim_parallel_read(psim_board *board, uint8_t *bytes, size_t length);
/* The same with PD/C high, which reads an OLED's RAM. */
psim_status psim_parallel_read_data(psim_board *board, uint8_t *bytes, size_t length);

/* Commands or RAM data for a display controller, framed for whichever bus it is on. */
psim_status psim_command(psim_board *board, const char *chip, const uint8_t *bytes, size_t length);
psim_status psim_data(psim_board *board, const char *chip, const uint8_t *bytes, size_t length);

/* ---- Pins and lines, for bit-banging and for other simulators ---- */

typedef enum { PSIM_LOW, PSIM_HIGH, PSIM_FLOATING } psim_level;

/* A bus line ("scl") or a chip's pin ("lcd.res"). Negative when there is none of that name.
 * The pin of a bus line is the number of its bit in psim_lines. */
typedef int psim_pin;
psim_pin psim_pin_find(psim_board *board, const char *name);
/* Takes no time. On SCL and SDA, high and floating both release the line. */
psim_status psim_pin_set(psim_board *board, psim_pin pin, psim_level level);
/* Takes no time either, so a loop that polls must wait. What is no pin reads as floating. */
psim_level psim_pin_get(psim_board *board, psim_pin pin);

typedef uint32_t psim_lines;
enum {
    PSIM_SCL = 1 << 0,
    PSIM_SDA = 1 << 1,
    PSIM_SCLK = 1 << 2,
    PSIM_SDIN = 1 << 3,
    PSIM_SCE = 1 << 4,
    PSIM_SDC = 1 << 5,
    PSIM_SOUT = 1 << 6,
    PSIM_E = 1 << 7,
    PSIM_DB_SHIFT = 8,
    PSIM_DB = 0xFF << PSIM_DB_SHIFT,
    PSIM_RW = 1 << 16,
    PSIM_PDC = 1 << 17,
    PSIM_LINE_COUNT = 18,
    PSIM_IDLE = PSIM_SCL | PSIM_SDA | PSIM_SCE /* a new board's lines */
};

typedef struct {
    psim_time t;
    psim_lines lines;     /* what the master drives on every line from `t` on */
    uint32_t source_line; /* for diagnostics; 0 keeps the line given to psim_set_origin() */
} psim_edge;

/* Waits until `t`, then drives all lines at once. PSIM_INVALID if `t` is in the past. */
psim_status psim_drive(psim_board *board, psim_time t, psim_lines lines);
/* The same for many edges, and the fastest way in. Stops at the first that fails. */
psim_status psim_feed(psim_board *board, const psim_edge *edges, size_t count);
/* The levels on the wires: the master's and the chips' together. */
psim_lines psim_levels(const psim_board *board);
/* The lines that chips drive now: SDA while pulled low, SOUT and DB during a read. */
psim_lines psim_chip_driven(const psim_board *board);
/* Whether a chip pulls SCL low, which psim_chip_driven() leaves out. */
bool psim_chip_holds_scl(const psim_board *board);

/* All that another simulator has to follow. */
enum { PSIM_MAX_OWN_PINS = 8 };
typedef struct {
    psim_lines driven;                  /* psim_chip_driven(), and SCL while a chip holds it */
    psim_lines levels;                  /* of the lines in `driven` */
    psim_time next_change;              /* psim_next_change() */
    size_t diag_count;                  /* how many psim_get_diag() gives */
    psim_level pins[PSIM_MAX_OWN_PINS]; /* the first chip's, in psim_describe_pin()'s order */
} psim_outputs;

/* Waits until `t`, if that is still to come, drives the lines, and brings `known` up to date. True
 * if that changed it. Start with a `known` of zeros. */
bool psim_exchange(psim_board *board, psim_time t, psim_lines lines, psim_outputs *known);

/* "nack 3", "stuck sda 0 at=1ms for=2ms", "stuck lcd.res 1", "glitch scl",
 * "brownout vcom at=50ms" */
psim_status psim_inject(psim_board *board, const char *text);

/* ---- What a chip is, for code that serves any part. The strings last as long as the chip. ---- */

typedef struct {
    const char *name, *part, *bus; /* "lcd", "ste2002", "serial" */
    psim_lines lines;              /* those of its bus */
    int address;                   /* on I2C, in 7 bits; otherwise -1 */
    int serial_read;               /* the command that it answers on SOUT; or -1 */
    bool has_frame;
} psim_chip_description;

typedef struct {
    const char *name; /* "res" */
    psim_pin pin;
    bool output;
    psim_level initial; /* where an input rests until it is set, by the chip's options */
    bool pulled_high;   /* how it reads while it floats */
} psim_pin_description;

/* Walk the chips in the order added, and one chip's own pins from "power". False past the last. */
bool psim_describe_chip(const psim_board *board, size_t chip, psim_chip_description *description);
bool psim_describe_pin(const psim_board *board, size_t chip, size_t index,
                       psim_pin_description *description);

/* ---- Diagnostics ---- */

typedef enum { PSIM_NOTE, PSIM_WARNING, PSIM_ERROR } psim_severity;

/* The strings last until the board next changes. */
typedef struct {
    const char *id; /* "i2c.t_low" */
    psim_severity severity;
    const char *chip; /* "" when it concerns the bus */
    const char *message, *section, *remedy;
    psim_time t;      /* of the first time */
    const char *file; /* "" and 0 without psim_set_origin() */
    unsigned line;
    uint64_t count;
    bool accepted;     /* waived or expected, so it fails nothing */
    const char *cause; /* the id of another diagnostic that explains this one, or NULL */
} psim_diag;

/* Diagnostics from now on name this place: pass __FILE__ and __LINE__. The name is copied. */
psim_status psim_set_origin(psim_board *board, const char *file, unsigned line);
/* "i2c.t_*", or "vcom:i2c.t_low" for one chip. */
psim_status psim_waive(psim_board *board, const char *glob);
/* Ends the run: raises what still stands, such as a picture with the wrong bias. */
void psim_finish(psim_board *board);
/* Walks the diagnostics in the order first raised. False past the last. */
bool psim_get_diag(const psim_board *board, size_t index, psim_diag *diag);
/* Three lines, as `panelsim run` prints them. Returns their length, as snprintf() does. */
size_t psim_format_diag(const psim_diag *diag, char *text, size_t size);
/* No error stands, or would after psim_finish(); with `strict`, no warning either. */
bool psim_passed(const psim_board *board, bool strict);
/* For another simulator's adapter, which has found `other`, a device that is not on this board, to
 * answer at the chip's address: raises i2c.address_conflict. */
psim_status psim_raise_conflict(psim_board *board, const char *chip, const char *other);

/* ---- Files ---- */

typedef struct psim_recorder psim_recorder;
typedef enum { PSIM_RECORD_VCD, PSIM_RECORD_EVENTS, PSIM_RECORD_LOG } psim_record_format;

/* From now on, writes what --vcd, --events or --log would; "-" is standard output. `panelsim view`
 * opens the VCD. NULL on failure. */
psim_recorder *psim_record(psim_board *board, psim_record_format format, const char *path);
/* Puts the file in place and frees the recorder. If the board was freed first, the recording
 * ends there. */
psim_status psim_record_end(psim_recorder *recorder);
/* The logical frame, as a PBM. */
psim_status psim_save_frame(psim_board *board, const char *chip, const char *path);

/* ---- Checkpoints ---- */

typedef struct psim_checkpoint psim_checkpoint;

/* Chips, lines, time, faults and diagnostics. NULL when out of memory. */
psim_checkpoint *psim_checkpoint_take(const psim_board *board);
/* Only to the board that it was taken from, and not while it records; any number of times. A
 * checkpoint may outlast its board. */
psim_status psim_checkpoint_restore(psim_board *board, const psim_checkpoint *checkpoint);
void psim_checkpoint_free(psim_checkpoint *checkpoint);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
#endif
