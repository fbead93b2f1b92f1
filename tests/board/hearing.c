#include "hearing.h"

#include "sim/board/board.h"
#include "sim/support/list.h"

#include <stdlib.h>
#include <string.h>

/* Most clocks have an interval exactly at a datasheet's limit. */
static const struct {
    const char *chips[2], *clock, *wires;
} boards[BOARD_COUNT] = {
    {{"lcd ste2002 bus=i2c"}, "i2c 400kHz t_low=1.3us"},
    {{"lcd ste2002 bus=i2c"}, "i2c 400kHz t_high=600ns t_hd_dat=0"},
    {{"lcd ste2002 bus=i2c"}, "i2c 3.4MHz t_low=160ns t_hd_dat=40ns"},
    {{"lcd ste2002 bus=i2c", "vcom stvm100"}, "i2c 400kHz t_low=1.3us t_hd_dat=900ns"},
    {{"lcd ste2002 bus=i2c", "vcom lm8342"}, "i2c 10kHz"},
    {{"lcd ssd1306 bus=i2c"}, "i2c 400kHz"},
    {{"lcd ste2002 bus=i2c"}, "i2c 400kHz", "i2c pullup=2k2 cb=100pF vdd=2.8V"},
    {{"lcd ste2002 bus=i2c", "rom eeprom24"}, "i2c 400kHz", "i2c pullup=1k5 cb=50pF vdd=2.8V"},
    {{"lcd ste2002 bus=i2c"}, "i2c 90kHz", "i2c pullup=4k7 cb=150pF vdd=2.8V"},
    {{"lcd ste2002 bus=i2c", "vcom stvm100"}, "i2c 300kHz", "i2c pullup=2k2 cb=100pF vdd=2.8V"},
    {{"lcd sh1106 bus=i2c"}, "i2c 400kHz t_hd_dat=50.001ns"}, /* SDA moves as the chip answers */
    {{"lcd ste2002 bus=serial"}, "serial 5MHz t_cyc=150ns"},
    {{"lcd pcd8544"}, "serial 4MHz t_pwh1=100ns mode=3"},
    {{"lcd ssd1306 bus=serial"}, "serial 10MHz"},
    {{"lcd ssd1306 bus=serial3"}, "serial 10MHz"},
    {{"lcd sh1106 bus=serial"}, "serial 15kHz"},
    {{"lcd ste2002 bus=parallel"}, "parallel 5MHz t_cy=150ns"},
    {{"lcd ssd1306 bus=parallel"}, "parallel 2MHz t_cy=300ns"},
};

static void mix(hearing *heard, stream which, uint64_t a, uint64_t b) {
    heard->hash[which] ^= a;
    heard->hash[which] = psim_random(&heard->hash[which]) ^ b;
    heard->hash[which] = psim_random(&heard->hash[which]);
}

static void hear_drive(hearing *heard, psim_time t, psim_lines lines) {
    if (lines != heard->driven)
        mix(heard, DRIVEN, t, lines);
    heard->driven = lines;
}

static void hear_wires(hearing *heard, psim_time t, psim_lines lines, psim_lines chip_lines) {
    if (lines != heard->wires || chip_lines != heard->chip_lines)
        mix(heard, WIRES, t, (uint64_t)chip_lines << 32U | lines);
    heard->wires = lines;
    heard->chip_lines = chip_lines;
}

/* The listeners are separate, since each has a floor under its times. */
static void on_drive(void *context, const psim_event *event) {
    const psim_burst *burst = event->burst;
    if (!burst)
        hear_drive(context, event->t, event->lines);
    for (size_t i = 0; burst && i < burst->edge_count; i++)
        hear_drive(context, burst->edges[i].t, burst->edges[i].lines);
}

static void on_wires(void *context, const psim_event *event) {
    if (!event->burst)
        hear_wires(context, event->t, event->lines, event->value);
    for (size_t byte = 0; event->burst && byte < event->burst->count; byte++) {
        psim_edge wires[PSIM_MOST_EDGES_A_BYTE];
        const size_t count = psim_burst_wires(event->burst, byte, 1, wires);
        for (size_t i = 0; i < count; i++)
            hear_wires(context, wires[i].t, wires[i].lines, wires[i].source_line);
    }
}

