/* What the preload library, inside the program, and the panelsim process say to each other.
 *
 * Each thread of the program has one packet connection, on which it makes calls. The library knows
 * nothing of what a call means: the server reads and writes the caller's memory through it, as a
 * kernel would. An open device is one end of a socket pair, so dup, fork, exec, poll and the last
 * close need no help. GPIO writes have a faster way, in lane.h. Times are nanoseconds on the
 * board's clock. */
#ifndef PSIM_SOURCES_LINUX_PROTOCOL_H
#define PSIM_SOURCES_LINUX_PROTOCOL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

/* "i2c-1,spidev0.0,gpiochip0,FOLDER": the names under /dev, and the run's private folder. */
#define LINK_VARIABLE "PANELSIM_BOARD"
#define LINK_SOCKET "socket"
#define LINK_CLOCK "clock"
#define LINK_I2C_CLASS "i2c-dev" /* stands in for /sys/class/i2c-dev where that is missing */
#define LINK_ADAPTER_NAME "panelsim"
/* In the folder, with --host: what stands in for names in /sys and /proc. */
#define LINK_ROOT "host"
#define LINK_GPIO_CLASS LINK_ROOT "/gpio"
#define LINK_DEVICE_TREE LINK_ROOT "/device-tree"
#define LINK_CPU_INFO LINK_ROOT "/cpuinfo"
/* The files of LINK_GPIO_CLASS that the server answers for. */
#define LINK_SYSFS_NAMES "export", "unexport", "direction", "value", "active_low", "edge"

#define LINK_SECOND UINT64_C(1000000000)
#define LINK_NEVER UINT64_MAX
/* CLOCK_MONOTONIC when the board's clock is 0: programs take 0 for "not set", or subtract. */
#define LINK_BOOT (1000 * LINK_SECOND)

enum { LINK_MAX_DATA = 16384, LINK_SHORT_DATA = 320, LINK_SPI_BUFFER = 4096, LINK_TOKEN_SIZE = 6 };

/* The file LINK_CLOCK, mapped by every process, so that reading the time is no call. */
typedef struct {
    _Atomic uint64_t now;
    _Atomic uint64_t due;   /* whoever moves `now` this far must make a LINK_SYNC call */
    _Atomic uint64_t ended; /* 0, or the real monotonic time at which the server went away */
    uint64_t wall_origin;   /* CLOCK_REALTIME when `now` was 0 */
    _Atomic uint32_t attached;
    /* How many threads there were, beside parents that wait for a child to end, when the server
     * last found all blocked. If a sleeper knows that the others still are, it may just move the
     * clock. 0 if more than `due` waits on the clock, or a thread may have woken or begun since. */
    _Atomic uint32_t idle_threads;
    _Atomic uint32_t inlets; /* how many open files stdio could write to; see LINK_INLETS */
    _Atomic bool emptying;   /* bytes may have left one of them, and not yet reached the board */
    bool has_files;          /* LINK_ROOT is there */
} link_clock;

typedef enum {
    LINK_I2C,
    LINK_SPI,
    LINK_GPIO_CHIP,
    LINK_MCU,         /* panelsim_mcu.h */
    LINK_GPIO_HANDLE, /* lines, first ABI */
    LINK_GPIO_EVENT,  /* one line's edges, first ABI */
    LINK_GPIO_LINES,  /* second ABI */
    LINK_TIMER,
    LINK_SYSFS /* the data of its LINK_OPEN is its name within LINK_GPIO_CLASS */
} link_kind;
#define LINK_DEVICE_COUNT LINK_GPIO_HANDLE /* the kinds before it have names in /dev */

/* The drivers of the other kinds have no poll method: they are always ready, and epoll refuses
 * them. */
static inline bool link_has_events(link_kind kind) {
    return kind != LINK_I2C && kind != LINK_SPI && kind != LINK_MCU && kind != LINK_GPIO_HANDLE &&
           kind != LINK_SYSFS;
}

/* The abstract socket address of the program's end of an open file. */
typedef struct {
    sa_family_t family;
    char mark[10];               /* LINK_MARK */
    char token[LINK_TOKEN_SIZE]; /* the end of the folder's name, which tells runs apart */
    uint8_t kind;
    uint8_t access; /* O_RDONLY, O_WRONLY or O_RDWR */
    uint32_t id;
} link_file;
#define LINK_MARK "\0panelsim"

