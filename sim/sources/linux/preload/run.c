/* Reads what the server put in the environment, once. */
#include "panelsim_mcu.h"
#include "sim/sources/linux/preload/preload.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

/* The kernel's list of devices gives the first two, and keeps the last for local use. The third is
 * assigned at boot. */
enum { I2C_MAJOR = 89, SPI_MAJOR = 153, GPIO_MAJOR = 254, MCU_MAJOR = 60 };

static run_info run;
static link_clock own_clock;

#define SET_PATH(item, ...) snprintf((item).path, NODE_PATH_SIZE, __VA_ARGS__)

static node device_node(link_kind kind, unsigned major, unsigned minor) {
    return (node){
        .mode = S_IFCHR | 0666, .kind = kind, .device = makedev(major, minor), .listed = true};
}

static void name_devices(node *nodes, unsigned i2c, const char *spi, unsigned gpio) {
    nodes[LINK_I2C] = device_node(LINK_I2C, I2C_MAJOR, i2c);
    SET_PATH(nodes[LINK_I2C], "/dev/i2c-%u", i2c);
    nodes[LINK_SPI] = device_node(LINK_SPI, SPI_MAJOR, 0);
    SET_PATH(nodes[LINK_SPI], "/dev/%.*s", (int)strcspn(spi, ","), spi);
    nodes[LINK_GPIO_CHIP] = device_node(LINK_GPIO_CHIP, GPIO_MAJOR, gpio);
    SET_PATH(nodes[LINK_GPIO_CHIP], "/dev/gpiochip%u", gpio);
    nodes[LINK_MCU] = device_node(LINK_MCU, MCU_MAJOR, 0);
    nodes[LINK_MCU].listed = false;
    SET_PATH(nodes[LINK_MCU], PSIM_MCU_DEVICE);
}

/* The other names that i2c-tools, py-spidev and libgpiod 1 and 2 look at. */
static void name_companions(node *nodes, unsigned i2c, unsigned gpio) {
    node *next = nodes + LINK_DEVICE_COUNT;
    *next = nodes[LINK_I2C];
    next->listed = false;
    SET_PATH(*next, "/dev/i2c/%u", i2c);
    *++next = (node){.mode = S_IFDIR | 0755, .listed = true};
    SET_PATH(*next, "/sys/class/i2c-dev/i2c-%u", i2c);
    *++next = (node){.mode = S_IFREG | 0444, .text = LINK_ADAPTER_NAME "\n"};
    SET_PATH(*next, "/sys/class/i2c-dev/i2c-%u/name", i2c);
    *++next = (node){.mode = S_IFREG | 0444, .path = "/sys/module/spidev/parameters/bufsiz"};
    snprintf(next->text, sizeof next->text, "%d\n", LINK_SPI_BUFFER);
    *++next = (node){.mode = S_IFREG | 0444};
    SET_PATH(*next, "/sys/bus/gpio/devices/gpiochip%u/dev", gpio);
    snprintf(next->text, sizeof next->text, "%d:%u\n", GPIO_MAJOR, gpio);
    *++next = (node){.mode = S_IFLNK | 0777, .text = "/sys/bus/gpio"};
    SET_PATH(*next, "/sys/dev/char/%d:%u/subsystem", GPIO_MAJOR, gpio);
}

static const char *next_field(const char *field) {
    const char *comma = field ? strchr(field, ',') : NULL;
    return comma ? comma + 1 : NULL;
}

static unsigned number_in(const char *name) {
    return (unsigned)strtoul(name + strcspn(name, "0123456789"), NULL, 10);
}

static bool read_board(const char *value) {
    if (!value || (size_t)snprintf(run.board, sizeof run.board, "%s", value) >= sizeof run.board)
        return false;
    const char *spi = next_field(run.board);
    const char *gpio = next_field(spi);
    run.folder = next_field(gpio);
    if (!run.folder || strlen(run.folder) < LINK_TOKEN_SIZE)
        return false;
    run.token = run.folder + strlen(run.folder) - LINK_TOKEN_SIZE;
    const unsigned bus = number_in(run.board + strlen("i2c"));
    name_devices(run.nodes, bus, spi, number_in(gpio));
    name_companions(run.nodes, bus, number_in(gpio));
    return true;
}

static link_clock *map_clock(void) {
    char path[sizeof run.board + sizeof LINK_CLOCK];
    snprintf(path, sizeof path, "%s/" LINK_CLOCK, run.folder);
    const long fd = REAL(syscall)(SYS_openat, AT_FDCWD, path, O_RDWR | O_CLOEXEC);
    if (fd < 0)
        return NULL;
    link_clock *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, (int)fd, 0);
    REAL(syscall)(SYS_close, fd);
    if (shared == MAP_FAILED)
        return NULL;
    shared->attached = true;
    shared->idle_threads = 0;
    return shared;
}

static void start(void) {
    const int saved = errno;
    run.active = read_board(getenv(LINK_VARIABLE));
    run.clock = run.active ? map_clock() : NULL;
    if (!run.clock) {
        own_clock.ended = real_time(CLOCK_MONOTONIC);
        own_clock.wall_origin = real_time(CLOCK_REALTIME);
        run.clock = &own_clock;
    }
    const char *preloads = getenv("LD_PRELOAD");
    run.under_valgrind = preloads && strstr(preloads, "/vgpreload_core");
    Dl_info self;
    run.library = dladdr(&run, &self) ? self.dli_fname : "";
    errno = saved;
}

const run_info *this_run(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static _Atomic bool started;
    if (!started) {
        pthread_once(&once, start);
        started = true;
    }
    return &run;
}

/* Before the program can change its environment. */
__attribute__((constructor)) static void start_early(void) {
    this_run();
}