static void on_traffic(void *context, const psim_event *event) {
    hearing *heard = context;
    const psim_burst *burst = event->burst;
    if (event->diag)
        mix(heard, DIAGS, event->t, event->since);
    else if (!burst)
        mix(heard, BYTES, event->t, event->value | (event->ack || event->dc) << 8U);
    for (size_t i = 0; burst && i < burst->count; i++)
        mix(heard, BYTES, psim_burst_byte_time(burst, i), burst->bytes[i] | 1U << 8U);
    heard->in_bursts += burst ? burst->count : 0;
}

static void listen(psim_board *board, way how, uint32_t types, psim_listener *listener,
                   hearing *heard) {
    REQUIRE_OK(board, psim_board_listen(board, types, listener, heard));
    if (how != SINGLY)
        psim_board_take_bursts(board, listener, heard);
}

psim_board *make_board(size_t index, uint64_t seed) {
    psim_board *board = psim_board_new(seed);
    for (size_t i = 0; i < 2 && boards[index].chips[i]; i++)
        REQUIRE_OK(board, psim_add_chip(board, boards[index].chips[i]));
    REQUIRE_OK(board, psim_clock(board, boards[index].clock));
    if (boards[index].wires)
        REQUIRE_OK(board, psim_wires(board, boards[index].wires));
    return board;
}

bool has_slow_lines(size_t index) {
    return boards[index].wires;
}

void hear(psim_board *board, way how, hearing *heard) {
    if (how == PORTABLE)
        psim_board_stay_portable(board);
    listen(board, how,
           PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE) | PSIM_EVENT_BIT(PSIM_EVENT_SERIAL_BYTE) |
               PSIM_EVENT_BIT(PSIM_EVENT_PARALLEL_BYTE) | PSIM_EVENT_BIT(PSIM_EVENT_DIAG),
           on_traffic, heard);
}

psim_board *heard_board(size_t index, uint64_t seed, way how, hearing *heard) {
    psim_board *board = make_board(index, seed);
    hear(board, how, heard);
    if (seed % 2)
        listen(board, how, PSIM_EVENT_BIT(PSIM_EVENT_DRIVE), on_drive, heard);
    /* Slow lines are shown edge by edge. */
    if (seed % 4 >= 2 && !has_slow_lines(index))
        listen(board, how, PSIM_EVENT_BIT(PSIM_EVENT_LINES), on_wires, heard);
    if (seed % 3 == 0)
        psim_board_master_alone(board);
    return board;
}

psim_status feed_exactly(psim_board *board, const psim_edge *edges, size_t count) {
    psim_edge *copy = malloc(count * sizeof *copy);
    if (!copy)
        abort();
    const psim_status status = psim_feed(board, memcpy(copy, edges, count * sizeof *copy), count);
    free(copy);
    return status;
}

void conclude(psim_board *board, hearing *heard) {
    psim_wait(board, PSIM_US(10));
    psim_finish(board);
    mix(heard, STATE, psim_now(board), psim_levels(board));
    for (size_t bus = 0; bus < PSIM_BUS_COUNT; bus++)
        mix(heard, STATE, bus, psim_board_traffic(board).bytes[bus]);
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        for (const char *c = diag.message; *c; c++)
            mix(heard, STATE, diag.t + (uint8_t)*c, diag.count);
    psim_chip *chip = psim_board_chip(board, 0);
    char reason[PSIM_REASON_SIZE] = "";
    chip->part->why_invisible(chip, reason, psim_now(board));
    for (const char *c = reason; *c; c++)
        mix(heard, STATE, 0, (uint8_t)*c);
    psim_ram_view *ram = calloc(1, sizeof *ram);
    chip->part->view_ram(chip, ram, psim_now(board));
    for (size_t cell = 0; cell < PSIM_COUNT(ram->bytes); cell++)
        mix(heard, STATE, ram->bytes[cell], ram->defined[cell]);
    mix(heard, STATE, (uint64_t)ram->pointer.bank, (uint64_t)ram->pointer.column);
    free(ram);
    psim_board_free(board);
}

void require_alike(const hearing heard[WAYS]) {
    for (way how = PORTABLE; how < WAYS; how++)
        for (stream which = 0; which < STREAMS; which++)
            REQUIRE(heard[how].hash[which] == heard[SINGLY].hash[which],
                    "way %d differs from single edges in stream %d", how, which);
    REQUIRE(heard[SINGLY].in_bursts == 0, "single edges came in a burst");
}
