/* The inside of a board, for the files in this folder alone. */
#ifndef PSIM_BOARD_BOARD_STATE_H
#define PSIM_BOARD_BOARD_STATE_H

#include "bus/bus.h"
#include "sim/board/board.h"
#include "sim/support/list.h"
#include "sim/support/words.h"

enum { PSIM_MAX_LISTENERS = 16, PSIM_MAX_FAULTS = 32, PSIM_MAX_STATEMENT = 1024 };

typedef struct {
    enum { PSIM_FAULT_STUCK, PSIM_FAULT_GLITCH, PSIM_FAULT_BROWNOUT } kind;
    enum { PSIM_FAULT_OVER, PSIM_FAULT_WAITING, PSIM_FAULT_ACTIVE } stage;
    int target; /* a psim_pin; for a brown-out, a chip */
    bool high;
    psim_time start, end;
    psim_origin origin;
    bool recorded; /* it came with a recording, whose lines and pins show it already */
} psim_fault;

/* All the raisings of one cause. Its pointers are to static data. */
typedef struct {
    const psim_diag_kind *kind;
    const char *format, *topic, *section, *remedy, *explains;
    int chip;
    psim_severity severity;
    psim_time t;
    psim_origin origin;
    uint64_t count;
    bool expected, waived;
    char message[640];
    char own_remedy[PSIM_REMEDY_SIZE]; /* where `remedy` is NULL */
} psim_diag_record;

enum { PSIM_MAX_DOUBTS = 12 };

/* What a checkpoint needs beside the bus, the chips and the records. It points to nothing that
 * changes. */
typedef struct {
    psim_origin origin;
    struct {
        bool valid;
        psim_time t;
        psim_origin origin;
    } held_edge; /* where the edge in the spike filter came from */
    psim_time last_event[PSIM_MAX_LISTENERS];
    psim_time alarm;
    uint64_t random;
    psim_fault faults[PSIM_MAX_FAULTS];
    size_t fault_count; /* the places after these were never used */
    psim_lines forced_low, forced_high;
    psim_chip_set switched_off; /* by their power pin or a supply, and not just by a brown-out */
    bool record_lost;           /* out of memory: the run cannot pass */
    size_t doubt_count;
    /* Not raised yet; see bus/doubt.h. Last, since a checkpoint has only those in use. */
    psim_diag_record doubts[PSIM_MAX_DOUBTS];
} psim_board_state;

typedef struct psim_socket {
    struct psim_socket *older;
    psim_chip *chip;
    char *statement;
    char pin_names[PSIM_MAX_PINS][2 * PSIM_NAME_SIZE];
} psim_socket;

/* Tells a board from a later one at the same address. Its checkpoints keep it alive. */
typedef struct psim_identity psim_identity;

struct psim_board {
    psim_host host; /* first, so that the host's callbacks find the board */
    psim_bus bus;
    psim_board_state s;
    uint64_t seed;
    psim_stuck_cause stuck_cause;
    const psim_diag_kind *const *source_diags;

    psim_socket *sockets; /* all that were ever made: a checkpoint may bring any back */
    int chip_count;
    psim_socket *plugged[PSIM_MAX_CHIPS];
    psim_strings overrides, defaults, planned_faults;
    bool scan_panels, watch_panels; /* the second also shows them so */

    PSIM_LIST(psim_diag_record) records;
    uint16_t record_hints[256];  /* by hash, where a record was last found */
    psim_strings files, waivers; /* `files` also holds what psim_board_keep() was given */
    psim_stack_reader *stacks;
    psim_annotator *annotator;
    void *annotator_context;
    const psim_edge *feeding;
    size_t feeding_count;

    struct {
        uint32_t types;
        psim_listener *listener;
        void *context;
    } listeners[PSIM_MAX_LISTENERS];
    size_t listener_count;
    psim_follower *followers;
    psim_identity *identity;

    psim_problem error;
};

static inline psim_board *psim_board_of(psim_host *host) {
    return (psim_board *)(void *)host;
}

/* Set psim_error() and return the status. */
psim_status psim_out_of_memory(psim_board *board);
psim_status psim_time_status(psim_board *board); /* PSIM_OK unless the clock has stopped */
#define PSIM_REFUSE(board, ...) (psim_fail(&(board)->error, __VA_ARGS__), PSIM_INVALID)
/* Copies a statement's text so that it can be cut into words. */
bool psim_copy_statement(psim_board *board, char copy[PSIM_MAX_STATEMENT], const char *text);

/* board.c */
void psim_listeners_changed(psim_board *board);

/* checkpoint.c */
psim_identity *psim_identity_new(void);
void psim_identity_release(psim_identity *identity); /* or NULL */

/* shadow.c: a copy without listeners, on which to try what would change the board. It borrows the
 * board's texts, so it may settle, finish and be looked at, but no more. NULL when out of memory.
 */
psim_board *psim_shadow_new(const psim_board *board);
void psim_shadow_free(psim_board *shadow);

/* scheduler.c */
void psim_schedule(psim_board *board);
void psim_reschedule(psim_host *host);
void psim_run_timer(psim_host *host);
void psim_chip_changed(psim_host *host, int index);
/* Holds the lines that faults and chips hold. */
void psim_apply_forces(psim_board *board);

/* chips.c */
void psim_plug(psim_board *board, psim_socket *socket);
psim_chip *psim_chip_at(psim_host *host, int index);

/* pins.c */
/* Holds a chip's pin, whatever the source or the chip does. PSIM_FLOATING lets it go. */
void psim_hold_pin(psim_board *board, psim_pin pin, psim_level held);
/* Moves the power pin to where the chip's switch and the brown-outs now put it. */
void psim_follow_power(psim_board *board, psim_chip *chip);
void psim_switch_power(psim_board *board, psim_chip *chip, bool on);

/* wires.c */
double psim_chip_option(const psim_host *host, int chip, const char *name);
/* Puts the I2C bus's load into the chip's option `cb`. Returns that option, or -1 if either is not
 * there. */
int psim_take_bus_load(const psim_board *board, psim_chip *chip);

/* fault.c */
bool psim_is_browned_out(const psim_board *board, int chip);
void psim_inject_planned(psim_board *board);
psim_time psim_fault_due(const psim_fault *fault);
void psim_fault_step(psim_board *board, psim_fault *fault);

/* origins.c */
typedef struct {
    const char *file;
    unsigned line;
    const psim_stack *stack; /* or NULL */
} psim_named_origin;
psim_named_origin psim_name_origin(const psim_board *board, psim_origin origin);
psim_origin psim_origin_at(const psim_host *host, psim_time t);
psim_place psim_show_origin(const psim_host *host, psim_origin origin);

/* diagnostics.c */
void psim_apply_waivers(psim_board *board);
psim_diag psim_describe_record(const psim_board *board, const psim_diag_record *record);
bool psim_count_repeat(psim_host *host, const psim_finding *finding, const char *format);
void psim_report(psim_host *host, const psim_finding *finding, const char *format, ...)
    PSIM_PRINTF(3, 4);
void psim_judge_doubts(psim_host *host, unsigned trait, bool real);

#endif
