/* A microcontroller's GPIO, I2C and SPI, as a device of `panelsim exec`. The vendors' APIs in
 * docs/guides/sdk.md are built on it; a driver does not need this header.
 *
 * Programs link these numbers and layouts in, so they stay as they are. Each request is an ioctl
 * that returns -1 if it is malformed or panelsim has gone. Their numbers need <sys/ioctl.h>. */
#ifndef PANELSIM_MCU_H
#define PANELSIM_MCU_H

#include <stdint.h>

#define PSIM_MCU_DEVICE "/dev/panelsim-mcu"

enum { PSIM_MCU_MAX_BYTES = 4096 };

/* Pin n of a port is its bit n, and is called by the port's name and n: "PB6", "GP4", "GPIO21". */
typedef struct {
    char port[8];
    uint64_t pins;
    uint64_t high, low; /* those in neither are let go of */
    uint64_t pull_up, pull_down;
} psim_mcu_pins;
#define PSIM_MCU_SET_PINS _IOW('p', 1, psim_mcu_pins)
/* Returns the level of the lowest of `pins`. */
#define PSIM_MCU_GET_PIN _IOW('p', 2, psim_mcu_pins)

/* A piece of a transfer. The request's size takes in as many of `bytes` as are used, and what is
 * read replaces them. */
#define PSIM_MCU_PIECE(number, size) _IOC(_IOC_WRITE, 'p', number, size)
enum { PSIM_MCU_I2C = 3, PSIM_MCU_SPI = 4 };
enum {
    PSIM_MCU_BEGIN = 1 << 0, /* first a START, and the first byte is the address; or select */
    PSIM_MCU_END = 1 << 1,   /* then a STOP; or deselect */
    PSIM_MCU_READ = 1 << 2,
    PSIM_MCU_ACK_LAST = 1 << 3,  /* of a read */
    PSIM_MCU_PAST_NACK = 1 << 4, /* otherwise a NACK ends the transfer with a STOP */
    PSIM_MCU_MORE = 1 << 5 /* on SPI: the transfer goes on while the program does other things */
};

typedef struct {
    uint32_t t_low, t_high, t_hd_dat; /* in ns; a hold time of 0 is the built-in master's */
} psim_mcu_i2c_clock;

typedef struct {
    uint32_t flags;
    psim_mcu_i2c_clock clock;
    uint8_t bytes[PSIM_MCU_MAX_BYTES];
} psim_mcu_i2c;
/* It returns the bytes that went through, times PSIM_MCU_ENDINGS, plus one of these. */
enum { PSIM_MCU_OK, PSIM_MCU_NACK, PSIM_MCU_STUCK, PSIM_MCU_LOST, PSIM_MCU_ENDINGS };

/* The controller moves SCE if that is wired to no pin, or to the pin named here. */
enum { PSIM_MCU_NO_SELECT = -1, PSIM_MCU_ANY_SELECT = -2 /* any that is no GPIO output */ };
typedef struct {
    uint32_t hertz, mode;
    char select_port[8];
    int32_t select; /* a pin of that port, or one of the above */
} psim_mcu_spi_setup;

typedef struct {
    uint32_t flags;
    psim_mcu_spi_setup setup;
    uint32_t spare_bits; /* at the low end of the last byte, which are not sent */
    uint8_t bytes[PSIM_MCU_MAX_BYTES];
} psim_mcu_spi;

/* What only the vendor's layer knows: a call whose bytes never reached the wires. */
enum { PSIM_MCU_REFUSED, PSIM_MCU_TIMED_OUT };
typedef struct {
    uint32_t kind;
    char text[252];
} psim_mcu_notice;
#define PSIM_MCU_NOTICE _IOW('p', 5, psim_mcu_notice)

/* For a transfer that goes on in the background, whose diagnostics are to name the line that began
 * it. Neither takes any time. The first returns an id for the caller's stack. The second takes such
 * an id, which stands for the stack of the thread's requests until it is given 0. */
#define PSIM_MCU_GET_STACK _IO('p', 6)
#define PSIM_MCU_USE_STACK _IO('p', 7)

#endif
