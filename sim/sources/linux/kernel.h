/* The part of Linux that the program talks to: open files, and the drivers behind them. Functions
 * that return `long` return what the system call would, with minus errno for a failure. */
#ifndef PSIM_SOURCES_LINUX_KERNEL_H
#define PSIM_SOURCES_LINUX_KERNEL_H

#include "panelsim_mcu.h"
#include "sim/sources/linux/account.h"
#include "sim/sources/linux/caller.h"
#include "sim/sources/linux/folder.h"
#include "sim/sources/linux/host.h"
#include "sim/sources/linux/pace.h"
#include "sim/sources/linux/queue.h"
#include "sim/sources/linux/stacks.h"
#include "sim/sources/linux/wiring.h"

#include <errno.h>
#include <linux/gpio.h>

typedef struct {
    uint16_t address;
    bool ten_bit, pec;
} i2c_client;

typedef struct {
    uint32_t count, sequence;
    uint8_t offsets[GPIO_LINE_COUNT];
} gpio_request;

typedef struct {
    uint64_t lines;
    int abi; /* 0 until the first watch */
} gpio_watch;

typedef struct {
    pace_alarm alarm;
    uint64_t interval, unsent;
} timer_state;

typedef struct {
    uint8_t attribute, line;
    uint64_t position;
} sysfs_file;

typedef struct open_file open_file;
struct open_file {
    open_file *next;
    uint32_t id;
    link_kind kind;
    int socket;
    bool is_inlet;                 /* stdio can write to it without a call */
    int locks[LINK_LOCK_FAMILIES]; /* -1 until it is locked */
    char opener[sizeof((link_call){0}.program)];
    union {
        i2c_client i2c;
        gpio_request request;
        gpio_watch watch;
        timer_state timer;
        sysfs_file sysfs;
    };
};

typedef struct {
    uint32_t hertz, mode;
    bool lsb_first;
} serial_clock;

/* One for the bus: the kernel keeps these with the device, not with the open file. */
typedef struct {
    uint32_t mode, speed, word_bits;
    int select_line; /* the kernel's own GPIO line for it, or WIRING_NONE */
    bool selected, speed_set;
} spi_device;

typedef struct {
    psim_mcu_i2c_clock i2c; /* what the master was last set to, or 0 */
    bool streaming;         /* to the chips, by interrupt or DMA */
} mcu_device;

typedef struct {
    psim_pin first_pin; /* what it reads, or WIRING_NONE */
    psim_level drive, bias;
    bool has_button, button_high;
    bool output;
    bool latch;              /* the level that it last had, or will have, as an output */
    bool configured;         /* since boot */
    bool exported, reserved; /* in /sys/class/gpio; by a driver of the kernel's */
    open_file *owner;
    char consumer[GPIO_MAX_NAME_SIZE];
    uint64_t flags; /* of the second ABI */
    uint32_t debounce_us, sequence;
    bool raw, level; /* before and after debouncing; kept only while edges are watched */
    uint64_t raw_since;
} gpio_line;

static inline bool gpio_in_use(const gpio_line *line) {
    return line->owner || line->exported || line->reserved;
}

typedef struct {
    wiring wires;
    psim_level strap[WIRING_PIN_COUNT]; /* a pin's level when no line drives it */
    gpio_line lines[GPIO_LINE_COUNT];
    line_levels drive;
    uint64_t watched; /* lines whose edges are followed */
    char name[GPIO_MAX_NAME_SIZE];
} gpio_chip;

typedef struct {
    psim_board *board;
    const host_profile *host;
    const run_folder *folder;
    program_account *account;
    link_clock *clock;
    const char *token;
    uint64_t call_time; /* 0: that of the kind of device */
    uint64_t last_end;  /* of a call on a device */
    uint32_t calls, last_id;
    program_stacks *stacks; /* or NULL */
    uint32_t newest_stack;
    queue *queue; /* that of the open lane, or NULL */
    caller queuer;
    int inlets; /* an epoll set of those files' sockets */
    open_file *files;
    int stand_ins[LINK_DEVICE_COUNT][LINK_LOCK_FAMILIES];
    unsigned i2c_retries; /* after lost arbitration */
    serial_clock serial;  /* what the master was last set to, or 0 */
    spi_device spi;
    mcu_device mcu;
    gpio_chip gpio;
} kernel;

static inline uint64_t kernel_now(const kernel *os) {
    return (psim_now(os->board) + PSIM_NS(1) - 1) / PSIM_NS(1);
}

/* ---- kernel.c ---- */

