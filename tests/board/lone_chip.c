#include "lone_chip.h"

#include <stdio.h>

const char *const lone_chips[LONE_CHIPS] = {"ste2002",
                                            "ste2002 bus=serial",
                                            "ste2002 bus=parallel",
                                            "stvm100 wp=1 t_w=1ms",
                                            "lm8342 wp=1 t_w=1ms",
                                            "i2c_device address=0x20 stretch=20us",
                                            "eeprom24 t_w=1ms",
                                            "pcd8544",
                                            "ssd1306",
                                            "ssd1306 bus=serial",
                                            "ssd1306 bus=serial3",
                                            "ssd1306 bus=parallel",
                                            "sh1106"};

psim_board *lone_chip_board(const char *part, uint64_t seed) {
    char statement[128];
    snprintf(statement, sizeof statement, "it %s", part);
    psim_board *board = psim_board_new(seed);
    REQUIRE(board, "out of memory");
    REQUIRE_OK(board, psim_add_chip(board, statement));
    return board;
}

static void read_two_bytes(psim_board *board, const psim_chip_description *chip) {
    uint8_t bytes[2] = {0};
    if (chip->lines & PSIM_SCL)
        psim_i2c_read(board, (uint8_t)chip->address, bytes, sizeof bytes);
    else if (chip->lines & PSIM_SCLK)
        psim_serial_transfer(board, false, bytes, NULL, sizeof bytes);
    else
        psim_parallel_read(board, bytes, sizeof bytes);
}

static void transfer(psim_board *board, const psim_chip_description *chip, uint64_t *random) {
    const uint8_t bytes[] = {(uint8_t)random_below(random, 256),
                             (uint8_t)random_below(random, 256)};
    const unsigned choice = random_below(random, 6);
    if (choice == 0)
        psim_wait(board, PSIM_US(10) * bytes[0]);
    else if (choice == 1)
        read_two_bytes(board, chip);
    else if (chip->has_frame)
        drive_display(board, chip->name, random, 1);
    else
        psim_i2c_write(board, (uint8_t)chip->address, bytes, 1 + choice % 2);
}

waveform lone_chip_traffic(const char *part, uint64_t seed, unsigned transfers, bool damaged) {
    psim_board *board = lone_chip_board(part, seed);
    psim_chip_description chip;
    REQUIRE(psim_describe_chip(board, 0, &chip), "no chip");
    waveform wave = {0};
    record_masters(board, &wave);
    psim_wait(board, PSIM_US(10));
    for (unsigned i = 0; i < transfers; i++)
        transfer(board, &chip, &seed);
    wave.end = psim_now(board);
    psim_board_free(board);
    REQUIRE(wave.count > transfers, "the master drove only %zu edges", wave.count);
    if (damaged)
        damage(&wave, &seed, 40);
    return wave;
}
