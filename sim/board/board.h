/* What the ways in and the outputs need of a board, beyond the public panelsim.h. */
#ifndef PSIM_BOARD_BOARD_H
#define PSIM_BOARD_BOARD_H

#include "bus/master_edges.h"
#include "bus/recording.h"
#include "bus/swing.h"
#include "bus/traffic.h"
#include "models/chip.h"
#include "sim/support/problem.h"

/* psim_board_new(), given the static lists of the diagnostics that sources raise. Each list ends
 * with a NULL id, and the lists with NULL. */
psim_board *psim_board_make(uint64_t seed, const psim_diag_kind *const *source_diags);

uint64_t psim_board_seed(const psim_board *board);
/* For a board that has no chips yet: makes it as if it had been made with this seed. */
void psim_board_reseed(psim_board *board, uint64_t seed);

/* What psim_error() shows, for the public functions that live outside this folder. */
psim_problem *psim_board_problem(psim_board *board);

/* ---- Chips ---- */

int psim_board_chip_count(const psim_board *board);
psim_chip *psim_board_chip(const psim_board *board, int index);
/* NULL sets psim_error(). */
psim_chip *psim_board_find_chip(psim_board *board, const char *name);
/* The statement that made the chip, with defaults and overrides. */
const char *psim_board_statement(const psim_board *board, int index);
/* "lcd.res" or "scl"; the text lasts as long as the chip. */
const char *psim_pin_name(const psim_board *board, psim_pin pin);
/* Of the first chip that has such a pin; negative if none has. */
psim_pin psim_board_pin_in_role(const psim_board *board, psim_pin_role role);
/* "NAME.OPT=VAL": replaces that option in a chip of that name that is added later. */
psim_status psim_board_override(psim_board *board, const char *text);
/* "OPT=VAL": the default for chips added later, where their part has that option. */
psim_status psim_board_default(psim_board *board, const char *text);

/* Whether the board has the chip that an override names. */
bool psim_board_has_chip_for(const psim_board *board, const char *override);
/* The kind of the panel that psim_get_panel() gives; NULL where that fails. */
const psim_glass_kind *psim_board_glass(psim_board *board, const char *chip);
/* The glass follows every scan, for the sake of checkpoints, and psim_get_panel() stays as it is.
 */
void psim_board_scan_panels(psim_board *board);
/* The picture that the glass is heading for, whether or not it is watched. */
psim_status psim_board_settled_panel(psim_board *board, const char *chip, psim_frame *panel);

/* A probe, pin or line, looked up once and read many times. */
enum { PSIM_PROBE_PIN = -1, PSIM_PROBE_DB = -2 };
typedef struct {
    int chip;
    int probe; /* or PSIM_PROBE_PIN, which reads as a psim_level, or PSIM_PROBE_DB */
    unsigned cell;
    psim_pin pin;
    psim_unit unit;
} psim_probe_ref;
psim_status psim_probe_find(psim_board *board, const char *name, psim_probe_ref *ref);
/* Unlike psim_probe(), this does not settle the board, so looking changes nothing. */
double psim_probe_read(psim_board *board, const psim_probe_ref *ref);

/* ---- Events ---- */

/* `types` is a sum of PSIM_EVENT_BIT. A listener must not change the board. At most 16. */
psim_status psim_board_listen(psim_board *board, uint32_t types, psim_listener *listener,
                              void *context);
/* A listener for any of PSIM_BURST_STANDS_FOR makes every edge take the slow way, unless it is also
 * given to this. It then gets PSIM_EVENT_BURST in their place, wherever data bytes flow plainly. */
void psim_board_take_bursts(psim_board *board, psim_listener *listener, void *context);
/* During PSIM_EVENT_BURST: the plan by which a built-in master made the cycles, or NULL if the
 * edges came from outside. */
const psim_cycle_plan *psim_board_burst_plan(const psim_board *board);
/* For one listener to PSIM_EVENT_DRIVE, while it listens. NULL ends it. */
void psim_board_tap(psim_board *board, psim_tap *tap);
void psim_board_unlisten(psim_board *board, psim_listener *listener, void *context);
/* The listener hears no more, but keeps its place. It may call this itself. */
void psim_board_mute(psim_board *board, psim_listener *listener, void *context);

/* PSIM_EVENT_ALARM comes at `t`, after all else that is due then. There is one alarm, which
 * PSIM_NEVER clears. A listener may call this, and at the alarm may call a part's `probe`. */
