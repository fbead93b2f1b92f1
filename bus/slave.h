/* What a chip shows the bus: its limits, and handlers for the bytes that the decoders make. */
#ifndef PSIM_BUS_SLAVE_H
#define PSIM_BUS_SLAVE_H

#include "bus/electrical.h"
#include "bus/event.h"

/* Every interval that the decoders measure. All are minima but PSIM_I2C_HD_DAT_MAX. */
typedef enum {
    PSIM_I2C_PERIOD,
    PSIM_I2C_LOW,
    PSIM_I2C_HIGH,
    PSIM_I2C_SU_DAT,
    PSIM_I2C_HD_DAT, /* a note; outside Hs-mode, only with `holds_in_every_mode` */
    PSIM_I2C_SU_STA,
    PSIM_I2C_HD_STA,
    PSIM_I2C_SU_STO,
    PSIM_I2C_BUF,
    PSIM_I2C_HD_DAT_MAX,
    PSIM_SERIAL_CYC,
    PSIM_SERIAL_PWH1,
    PSIM_SERIAL_PWL1,
    PSIM_SERIAL_S2,
    PSIM_SERIAL_H2,
    PSIM_SERIAL_PWH2,
    PSIM_SERIAL_S3,
    PSIM_SERIAL_H3,
    PSIM_SERIAL_S4,
    PSIM_SERIAL_H4,
    PSIM_SERIAL_S2_HIGH, /* from SCE's rise to a clock that is not meant for the chip */
    PSIM_SERIAL_H5,      /* and from such a clock to SCE's fall */
    PSIM_SERIAL_S5,
    PSIM_PARALLEL_CY,
    PSIM_PARALLEL_W,
    PSIM_PARALLEL_W_LOW, /* a note, but for a chip with `strobed_read` */
    PSIM_PARALLEL_SU_A,
    PSIM_PARALLEL_H_A,
    PSIM_PARALLEL_SU_D,
    PSIM_PARALLEL_H_D,
    PSIM_PARALLEL_ACC,
    PSIM_TIMING_COUNT
} psim_timing;

typedef struct {
    psim_time of[PSIM_TIMING_COUNT]; /* 0: no limit */
    psim_time spike;                 /* I2C pulses up to this long are ignored */
    psim_time db_release;            /* after a read, DB is driven for this long from E's fall */
    bool holds_in_every_mode;
} psim_limits;

/* The modes of the I2C-bus specification. */
typedef enum {
    PSIM_I2C_STANDARD,
    PSIM_I2C_FAST,
    PSIM_I2C_FAST_PLUS,
    PSIM_I2C_HS,
    PSIM_I2C_HS_400PF
} psim_i2c_mode;
extern const psim_limits psim_i2c_spec[PSIM_I2C_HS_400PF + 1];

/* 00001xxx, in the place of an address, opens Hs-mode. */
static inline bool psim_is_master_code(unsigned byte) {
    return (byte & 0xF8U) == 0x08;
}

/* How long a chip takes to put an answer on SOUT or DB, and to let go of them. */
typedef struct {
    psim_time access, disable;
} psim_delays;

/* Where and how a chip listens now. Part of its state, so it has no pointers. */
typedef struct {
    psim_bus_kind bus;
    bool powered;
    bool in_reset;    /* its reset pin is low, so no limit of the bus matters to it */
    uint8_t address;  /* 7 bits */
    uint8_t any_bits; /* those of an I2C address that may be anything; they are 0 in `address` */
    bool stretches;   /* it is to get `i2c_stretch` */
    psim_time stretch_until; /* when its latest stretch of the clock ends */
    psim_time sda_delay;     /* from SCL's fall to its answer on SDA; 0: right behind its filter */
    psim_limits limits;
    bool nine_bits; /* three-wire SPI: D/C is the first bit of each word, and SD/C is not used */
    psim_delays delays;
    bool mute; /* it hears I2C, but its pull on SDA does not reach the wire */
} psim_port;

static inline bool psim_port_has(const psim_port *port, unsigned address) {
    return (address & ~(unsigned)port->any_bits) == port->address;
}

