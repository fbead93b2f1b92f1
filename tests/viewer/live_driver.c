/* A Linux driver for test_live.py. It lights an STE2002 and draws a block of 8 by 8 in the top left
 * corner. What it then does is its argument:
 *   button  draws a second block when line 17 falls, and says how long the line was low
 *   tick    says "tick" and sends a byte every 10 ms, for ever
 *   flood   sends data without a pause, for ever
 *   spin    loops for ever without a call
 *   wrong   writes to an address that nothing has, and ends with status 7 */
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static int bus;

static void put(const uint8_t *bytes, size_t count) {
    if (write(bus, bytes, count) != (ssize_t)count)
        exit(7);
}

static void draw_block(uint8_t bank, uint8_t column) {
    put((const uint8_t[]){0x00, 0x40 | bank, 0x80 | column}, 3);
    put((const uint8_t[]){0x40, 255, 255, 255, 255, 255, 255, 255, 255}, 9);
}

__attribute__((noinline)) void first_block_is_drawn(void) {
    puts("drawn");
}

static void await_button(void) {
    struct gpio_v2_line_request request = {.offsets = {17},
                                           .num_lines = 1,
                                           .config.flags = GPIO_V2_LINE_FLAG_INPUT |
                                                           GPIO_V2_LINE_FLAG_EDGE_FALLING |
                                                           GPIO_V2_LINE_FLAG_EDGE_RISING};
    struct gpio_v2_line_event down, up;
    if (ioctl(open("/dev/gpiochip0", O_RDWR), GPIO_V2_GET_LINE_IOCTL, &request) != 0)
        exit(3);
    puts("listening");
    if (read(request.fd, &down, sizeof down) != sizeof down ||
        read(request.fd, &up, sizeof up) != sizeof up || down.id != GPIO_V2_LINE_EVENT_FALLING_EDGE)
        exit(4);
    printf("low for %llu ms\n", (up.timestamp_ns - down.timestamp_ns) / 1000000);
    draw_block(4, 64);
}

/* The limit ends it if a test that failed has left it behind. */
static void spin(void) {
    setrlimit(RLIMIT_CPU, &(struct rlimit){60, 60});
    for (;;)
        continue;
}

int main(int argc, char **argv) {
    static const uint8_t flood[1025] = {0x40};
    setvbuf(stdout, NULL, _IOLBF, 0);
    bus = open("/dev/i2c-1", O_RDWR);
    if (argc != 2 || ioctl(bus, I2C_SLAVE, strcmp(argv[1], "wrong") == 0 ? 0x11 : 0x3C) != 0)
        return 3;
    put((const uint8_t[]){0x00, 0x22, 0x09, 0x21, 0x12, 0xE6, 0x20, 0x05, 0x17, 0x0C}, 10);
    draw_block(0, 0);
    first_block_is_drawn();
    if (strcmp(argv[1], "button") == 0)
        await_button();
    while (strcmp(argv[1], "flood") == 0)
        put(flood, sizeof flood);
    while (strcmp(argv[1], "tick") == 0) {
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
        put((const uint8_t[]){0x00, 0x0C}, 2);
        puts("tick");
    }
    if (strcmp(argv[1], "spin") == 0)
        spin();
    return 0;
}
