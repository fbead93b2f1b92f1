/* bench_linux_esp write|delay COUNT, in a task of its own */
#include "driver/gpio.h"
#include "esp_rom_sys.h"
#include "freertos/FreeRTOS.h"
#include "tests/bench/linux/banging.h"

#include <stdlib.h>
#include <string.h>

static void put(unsigned pin, bool high) {
    gpio_set_level((gpio_num_t)pin, high);
}

static void put_and_wait(unsigned pin, bool high) {
    put(pin, high);
    esp_rom_delay_us(50);
}

static void draw(void *context) {
    char **argv = (char **)context;
    bang(strcmp(argv[1], "delay") == 0 ? put_and_wait : put, strtol(argv[2], NULL, 10));
    vTaskDelete(NULL);
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    xTaskCreate(draw, "draw", 4096, (void *)argv, 1, NULL);
    vTaskDelete(NULL);
    return 0;
}
