/* The wires of one board, with a decoder for each bus and the built-in masters' timing. */
#ifndef PSIM_BUS_BUS_H
#define PSIM_BUS_BUS_H

#include "bus/cycle.h"
#include "bus/host.h"
#include "bus/master_edges.h"
#include "bus/recording.h"
#include "bus/traffic.h"
#include "bus/wires_state.h"

/* The time of an edge that never happened: any interval measured from it is very long. */
#define PSIM_LONG_AGO (UINT64_MAX - (UINT64_C(1) << 62U))

typedef uint32_t psim_chip_set;
#define PSIM_EACH_CHIP(index, set)                 \
    for (psim_chip_set rest_ = (set), (index) = 0; \
         rest_ && ((index) = (unsigned)__builtin_ctz(rest_), true); rest_ &= rest_ - 1)

/* Chips whose filters and thresholds are alike see the same edges, so they share a decoder. An edge
 * is compared with the strictest limit among them; only a breach looks at each chip's own. */
typedef struct {
    psim_time spike;
    psim_time strictest[PSIM_I2C_HD_DAT_MAX + 1];

    /* The spike filter holds back at most one edge a line. */
    psim_time t_newer, t_older;
    unsigned waiting; /* PSIM_SCL, PSIM_SDA, both or neither */
    unsigned newer;   /* which of them came last, when both wait */

    psim_time t_rise, t_fall, t_sda, t_start, t_stop, t_release;
    psim_time late_hold; /* a hold time over the maximum, judged when SCL rises; or 0 */
    unsigned level;      /* SCL and SDA behind the filter, without the chips' pull */
    unsigned shift, bit; /* the bits so far, and how many */
    /* From these bit counts on, a rising or falling SCL needs more than counting. */
    unsigned rise_work, fall_work;

    enum { PSIM_I2C_IDLE, PSIM_I2C_ADDRESS, PSIM_I2C_WRITING, PSIM_I2C_READING } phase;
    psim_chip_set members;
    psim_chip_set awake;    /* since the START */
    psim_chip_set named;    /* by the address, whether they answered or not */
    psim_chip_set begun;    /* they acknowledged it */
    psim_chip_set selected; /* and still take part */
    psim_chip_set cut_off;  /* they took part until they lost power */
    uint64_t received;      /* bytes from the master, ever */
    unsigned reply;
    bool after_start, live, hs, pulls, spoilt;
    bool wants_more;         /* the master has acknowledged the latest byte that it read */
    psim_time longest_pause; /* that the master has ended with a repeated START */
    psim_time t_given_up;    /* the `t_newer` after which the transfer was reported as left open */

    /* On slow lines; see bus/wires.h. */
    psim_eye eye;
    unsigned rising;     /* the lines that are released, and still under the threshold */
    double v_il;         /* the lowest of its chips', as a share of the rail */
    psim_time sda_slope; /* from there to the threshold */
    psim_time lead;      /* as much of such a slope as counts against set-up times */
} psim_i2c_decoder;

/* What has happened `count` times, and is judged later. */
typedef struct {
    psim_time t; /* of the first time */
    psim_origin origin;
    uint64_t count;
} psim_tally;

/* An address that nobody answers is no mistake if it turns out to be part of a bus scan, or of a
 * wait for the chip to come up. */
typedef struct {
    struct {
        psim_tally calls;
        unsigned address;
        uint32_t intent;
        bool excused; /* the master went on to find the chip, here or at an address next to it */
    } suspects[2];
    unsigned suspect_count;
    unsigned last_address, run; /* `run` transfers in a row went along the addresses */
    unsigned misses;            /* those of them that nobody answered */
    bool downwards, sweeping;
    uint32_t intent;                  /* of the transfer in progress; see bus/i2c_scan.h */
    bool foreign[PSIM_I2C_ADDRESSES]; /* a device that is not on this board has answered there */
} psim_scan_watch;

/* See bus/i2c_slow.h. */
typedef struct {
    psim_chip_set chips;
    psim_time sda_due;     /* when SDA is to follow the chips' pull; or 0 */
    psim_time t_released;  /* when the master last let go of SCL */
    psim_time latest_high; /* the high phase of the latest byte's ninth clock */
} psim_slow_watch;