void psim_board_set_alarm(psim_board *board, psim_time t);

/* Something that follows a board's run, and may outlast it. No checkpoint is restored meanwhile. */
typedef struct psim_follower {
    void (*let_go)(struct psim_follower *self); /* the board is about to be freed: unfollow it */
    struct psim_follower *next;
} psim_follower;
void psim_board_follow(psim_board *board, psim_follower *follower);
void psim_board_unfollow(psim_board *board, psim_follower *follower);

/* ---- Checkpoints for another board ---- */

/* As psim_checkpoint_take(), without the diagnostics and the stop of the clock. It is no board's
 * until it is adopted, on any thread. */
psim_checkpoint *psim_checkpoint_export(const psim_board *board);
/* Gives it to the board of `like`, a checkpoint with chips from the same statements. False if their
 * number differs. */
bool psim_checkpoint_adopt(psim_checkpoint *exported, const psim_checkpoint *like);

/* ---- Time and lines ---- */

/* The clock stops at `t`: later edges are dropped, and calls return PSIM_STOPPED. */
void psim_board_stop_at(psim_board *board, psim_time t);
bool psim_board_stopped(const psim_board *board);
/* Long transfers ask `go_on` now and then, and stop the clock if it says no. NULL ends that. */
void psim_board_ask(psim_board *board, bool (*go_on)(void *context), void *context);
psim_traffic psim_board_traffic(const psim_board *board);
/* Its counts alone, without the copy. */
uint64_t psim_board_bytes(const psim_board *board, psim_bus_kind bus);
uint64_t psim_board_unselected_clocks(const psim_board *board);
/* The source says itself what came of bytes on a bus without a chip, so psim_finish() does not. */
void psim_board_traffic_judged(psim_board *board);
/* Empties the traffic's `reached`, `called` and `answered`. Its counts go on. */
void psim_board_forget_addresses(psim_board *board);
/* What the master drives now, to change a few lines and pass to psim_drive(). */
psim_lines psim_board_driven(const psim_board *board);
/* Whether the next eight clocks on the serial bus make one byte as it is sent, with SOUT floating.
 */
bool psim_board_awaits_serial_byte(const psim_board *board);
/* psim_drive() will get the master's own levels, and not those of wires that other devices share.
 * Only then is a master blamed for holding an ACK, or for driving DB against a chip. */
void psim_board_master_alone(psim_board *board);
/* The master was still at work when its time ran out, so half a byte is no mistake. */
void psim_board_cut_short(psim_board *board);
/* An I2C edge takes effect once it has outlasted the spike filter. This lets the latest ones
 * through at once, without moving the clock, so that a probe shows their result. */
void psim_board_settle(psim_board *board);

/* For tests and benchmarks: bursts are measured without vector instructions. */
void psim_board_stay_portable(psim_board *board);

/* More pieces of transfers. */
void psim_board_i2c_bit(psim_board *board, bool bit);
void psim_board_serial_bits(psim_board *board, const uint8_t *out, uint8_t *in, size_t bits);
/* A START and one message, with no STOP after it, not even after a NACK. */
psim_status psim_board_i2c_open(psim_board *board, const psim_i2c_message *message,
                                size_t *completed);
/* psim_data() or psim_command(), by index, for a chip that they accept. */
psim_status psim_board_send(psim_board *board, int index, bool dc, const uint8_t *bytes,
                            size_t length);
/* One frame: the command that makes the serial bus's chip answer, and its answer. */
psim_status psim_board_serial_read(psim_board *board, uint8_t *byte);
/* A write whose NACK the caller foresees, so that no chip takes its data as lost. */
psim_status psim_board_i2c_attempt(psim_board *board, const psim_i2c_message *message,
                                   size_t *completed);

/* Why the latest PSIM_BUS_STUCK came about. */
typedef enum { PSIM_STUCK_NOT_FREE, PSIM_STUCK_LOST, PSIM_STUCK_STRETCHED } psim_stuck_cause;
psim_stuck_cause psim_board_stuck_cause(const psim_board *board);

/* As psim_pin_get(), but a chip's pin has the level that it would have if no fault held it. */
psim_level psim_board_unstuck_level(psim_board *board, psim_pin pin);
/* As psim_inject(), but a fault on a chip that is not there yet waits until it is added. */
psim_status psim_board_plan_fault(psim_board *board, const char *text);
/* False, with `problem`, if one is waiting still. */
bool psim_board_faults_found(psim_board *board, psim_problem *problem);