typedef enum {
    LINK_OPEN,  /* `command`: a link_kind; `size`: the access mode */
    LINK_READ,  /* `size` bytes at `address` */
    LINK_WRITE, /* the same */
    LINK_IOCTL, /* `command`, with `address` as its argument */
    LINK_LOCK,  /* answers with a descriptor to lock in the file's place; `command`: a link_lock */
    LINK_SEEK,  /* of a LINK_SYSFS: to `size`, from `command` as for lseek() */
    LINK_SYNC,
    LINK_WAIT,         /* answered at `deadline`; `command`: a link_patience */
    LINK_ESCAPE,       /* the packet's data says which program cannot be intercepted, and why */
    LINK_OTHER_DEVICE, /* the packet's data is its path; `command`: errno, or 0 */
    LINK_LANE,         /* answers with a descriptor of the thread's lane */
    LINK_INLETS, /* answers with an epoll set that is ready while bytes wait in a device's socket */
    /* These two have no answer. Any later call on the connection ends a wait or a hold. */
    LINK_HOLD, /* sleepers must not take the clock past `deadline` */
    LINK_CANCEL
} link_operation;

typedef enum {
    LINK_LOCK_WHOLE,     /* flock() */
    LINK_LOCK_RANGE,     /* F_OFD_SETLK */
    LINK_LOCK_OF_PROCESS /* F_SETLK: a range, but not the open file's */
} link_lock;
enum { LINK_LOCK_FAMILIES = LINK_LOCK_OF_PROCESS }; /* the first two are independent */

typedef enum {
    LINK_SLEEP,      /* only a signal can end it early */
    LINK_FOR_DEVICE, /* an event from the board can, too */
    LINK_FOR_WORLD,  /* so can something real, which gets its time in full */
    LINK_IF_IDLE     /* no wait at all if another thread is at work */
} link_patience;

/* The rest of the packet is a copy of the memory at `address`, to save asking for it. */
typedef struct {
    uint32_t operation, sequence;
    uint32_t file, command;
    uint64_t address, size, deadline;
    uint64_t paid_until; /* 0, or where the caller's own adding of the call's time left the clock */
    uint32_t stack;      /* stands for the caller's call stack, or is 0 */
    int32_t thread;
    char program[28];
    uint32_t room; /* for data with the answer; at most LINK_SHORT_DATA */
} link_call;

typedef enum {
    LINK_PEEK, /* send `size` bytes from `address`; a shorter packet means a bad address */
    LINK_POKE, /* the next packet goes to `address` */
    LINK_DONE  /* `result`, or minus errno. A descriptor goes to `address`, or is the result. */
} link_step;

typedef struct {
    uint32_t step, sequence;
    uint64_t address, size;
    int64_t result;
} link_answer;

/* The packet of a LINK_DONE ends after `head.size` of these bytes, which go to `to`. */
typedef struct {
    link_answer head;
    uint64_t to;
    uint8_t bytes[LINK_SHORT_DATA];
} link_full_answer;
#define LINK_ANSWER_SIZE(data_size) (offsetof(link_full_answer, bytes) + (data_size))

/* The ioctls of a LINK_TIMER, and their argument. A time of 0 is a timer that is not running. */
enum { LINK_TIMER_GET = 1, LINK_TIMER_SET };
typedef struct {
    uint64_t deadline, interval;
} link_timer;

/* An ioctl of LINK_GPIO_CHIP with --host; python/RPi/_lines.py has the same numbers. */
typedef enum {
    LINK_GET_LEVEL,
    LINK_GET_FUNCTION, /* 0: input; 1: output; 2: what it was at boot */
    LINK_SET_LEVEL,    /* an input keeps it for when it is an output */
    LINK_SET_INPUT,    /* `value`: no pull, down or up */
    LINK_SET_OUTPUT
} link_register_action;
enum { LINK_PULLS = 3 };
typedef struct {
    uint32_t line, action, value;
} link_register;
#define LINK_REGISTER_IOCTL _IOW(0xB4, 0xF0, link_register)

#endif