typedef struct {
    psim_time t_rise, t_fall, t_sdin, t_sdc, t_sce, t_first, t_eighth;
    unsigned shift, bit, rise_work;
    unsigned moves_at_rise; /* SDIN changes that came with a rising clock, in this byte */
    uint64_t bytes;         /* in this frame */
    uint64_t idle_clocks;   /* since SCE rose */
    psim_chip_set replying;
    unsigned reply;
    bool joined; /* the recording, or the chip's count, began inside this frame */
} psim_serial_decoder;

typedef struct {
    psim_time t_rise, t_fall, t_db, t_address, t_write;
    psim_time t_free;     /* when the chips have let go of DB after the latest read */
    psim_lines answer;    /* what they last put on it */
    psim_time t_asleep;   /* from when a chip that has RES low is surely in reset; or PSIM_NEVER */
    psim_time t_missed;   /* the end of the latest pulse that a chip in reset missed */
    psim_chip_set asleep; /* the chips that were in reset when E last rose for a write */
    bool unheard;         /* no chip had power then */
    bool rose_with_rw;    /* E last rose at the same instant as R/W */
} psim_parallel_decoder;

typedef struct {
    psim_time of[PSIM_TIMING_COUNT];
    uint32_t given; /* a bit for each timing that the user set */
    unsigned spi_mode;
    bool lsb_first, hs;
    bool chosen; /* by the user */
} psim_clock_setting;

/* A change of SOUT or DB that is on its way; see bus/answers.h. */
typedef struct {
    psim_time due;
    psim_lines lines, levels;
    bool driven;
} psim_late_answer;

enum { PSIM_MAX_I2C_DECODERS = 6 };

/* Among `busy_lines`. */
enum {
    PSIM_SLOW_I2C = PSIM_I2C_LINES | 1 << PSIM_LINE_COUNT, /* the short path of bus/wires.h */
    PSIM_LISTENED = 2 << PSIM_LINE_COUNT /* it is closed to single edges, and open to bursts */
};

/* Points to nothing that changes, so a checkpoint is a copy. */
typedef struct {
    psim_time now;
    psim_time horizon;     /* from here on, an edge must first look at the timers */
    psim_lines seen;       /* what the decoders see: the master's levels, unless forced */
    psim_lines busy_lines; /* of the bus that moved last; 0 while the short path is closed */
    psim_lines chip_lines, chip_levels; /* what the chips drive */

    psim_time strictest[PSIM_TIMING_COUNT]; /* for the serial and parallel decoders */
    bool nine_bits, falling_e; /* three-wire SPI; the 6800's parallel bus. See bus/slave.h. */
    psim_serial_decoder serial;
    psim_parallel_decoder parallel;
    psim_chip_set listeners[PSIM_BUS_COUNT]; /* the powered chips */
    psim_chip_set judges[PSIM_BUS_COUNT];    /* those of them that are not in reset */
    psim_chip_set fitted[PSIM_BUS_COUNT];    /* powered or not */
    unsigned doubted, withheld, settling;    /* traits; see bus/doubt.h */
    unsigned i2c_count;
    psim_i2c_decoder i2c[PSIM_MAX_I2C_DECODERS]; /* the first one makes the events */
    psim_scan_watch watch;
    psim_slow_watch slow;
    uint64_t refuse_byte; /* an injected NACK, as a value of `received`; or PSIM_NEVER */

    psim_traffic traffic;                /* but for the I2C bytes, which the first decoder counts */
    psim_tally unselected;               /* bytes clocked while SCE was high */
    psim_tally chipless[PSIM_BUS_COUNT]; /* bytes on a bus that has no chip */
    psim_tally silence;                  /* in a recording, NACKs before a chip's first ACK */
    int silent_chip;
    psim_tally last_i2c_edge; /* as of when the source last moved on to another line */

    psim_chip_set mute; /* see psim_port */
    unsigned late_count;
    psim_late_answer late[8];

    psim_time due, stop_at;
    psim_lines forced, wanted; /* lines held by a fault or a chip; the master's levels on them */
    bool stopped, observing;
    bool cut_short;    /* the master was still at work when its time ran out */
    bool master_alone; /* edges from outside are the master's own, not a shared wire's */
    psim_recording recording;

    psim_clock_setting clock[PSIM_BUS_COUNT];
    bool master_in_hs;
    psim_lines shown_levels, shown_chip_lines; /* as of the latest PSIM_EVENT_LINES */
    bool sda_followed; /* a listener or slow lines need to hear of the chips' pull */
    psim_wires_state wires;
} psim_bus_state;

