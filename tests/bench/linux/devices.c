/* bench_linux_devices CASE COUNT: that many calls of one kind on Linux's devices. */
#include "tests/bench/linux/banging.h"

#include <err.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { FAILED = 2, VCOM = 0x4F };

static int lines[SDC + 1];

static int must(int result) {
    if (result < 0)
        err(FAILED, "a call failed");
    return result;
}

static int open_device(const char *path) {
    if (!getenv("PANELSIM_BOARD"))
        errx(FAILED, "this runs only under panelsim exec");
    return must(open(path, O_RDWR));
}

static void request_lines(int abi) {
    const int chip = open_device("/dev/gpiochip0");
    for (unsigned pin = SCE; pin <= SDC; pin += pin == SCE ? 2 : 1) {
        struct gpiohandle_request first = {{pin}, GPIOHANDLE_REQUEST_OUTPUT, .lines = 1};
        struct gpio_v2_line_request second = {
            {pin}, .config.flags = GPIO_V2_LINE_FLAG_OUTPUT, .num_lines = 1};
        must(abi == 1 ? ioctl(chip, GPIO_GET_LINEHANDLE_IOCTL, &first)
                      : ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &second));
        lines[pin] = abi == 1 ? first.fd : second.fd;
    }
}

static void put_first(unsigned pin, bool high) {
    must(ioctl(lines[pin], GPIOHANDLE_SET_LINE_VALUES_IOCTL, &(struct gpiohandle_data){{high}}));
}

static void put(unsigned pin, bool high) {
    must(ioctl(lines[pin], GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){high, 1}));
}

static void put_and_sleep(unsigned pin, bool high) {
    put(pin, high);
    usleep(50);
}

/* The cheapest that there is: the kernel finds the file, whose driver has no ioctls. */
static void bare(long count) {
    const int nothing = must(open("/dev/null", O_RDWR));
    for (long i = 0; i < count; i++)
        ioctl(nothing, GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){0});
}

static void first_abi(long count) {
    request_lines(1);
    bang(put_first, count);
}

static void second_abi(long count) {
    request_lines(2);
    bang(put, count);
}

static void beside_a_bus(long count) {
    open_device("/dev/i2c-1");
    second_abi(count);
}

static void with_sleeps(long count) {
    request_lines(2);
    bang(put_and_sleep, count);
}

static void reads(long count) {
    request_lines(2);
    for (long i = 0; i < count; i++)
        must(
            ioctl(lines[SDIN], GPIO_V2_LINE_GET_VALUES_IOCTL, &(struct gpio_v2_line_values){0, 1}));
}

static void spi_bytes(long count) {
    const int spi = open_device("/dev/spidev0.0");
    uint8_t nop = 0, answer = 0;
    const struct spi_ioc_transfer transfer = {(uintptr_t)&nop, (uintptr_t)&answer, 1, 4000000};
    for (long i = 0; i < count; i++)
        must(ioctl(spi, SPI_IOC_MESSAGE(1), &transfer));
}

static void smbus_bytes(long count) {
    const int i2c = open_device("/dev/i2c-1");
    must(ioctl(i2c, I2C_SLAVE, VCOM));
    union i2c_smbus_data data;
    const struct i2c_smbus_ioctl_data call = {I2C_SMBUS_READ, 0, I2C_SMBUS_BYTE, &data};
    for (long i = 0; i < count; i++)
        must(ioctl(i2c, I2C_SMBUS, &call));
}

static void long_sleeps(long count) {
    for (long i = 0; i < count; i++)
        usleep(100000);
}

/* It shows the most memory that the process has had. */
static int print_status(void) {
    char text[8192];
    const int status = must(open("/proc/self/status", O_RDONLY));
    const int size = must((int)read(status, text, sizeof text));
    return write(STDOUT_FILENO, text, (size_t)size) == size ? 0 : FAILED;
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(long count);
    } cases[] = {{"bare", bare},           {"v1", first_abi},      {"v2", second_abi},
                 {"beside", beside_a_bus}, {"delay", with_sleeps}, {"read", reads},
                 {"spi", spi_bytes},       {"smbus", smbus_bytes}, {"sleep", long_sleeps}};
    for (size_t i = 0; argc == 3 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run(strtol(argv[2], NULL, 10));
            return print_status();
        }
    }
    errx(FAILED, "usage: bench_linux_devices CASE COUNT");
}