/* ---- Wires ---- */

bool psim_board_has_wires(const psim_board *board, psim_bus_kind kind);
/* From now on, the master's own pin raises SCL or SDA through so many ohms, as after `wires
 * master`: 0 if it drives the line high, INFINITY if it only lets go. Ideal lines ignore this. */
void psim_board_pull(psim_board *board, psim_lines line, double ohms);
/* The lines as PSIM_EVENT_LINES has them. On slow lines that may be ahead of psim_levels(). */
psim_lines psim_board_shown(psim_board *board);
/* The levels of ideal lines, which slow ones are on their way to. */
psim_lines psim_board_released(const psim_board *board);
/* Checks what was measured on a line against the chips on its bus. */
void psim_board_measured(psim_board *board, psim_lines line, const psim_measured *measured);

/* ---- Recordings ---- */

/* From now on the edges are a recording of the wires, the real chips' answers included. The
 * simulated chips follow them and move no line; where they would differ is replay.mismatch.
 * NULL ends it, quietly dropping a transfer in progress. */
void psim_board_observe(psim_board *board, const psim_recording *recording);
/* The recording that is being observed, or NULL. */
const psim_recording *psim_board_recording(const psim_board *board);

/* ---- Call stacks ---- */

/* A source takes a stack for each transfer, and tells the board only an id for it. The lines behind
 * an id are looked up when a diagnostic or a listener needs them, which may be after the source's
 * end: so the board owns what looks them up. */
typedef struct psim_stack_reader {
    /* NULL if no line is known. */
    const psim_stack *(*read)(struct psim_stack_reader *self, uint32_t id);
    void (*free)(struct psim_stack_reader *self);
} psim_stack_reader;
/* At most once for a board. */
void psim_board_read_stacks(psim_board *board, psim_stack_reader *reader);
psim_stack_reader *psim_board_stack_reader(const psim_board *board); /* or NULL */
/* As psim_set_origin(), whose `file` and `line` stand in if the stack has no known line. */
psim_status psim_board_set_origin(psim_board *board, const char *file, unsigned line,
                                  uint32_t stack);
/* psim_set_origin() with the file that it has. */
void psim_board_set_line(psim_board *board, unsigned line);
/* Sets the stack, keeping the file and the line. */
void psim_board_set_stack(psim_board *board, uint32_t stack);
/* "lcd.c:12", or with a stack that has callers, "lcd.c:12 from main.c:40". */
psim_place psim_show_place(const char *file, unsigned line, const psim_stack *stack);
/* The calls behind that diagnostic of psim_get_diag(), or NULL. */
const psim_stack *psim_board_diag_stack(const psim_board *board, size_t index);

/* ---- Diagnostics ---- */

/* Every kind that the buses and the parts can raise, by index, and then, unless `board` is NULL,
 * those of its sources. NULL past the last. */
const psim_diag_kind *psim_diag_kind_at(const psim_board *board, size_t index);
/* NULL sets `problem`, with the nearest id. */
const psim_diag_kind *psim_diag_kind_find(const psim_board *board, const char *id,
                                          psim_problem *problem);
/* False, with `problem`, if the glob matches no id. */
bool psim_diag_glob_ok(const psim_board *board, const char *glob, psim_problem *problem);
/* For PSIM_RAISE(), where psim_board_raise() does not say enough. */
psim_host *psim_board_host(psim_board *board);
/* Raises one of a source's own diagnostics now. Its message is `what`, which is static, and then
 * `detail`. */
void psim_board_raise(psim_board *board, const psim_diag_kind *kind, int chip, const char *section,
                      const char *what, const char *detail);
/* A copy that lasts as long as the board, for a finding's section or remedy. "" without memory. */
const char *psim_board_keep(psim_board *board, const char *text);
/* Lets a source add what only it knows to the end of each new message. NULL ends that. */
typedef void psim_annotator(void *context, const psim_diag_kind *kind, char *end, size_t room);
void psim_board_annotate(psim_board *board, psim_annotator *annotator, void *context);
const char *psim_severity_name(psim_severity severity);
/* "at 2.41 ms, and 17 more times" */
typedef struct {
    char text[96];
} psim_occurrence;
psim_occurrence psim_show_occurrence(psim_time t, uint64_t count);
/* How often ids that match `glob` were raised and not yet expected. With `accept`, they now are. */
uint64_t psim_board_raised(psim_board *board, const char *glob, bool accept);

#endif
