/* How buses and chips reach the board that they are on: events, diagnostics and timers. */
#ifndef PSIM_BUS_HOST_H
#define PSIM_BUS_HOST_H

#include "bus/compiler.h"
#include "bus/event.h"
#include "bus/tap.h"

enum { PSIM_REMEDY_SIZE = 256 };
enum { PSIM_MAX_CHIPS = 32 };

enum {
    /* What garbles or loses bytes explains whatever a chip then finds wrong with the rest. */
    PSIM_DIAG_GARBLES = 1 << 0,
    PSIM_DIAG_IF_GARBLED = 1 << 1,
    /* Even as a note it can be the cause of others, and then the report opens with it. */
    PSIM_DIAG_LEADS = 1 << 2,
    /* It is about edges of that bus, and stands only if they prove to be part of a transfer. */
    PSIM_DIAG_I2C_EDGE = 1 << 3,
    PSIM_DIAG_SERIAL_EDGE = 1 << 4
};

typedef struct {
    const char *id;
    psim_severity severity;
    const char *meaning; /* for `panelsim explain` */
    const char *remedy;
    const char *explains; /* globs, space-separated: the ids that this mistake drags behind it */
    unsigned traits;
} psim_diag_kind;

typedef struct {
    uint32_t file, line; /* `file` indexes the board's list of names */
    uint32_t stack;      /* the source's id for its calls, which then say more; or 0 */
} psim_origin;

typedef struct {
    char text[96];
} psim_place;

/* One raising of a diagnostic. Those with the same kind, chip, severity, topic and format are
 * repeats. */
typedef struct {
    const psim_diag_kind *kind;
    int chip;
    psim_time t;
    const char *section;
    bool as_note;              /* this case rests on a reading, or on something unknown */
    const psim_origin *origin; /* NULL: the source line that is running */
    const char *topic;         /* static; tells apart findings that share a format */
    const char *explains;      /* static; NULL for what the kind says */
    bool held_back;            /* `t` is past: it waited to see whether it would last */
    const char *remedy;        /* static; NULL for what the kind says */
    bool remedy_is_made;       /* it is not static after all, and is copied */
} psim_finding;

typedef struct psim_host psim_host;
struct psim_host {
    uint32_t wanted;        /* PSIM_EVENT_BIT of every type that has a listener */
    uint32_t wanted_singly; /* and of those with one that takes no bursts */
    psim_tap *tap;          /* or NULL */
    bool tap_alone;         /* no other listener wants the edges or the lines */
    bool recording;  /* the edges are a capture of real wires, with the real chips' answers */
    bool scanning;   /* the I2C transfer in progress is one step of a bus scan */
    bool writing;    /* the built-in master has data to write after this address */
    bool probing;    /* or it has none */
    bool recovering; /* the built-in master is clearing the I2C bus */
    uint8_t address; /* during `i2c_begin` and `i2c_unheard`, the one that was called */
    const psim_i2c_message *dropped; /* during `i2c_unheard`, with PSIM_DATA_DROPPED */
    psim_time slack; /* in a recording, by how much an interval may be longer than it looks */
    /* The source line that made the edge at `t`, which the spike filter may have held back. */
    psim_origin (*origin_at)(const psim_host *host, psim_time t);
    /* "init.vec:12" */
    psim_place (*show_origin)(const psim_host *host, psim_origin origin);
    void (*emit)(psim_host *host, psim_event *event);
    bool (*count_repeat)(psim_host *host, const psim_finding *finding, const char *format);
    void (*report)(psim_host *host, const psim_finding *finding, const char *format, ...)
        PSIM_PRINTF(3, 4);
    /* Raises or forgets the findings with that trait that were held in doubt; see bus/doubt.h. */
    void (*judge)(psim_host *host, unsigned trait, bool real);
    /* Runs the earliest timer, which is due, and updates the bus's `due`. */
    void (*run_timer)(psim_host *host);
    /* The value of a chip's option; 0 if it has none of that name. */
    double (*option)(const psim_host *host, int chip, const char *name);
    /* A chip's timer, limits or pull on SCL changed. */
    void (*chip_changed)(psim_host *host, int chip);
    /* The time of psim_answer_due() changed. */
    void (*reschedule)(psim_host *host);
    /* For a chip that is wired to another. NULL past the last. */
    struct psim_chip *(*chip_at)(psim_host *host, int chip);
};

/* Only an interval under this is certainly shorter than `limit`. */
static inline psim_time psim_certain_minimum(const psim_host *host, psim_time limit) {
    return limit > host->slack ? limit - host->slack : 0;
}

static inline bool psim_wants(const psim_host *host, psim_event_type type) {
    return PSIM_UNLIKELY(host->wanted & PSIM_EVENT_BIT(type));
}

/* Whether every edge has to go through the decoders. */
static inline bool psim_wants_singly(const psim_host *host) {
    return PSIM_UNLIKELY(host->wanted_singly & PSIM_BURST_STANDS_FOR);
}

/* PSIM_EMIT(host, PSIM_EVENT_PIN, chip, t, .pin = ...): builds the event only for a listener. */
#define PSIM_EMIT(host, event_type, event_chip, ...)                                               \
    do {                                                                                           \
        if (psim_wants(host, event_type))                                                          \
            (host)->emit(host, &(psim_event){                                                      \
                                   .type = (event_type), .chip = (event_chip), .t = __VA_ARGS__}); \
    } while (0)

/* The message's arguments are evaluated the first time only, so a repeat formats nothing. */
#define PSIM_RAISE(host, finding, ...)                                          \
    do {                                                                        \
        const psim_finding raised_ = (finding);                                 \
        if (!(host)->count_repeat(host, &raised_, PSIM_FIRST_(__VA_ARGS__, 0))) \
            (host)->report(host, &raised_, __VA_ARGS__);                        \
    } while (0)
/* The same, with a remedy that is worked out: a struct whose `text` holds it. */
#define PSIM_RAISE_WITH(host, finding, made, ...)                                 \
    do {                                                                          \
        psim_finding raised_ = (finding);                                         \
        if (!(host)->count_repeat(host, &raised_, PSIM_FIRST_(__VA_ARGS__, 0))) { \
            const __typeof__(made) made_ = (made);                                \
            raised_.remedy = made_.text;                                          \
            raised_.remedy_is_made = true;                                        \
            (host)->report(host, &raised_, __VA_ARGS__);                          \
        }                                                                         \
    } while (0)
#define PSIM_FIRST_(first, ...) first

#endif
