/* bench_linux_stm32 write COUNT */
#include "stm32f4xx_hal.h"
#include "tests/bench/linux/banging.h"

#include <stdlib.h>

static void put(unsigned pin, bool high) {
    HAL_GPIO_WritePin(GPIOB, (uint16_t)(1U << pin), high ? GPIO_PIN_SET : GPIO_PIN_RESET);
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    bang(put, strtol(argv[2], NULL, 10));
    return 0;
}
