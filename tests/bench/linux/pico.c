/* bench_linux_pico write|delay COUNT */
#include "pico/stdlib.h"
#include "tests/bench/linux/banging.h"

#include <stdlib.h>
#include <string.h>

static void put(unsigned pin, bool high) {
    gpio_put(pin, high);
}

static void put_and_wait(unsigned pin, bool high) {
    gpio_put(pin, high);
    sleep_us(1);
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    bang(strcmp(argv[1], "delay") == 0 ? put_and_wait : put, strtol(argv[2], NULL, 10));
    return 0;
}
