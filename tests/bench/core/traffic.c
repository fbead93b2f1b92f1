#include "traffic.h"

#include "measure.h"

#include <stdlib.h>

const traffic_mode traffic_modes[TRAFFIC_MODES] = {
    {"I²C, 400 kHz", TRAFFIC_I2C, "lcd ste2002 bus=i2c ram=zero", "i2c 400kHz", PSIM_NS(1400),
     PSIM_NS(1100)},
    {"I²C, 3.4 MHz", TRAFFIC_I2C, "lcd ste2002 bus=i2c ram=zero", "i2c 3.4MHz", PSIM_NS(195),
     PSIM_NS(100)},
    {"serial, 6.7 MHz", TRAFFIC_SERIAL, "lcd ste2002 bus=serial ram=zero", "serial 6.666MHz",
     PSIM_NS(75), PSIM_NS(75)},
    {"parallel, 6.7 MHz", TRAFFIC_PARALLEL, "lcd ste2002 bus=parallel ram=zero",
     "parallel 6.666MHz", PSIM_NS(75), PSIM_NS(75)},
};

const uint8_t traffic_set_up[TRAFFIC_SET_UP_SIZE] = {0x22, 0x09, 0x21, 0x12, 0xE5,
                                                     0x20, 0x05, 0x17, 0x0C};

enum { WRITE_ADDRESS = 0x3C << 1, MASTER_CODE = 0x08 };
enum { SET_X = 0x80, SET_Y = 0x40, NORMAL_VIDEO = 0x0C, USED_BANKS = 9, SHORTEST_RUN = 32 };
enum { PICTURE = USED_BANKS * TRAFFIC_COLUMNS };
enum { LONGEST_UPDATE = 32 * PICTURE }; /* in edges */

typedef struct {
    traffic *out;
    psim_time now, low, high;
    psim_lines lines;
} master;

uint8_t traffic_random_byte(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + 1;
    return (uint8_t)(*state >> 56);
}

static void drive(master *m, psim_time delay, psim_lines mask, psim_lines levels) {
    psim_lines lines = (m->lines & ~mask) | levels;
    m->now += delay;
    if (lines != m->lines)
        m->out->edges[m->out->count++] = (psim_edge){.t = m->now, .lines = lines};
    m->lines = lines;
}

static void i2c_rise(master *m, bool sda) {
    drive(m, m->low / 3, PSIM_SDA, sda ? PSIM_SDA : 0);
    drive(m, m->low - m->low / 3, PSIM_SCL, PSIM_SCL);
}

static void i2c_byte(master *m, uint8_t byte) {
    for (int bit = 7; bit >= -1; bit--) {
        i2c_rise(m, bit < 0 || (byte >> bit & 1));
        drive(m, m->high, PSIM_SCL, 0);
    }
}

static void i2c_start(master *m) {
    drive(m, m->low, PSIM_SDA, 0);
    drive(m, m->low, PSIM_SCL, 0);
}

static void i2c_transfer(master *m, bool dc, const uint8_t *bytes, size_t length) {
    const traffic_mode *fast = &traffic_modes[0], *mode = m->out->mode;
    m->low = fast->low;
    m->high = fast->high;
    i2c_start(m);
    if (mode != fast) {
        i2c_byte(m, MASTER_CODE);
        i2c_rise(m, true);
        m->low = mode->low;
        m->high = mode->high;
        i2c_start(m);
    }
    i2c_byte(m, WRITE_ADDRESS);
    i2c_byte(m, dc ? 0x40 : 0x00);
    for (size_t i = 0; i < length; i++)
        i2c_byte(m, bytes[i]);
    i2c_rise(m, false);
    drive(m, m->low, PSIM_SDA, PSIM_SDA);
}

static void serial_transfer(master *m, bool dc, const uint8_t *bytes, size_t length) {
    drive(m, m->low, PSIM_SCE | PSIM_SDC, dc ? PSIM_SDC : 0);
    for (size_t i = 0; i < 8 * length; i++) {
        bool bit = bytes[i / 8] >> (7 - i % 8) & 1;
        drive(m, m->high, PSIM_SCLK | PSIM_SDIN, bit ? PSIM_SDIN : 0);
        drive(m, m->low, PSIM_SCLK, PSIM_SCLK);
    }
    drive(m, m->high, PSIM_SCLK, 0);
    drive(m, m->low, PSIM_SCE, PSIM_SCE);
}

static void parallel_transfer(master *m, bool dc, const uint8_t *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        psim_lines levels = (psim_lines)bytes[i] << PSIM_DB_SHIFT | (dc ? PSIM_PDC : 0);
        drive(m, m->high, PSIM_E | PSIM_DB | PSIM_PDC, levels);
        drive(m, m->low, PSIM_E, PSIM_E);
    }
    drive(m, m->high, PSIM_E, 0);
}

static void transfer(master *m, bool dc, const uint8_t *bytes, size_t length) {
    static void (*const by_bus[])(master *, bool, const uint8_t *,
                                  size_t) = {i2c_transfer, serial_transfer, parallel_transfer};
    by_bus[m->out->mode->bus](m, dc, bytes, length);
}

static void update(master *m, uint64_t *seed) {
    uint8_t bank = traffic_random_byte(seed) % USED_BANKS;
    uint8_t column = traffic_random_byte(seed) % (TRAFFIC_COLUMNS - SHORTEST_RUN);
    uint8_t commands[] = {SET_Y | bank, SET_X | column, NORMAL_VIDEO};
    uint8_t *run = &m->out->ram[bank * TRAFFIC_COLUMNS + column];
    size_t length = TRAFFIC_COLUMNS - column;
    for (size_t i = 0; i < length; i++)
        run[i] = traffic_random_byte(seed);
    transfer(m, false, commands, bank == 0 ? 3 : 2);
    transfer(m, true, run, length);
}

static void picture(master *m, uint64_t *seed) {
    for (size_t i = 0; i < PICTURE; i++)
        m->out->ram[i] = traffic_random_byte(seed);
    transfer(m, false, (const uint8_t[]){SET_Y, SET_X}, 2);
    transfer(m, true, m->out->ram, PICTURE);
}

static void make(traffic *result, const traffic_mode *mode, size_t edges,
                 void (*draw)(master *, uint64_t *)) {
    *result = (traffic){.mode = mode, .edges = calloc(edges + LONGEST_UPDATE, sizeof(psim_edge))};
    if (!result->edges)
        bench_fail("the traffic", "out of memory");
    master m = {.out = result, .low = mode->low, .high = mode->high, .lines = PSIM_IDLE};
    uint64_t seed = 1;
    transfer(&m, false, traffic_set_up, sizeof traffic_set_up);
    while (result->count < edges)
        draw(&m, &seed);
}

void traffic_make(traffic *result, const traffic_mode *mode, size_t edges) {
    make(result, mode, edges, update);
}

void traffic_make_pictures(traffic *result, const traffic_mode *mode, size_t edges) {
    make(result, mode, edges, picture);
}

void traffic_free(traffic *made) {
    free(made->edges);
}