/* Whether a table with a flag for each I2C address has one set for the port. */
static inline bool psim_port_is_among(const psim_port *port, const bool *flags) {
    for (unsigned bits = 0; bits <= port->any_bits; bits++)
        if (flags[port->address | (bits & port->any_bits)])
            return true;
    return false;
}

typedef struct psim_chip psim_chip;

enum { PSIM_NO_REPLY = -1 };

/* Only the first shows on the wires; a built-in master reports the others. */
typedef enum {
    PSIM_DATA_SENT_ANYWAY,
    PSIM_DATA_DROPPED,
    PSIM_NOTHING_LOST /* the master had no data, or foresaw the NACK */
} psim_refusal;

typedef struct {
    const char *limits_section;              /* where the datasheet gives the bus timing */
    const char *serial_section;              /* and its serial protocol */
    const char *remedies[PSIM_TIMING_COUNT]; /* where the part has better advice than the bus */
    /* Where drivers that work on real boards break a minimum: from this up to it is a note. */
    psim_time tolerated[PSIM_TIMING_COUNT];
    const psim_electrical *electrical; /* NULL: as the I2C-bus specification has it */

    /* I2C. `i2c_begin` is called for the chip's own address; true acknowledges. */
    bool (*i2c_begin)(psim_chip *chip, bool read, psim_time t);
    bool (*i2c_write)(psim_chip *chip, uint8_t byte, psim_time t);
    uint8_t (*i2c_read)(psim_chip *chip, psim_time t);
    void (*i2c_end)(psim_chip *chip, bool stop, psim_time t); /* optional; at STOP or Sr */
    /* Optional. What the master made of it when the chip refused its address; `byte` is the first
     * of its data, if it had any. */
    void (*i2c_unheard)(psim_chip *chip, psim_refusal refusal, uint8_t byte, psim_time t);
    /* Optional. The master has left the transfer open for good; `t` is its last edge. */
    void (*i2c_abandoned)(psim_chip *chip, psim_time t);
    /* With `port.stretches`: a byte's ninth clock fell at `t`. The chip may hold SCL from a timer.
     */
    void (*i2c_stretch)(psim_chip *chip, psim_time t);
    /* Optional, together. If the first is true after `i2c_read`, a recording's byte is not compared
     * with the chip's, and the second gets it. */
    bool (*i2c_unsure)(psim_chip *chip);
    void (*i2c_learn)(psim_chip *chip, uint8_t byte, psim_time t);
    /* Optional. A recording shows the real chip ready. True if the datasheet lets it be ready by
     * now, and then it is. */
    bool (*finish_early)(psim_chip *chip, psim_time t);
    /* For how long the real chip may refuse its address because of what preceded a recording. */
    psim_time longest_silence;

    /* Serial and parallel. On the serial bus, a result other than PSIM_NO_REPLY is shifted out on
     * SOUT during the next eight clocks, and `replied` gets what SDIN and SD/C carried. */
    int (*write)(psim_chip *chip, uint8_t byte, bool dc, psim_time t);
    void (*replied)(psim_chip *chip, uint8_t ignored, bool dc, psim_time t);
    uint8_t (*parallel_read)(psim_chip *chip, psim_time t);
    /* In its place, for a peripheral of the 6800, which takes a byte as E falls. The first gives DB
     * for a read as E rises, and changes nothing; the second follows as E falls. */
    uint8_t (*strobed_read)(psim_chip *chip, bool dc, psim_time t);
    void (*end_read)(psim_chip *chip, bool dc, psim_time t);

    /* Optional, on any bus. `only_stores` says how many more data bytes will be acknowledged and
     * change nothing but memory, whenever they come; `store` then takes many in one call, and tells
     * of the features that they exercise. Neither looks at the listeners. */
    size_t (*only_stores)(psim_chip *chip);
    void (*store)(psim_chip *chip, const uint8_t *bytes, size_t count, psim_time t);
    /* Optional, both or neither. True while it matters when each byte comes. `store_in_time` then
     * gets them in the place of `store`. */
    bool (*minds_time)(psim_chip *chip);
    void (*store_in_time)(psim_chip *chip, const psim_timed_bytes *bytes);
} psim_slave_ops;

#endif