/* Moves the program's clock on to `t`, unless it is past that, and returns its time. */
uint64_t kernel_publish(const kernel *os, uint64_t t);
/* Brings both clocks to the later of them, or to `t` if that is later still. */
void kernel_advance(kernel *os, uint64_t t);
/* LINK_OPEN, LINK_READ, LINK_WRITE, LINK_IOCTL or LINK_LOCK. */
long kernel_call(kernel *os, caller *from);
/* The same for an entry of a lane, at its own time: the program's clock may be far ahead. */
void kernel_run_queued(kernel *os, caller *from);
/* What a call costs before it acts. */
uint64_t kernel_call_time(const kernel *os, const open_file *file);
/* Its other end becomes `from->new_fd`. NULL sets errno. */
open_file *kernel_open(kernel *os, caller *from, link_kind kind, int access);
/* The program has closed its last descriptor for the file. */
void kernel_release(kernel *os, open_file *file);
/* Queues one record for the program to read. False if the queue is full. */
bool kernel_post(const open_file *file, const void *record, size_t size);

/* ---- queued.c ---- */

/* Opens the lane of the thread that made the `latest` call, if it can. None may be open. */
void queued_allow(kernel *os, queue *own, const link_call *latest);
/* Runs what the open lane holds. */
void queued_run(kernel *os);
/* The same, and shuts it. This comes before any other call. */
void queued_end(kernel *os);

/* ---- file_locks.c ---- */

void locks_init(int *locks, size_t count);
void locks_close(int *locks, size_t count);
long locks_lend(kernel *os, open_file *file, caller *from);

/* ---- i2c_dev.c, smbus.c ---- */

typedef struct {
    uint16_t address, flags, length;
    uint8_t *bytes;
} i2c_message;

long i2c_read_write(kernel *os, open_file *file, caller *from);
long i2c_ioctl(kernel *os, open_file *file, caller *from);
/* 0 or an error. I2C_M_RECV_LEN adds to the message's length. */
long i2c_transfer(kernel *os, i2c_message *messages, size_t count);
long smbus_ioctl(kernel *os, const i2c_client *client, caller *from);

/* ---- spidev.c ---- */

void spi_init(kernel *os, unsigned bus, unsigned chip);
/* For every device that uses the serial master. Returns 1 if that was a change, 0, or an error. */
int spi_set_clock(kernel *os, serial_clock wish);
long spi_read_write(kernel *os, caller *from);
long spi_ioctl(kernel *os, caller *from);
void spi_last_close(kernel *os);

/* ---- mcu.c ---- */

long mcu_ioctl(kernel *os, caller *from);

/* ---- gpio_lines.c: the controller; gpio_cdev.c: its two ABIs ---- */

void gpio_init(kernel *os, const wiring *wires, unsigned number);
/* Bit i of `mask` and of the values is the request's i-th line, with "active low" applied. */
uint64_t gpio_get(kernel *os, const gpio_request *request, uint64_t mask);
void gpio_set(kernel *os, const gpio_request *request, uint64_t mask, uint64_t values);
/* Puts the flags of the request's lines into effect; outputs take `values`. */
void gpio_configure(kernel *os, const gpio_request *request, uint64_t mask, uint64_t values);
/* For a microcontroller, which has no requests and none of the default wires. */
void gpio_drop_defaults(kernel *os);
void gpio_put(kernel *os, uint64_t lines, line_levels drive, line_levels bias);
bool gpio_sense(kernel *os, int line);
/* A button, or its resistor, now gives the line that level. */
void gpio_button(kernel *os, int line, bool high);
/* Follows the edges of just those lines that ask for it now. */
void gpio_watch_edges(kernel *os);
/* Whether a change on the board, or the release of a line, could send the program an event. */
bool gpio_sends_events(const kernel *os);
/* Reports edges that have outlasted their debounce time. */
void gpio_settle(kernel *os);
/* When a watched line may next change of its own accord, or LINK_NEVER. */
uint64_t gpio_next_change(const kernel *os);

long gpio_ioctl(kernel *os, open_file *file, caller *from);
void gpio_release(kernel *os, open_file *file);

/* ---- gpio_registers.c, gpio_sysfs.c: the other ways to the lines, with --host ---- */

long gpio_register_ioctl(kernel *os, caller *from);
/* False sets errno. */
bool sysfs_init(const kernel *os);
long sysfs_open(kernel *os, caller *from);
long sysfs_call(kernel *os, sysfs_file *file, caller *from);

/* ---- timer_fd.c ---- */

long timer_ioctl(open_file *file, caller *from, uint64_t now);
void timer_expire(open_file *file, pace_moment now);

#endif