typedef struct {
    psim_chip *chip;
    const char *name;
    const psim_port *port;
    const psim_slave_ops *ops;
} psim_slave;

typedef struct {
    psim_bus_state s;
    psim_host *host;
    bool (*go_on)(void *context); /* or NULL */
    void *go_on_context;
    unsigned slave_count;
    psim_slave slaves[PSIM_MAX_CHIPS];

    /* These change only the speed. */
    bool with_avx2;
    bool burst_refused; /* the I2C master's latest try came to nothing, so the next is short */
    psim_patterns patterns;
} psim_bus;

void psim_bus_init(psim_bus *bus, psim_host *host);
/* Call after a change to a chip's port, to the listeners of the host, or to `due` or `stop_at`. */
void psim_bus_refresh(psim_bus *bus);
void psim_bus_set_due(psim_bus *bus, psim_time due);
/* The chip leaves the transfer in progress and lets go of the lines. */
void psim_bus_drop(psim_bus *bus, unsigned chip, psim_time t);
/* Holds the lines in `low` and `high`, whatever the master drives. */
void psim_bus_force(psim_bus *bus, psim_lines low, psim_lines high);
void psim_bus_observe(psim_bus *bus, const psim_recording *recording);

/* At one instant: filtered I2C edges that have matured, then timers, then the new edge. Both return
 * false if `t` is past `stop_at`; psim_bus_drive() also if it is before `now`. */
bool psim_bus_advance(psim_bus *bus, psim_time t);
bool psim_bus_drive(psim_bus *bus, psim_time t, psim_lines lines);
/* The same, where no tap takes the edge. */
bool psim_bus_drive_the_long_way(psim_bus *bus, psim_time t, psim_lines lines);
/* Before the clock moves on to `t`, on a bus that has a tap. */
void psim_bus_call_tap(psim_bus *bus, psim_time t);
/* Returns how many edges it took. */
size_t psim_bus_feed(psim_bus *bus, const psim_edge *edges, size_t count);

/* For a master, once in many bytes: false if the clock has stopped, or `go_on` stops it now. */
bool psim_bus_may_go_on(psim_bus *bus);
/* Lets the edges in the spike filters through. */
void psim_bus_settle(psim_bus *bus);
psim_time psim_bus_next_change(const psim_bus *bus);
/* Raises what was being held back in case it proved harmless. */
void psim_bus_finish(psim_bus *bus);
/* The same, for the kinds that `wanted` picks. */
void psim_bus_conclude(psim_bus *bus, bool (*wanted)(const psim_diag_kind *, const void *),
                       const void *context);
/* Tells the listeners if the wires changed. */
void psim_bus_show(psim_bus *bus, psim_time t);

static inline bool psim_bus_holds_edges(const psim_bus *bus) {
    for (unsigned i = 0; i < bus->s.i2c_count; i++)
        if (bus->s.i2c[i].waiting)
            return true;
    return false;
}

/* Of a master whose clock was not chosen. */
static inline double psim_default_rate(const psim_bus_state *s, psim_bus_kind kind) {
    return kind == PSIM_BUS_I2C ? 400e3 : kind == PSIM_BUS_PARALLEL && s->falling_e ? 2.5e6 : 4e6;
}

static inline psim_lines psim_bus_driven(const psim_bus *bus) {
    return (bus->s.seen & ~bus->s.forced) | (bus->s.wanted & bus->s.forced);
}

/* The levels of ideal lines, which slow ones are on their way to. */
static inline psim_lines psim_bus_released(const psim_bus *bus) {
    const psim_lines chips = bus->s.observing ? 0 : bus->s.chip_lines & ~bus->s.forced;
    return (bus->s.seen & ~chips) | (bus->s.chip_levels & chips);
}

/* As the master sees them. */
static inline psim_lines psim_bus_levels(const psim_bus *bus) {
    const psim_lines levels = psim_bus_released(bus);
    if (!PSIM_UNLIKELY(bus->s.wires.slow))
        return levels;
    return levels & ~(psim_eye_sees_low(&bus->s.wires.master, bus->s.now) & ~bus->s.forced);
}

#endif
