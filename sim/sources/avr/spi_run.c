#include "sim/sources/avr/spi_run.h"

#include "sim/board/board.h"

#include <avr_extint.h>
#include <avr_timer.h>

enum { MOST_EDGES_A_BYTE = 25 };

/* ---- Whether the firmware could tell ---- */

/* A pin that is looked at without a read of its PIN register, whatever PCMSK says. */
static bool is_sensed(const mcu_pins *pins, mcu_pin pin) {
    const mcu_pinout *own = pins->type->pinout;
    bool sensed = pin == own->ss || pin == own->scl || pin == own->sda;
    const avr_extint_t *external = (const avr_extint_t *)mcu_module(pins->avr, "extint", NULL);
    for (int i = 0; external && i < EXTINT_COUNT; i++)
        sensed |=
            pin == MCU_PIN((int)(external->eint[i].port_ioctl & 0xFF), external->eint[i].port_pin);
    for (avr_io_t *io = NULL; (io = mcu_module(pins->avr, "timer", io));) {
        const avr_timer_t *timer = (const avr_timer_t *)io;
        sensed |=
            pin == pins_find(pins, timer->ext_clock_pin) || pin == pins_find(pins, timer->icp);
    }
    return sensed;
}

static void note_moving_pin(spi_run *run, mcu_pin pin) {
    const mcu_pins *pins = run->pins;
    run->possible &= !is_sensed(pins, pin);
    for (size_t i = 0; i < pins->port_count; i++)
        if (pins->ports[i].module == pins->pin[pin].port)
            run->unseen[i] |= (uint8_t)(1u << (pin & 7));
}

static void note_answers(spi_run *run) {
    const psim_board *board = run->pins->board;
    for (int i = 0; i < psim_board_chip_count(board); i++) {
        const int command = psim_part_serial_read(psim_board_chip(board, i)->part);
        if (command != PSIM_NO_REPLY)
            run->may_answer = run->answered[command] = true;
    }
}

static void note_wire(spi_run *run, const live_wire *w) {
    const mcu_pinout *own = run->pins->type->pinout;
    if (w->pin == own->sck) {
        run->clock_line |= w->line;
        run->possible &= w->line == PSIM_SCLK;
    } else if (w->pin == own->mosi) {
        run->data_line |= w->line;
        run->possible &= w->line == PSIM_SDIN;
    } else if (w->pin == own->miso) {
        run->possible &= w->line == PSIM_SOUT;
    }
    if (w->pin == own->sck || w->pin == own->mosi || w->chip_output)
        note_moving_pin(run, w->pin);
    if (w->line == PSIM_SOUT)
        note_answers(run);
}

void spi_run_init(spi_run *run, mcu_pins *pins) {
    *run = (spi_run){.pins = pins, .possible = true};
    for (size_t i = 0; i < pins->wire_count; i++)
        note_wire(run, &pins->wires[i]);
    run->possible &= !run->clock_line == !run->data_line;
}

static bool changes_interrupt(const spi_run *run) {
    const mcu_pins *pins = run->pins;
    for (size_t i = 0; i < pins->port_count; i++) {
        const avr_io_addr_t mask = pins->ports[i].module->r_pcint;
        if (mask && (pins->avr->data[mask] & run->unseen[i]))
            return true;
    }
    return false;
}

/* A pin's first move is noted with its place in the firmware. */
static bool is_in_use(const mcu_pins *pins, mcu_pin pin) {
    return pins_is_output(pins, pin) &&
           (pins->activity->pin[pin].moves > 0 || !activity_is_logging(pins->activity));
}

/* An answer can be foreseen only if the chip takes the bytes as they were sent. */
static bool foresees_answers(const spi_run *run, spi_format format) {
    return !run->may_answer ||
           (format.cpol == format.cpha && psim_board_awaits_serial_byte(run->pins->board));
}

bool spi_run_open(spi_run *run, spi_format format, bool mosi) {
    mcu_pins *pins = run->pins;
    const mcu_pinout *own = pins->type->pinout;
    if (!run->possible || !is_in_use(pins, own->sck) || !is_in_use(pins, own->mosi) ||
        pins_level(pins, own->ss) == PSIM_FLOATING || changes_interrupt(run) ||
        !foresees_answers(run, format))
        return false;
    run->format = format;
    run->mosi = mosi;
    run->mosi_moved = false;
    run->miso = pins_level(pins, own->miso) == PSIM_HIGH ? 0xFF : 0;
    run->lines = psim_board_driven(pins->board);
    run->latest = psim_now(pins->board);
    run->bytes = 0;
    run->pc = pins->trail->pc;
    run->depth = pins->trail->depth;
    for (unsigned i = 0; i < run->depth; i++)
        run->callers[i] = pins->trail->frames[i].pc | pins->trail->frames[i].interrupt;
    return pins->behind = true;
}

/* With the bit that goes first at the top. */
static unsigned as_sent(const spi_run *run, unsigned byte) {
    if (!run->format.lsb_first)
        return byte;
    byte = (byte & 0x0F) << 4 | byte >> 4;
    byte = (byte & 0x33) << 2 | (byte >> 2 & 0x33);
    return (byte & 0x55) << 1 | (byte >> 1 & 0x55);
}

bool spi_run_admits(const spi_run *run, uint8_t byte) {
    const code_trail *trail = run->pins->trail;
    if (trail->pc != run->pc || trail->depth != run->depth)
        return false;
    for (unsigned i = 0; i < run->depth; i++)
        if (run->callers[i] != (trail->frames[i].pc | trail->frames[i].interrupt))
            return false;
    return (run->lines & PSIM_SDC) || !run->answered[as_sent(run, byte)];
}

/* ---- Edges ---- */

/* Edge 0 is the write to SPDR. */
static psim_time time_of_edge(const spi_run *run, mcu_cycle start, unsigned edge) {
    return clock_time_at(&run->pins->clock, start + edge * run->format.half_period);
}

/* `moves` are those of MOSI: bit 8 for the first bit, down to bit 0 for the return to high. Whether
 * it moves is as random as the data, so its edge is written anyway, and then kept or not. */
PSIM_INLINE psim_edge *put_data(psim_edge *edge, psim_stamp *now, unsigned moves, unsigned bit) {
    const psim_stamp flips[] = {psim_stamp_of(0, 0), psim_stamp_of(0, PSIM_SDIN)};
    const size_t moved = moves >> (8 - bit) & 1;
    *now ^= flips[moved];
    psim_put_stamp(edge, *now + psim_stamp_of(SPI_OUTPUT_DELAY, 0));
    return edge + moved;
}

PSIM_INLINE psim_edge *put_clock(psim_edge *edge, psim_stamp *now, psim_stamp step) {
    *now = (*now + step) ^ psim_stamp_of(0, PSIM_SCLK);
    psim_put_stamp(edge, *now);
    return edge + 1;
}

PSIM_INLINE void put_byte(spi_run *run, psim_time start, unsigned moves, bool cpha) {
    psim_edge *edge = run->edges + run->count;
    const psim_stamp *step = run->steps;
    psim_stamp now = psim_stamp_of(start, run->lines);
#pragma GCC unroll 8
    for (unsigned bit = 0; bit < 8; bit++) {
        edge = cpha ? edge : put_data(edge, &now, moves, bit);
        edge = put_clock(edge, &now, *step++);
        edge = cpha ? put_data(edge, &now, moves, bit) : edge;
        edge = put_clock(edge, &now, *step++);
    }
    edge = put_data(edge, &now, moves, 8);
    run->lines = edge[-1].lines;
    run->count = (size_t)(edge - run->edges);
}

/* pins_override() logs a move before the board's clock has reached it, and so does this. */
static void log_move(spi_run *run, mcu_pin pin, psim_time t) {
    mcu_activity *activity = run->pins->activity;
    if (activity_is_logging(activity))
        activity_move(activity, pin, run->latest);
    run->latest = t;
}

static void log_byte(spi_run *run, mcu_cycle start, unsigned moves) {
    const mcu_pinout *own = run->pins->type->pinout;
    for (unsigned edge = 0; edge <= SPI_CLOCK_EDGES; edge++) {
        const psim_time t = time_of_edge(run, start, edge);
        if (edge > 0)
            log_move(run, own->sck, t);
        if (edge % 2 == run->format.cpha && (moves >> (8 - edge / 2) & 1))
            log_move(run, own->mosi, t + SPI_OUTPUT_DELAY);
    }
}

static void feed(spi_run *run) {
    psim_feed(run->pins->board, run->edges, run->count);
    run->count = 0;
}

/* They are the same for every byte, unless a cycle is no whole number of picoseconds. */
static void find_steps(spi_run *run, mcu_cycle start) {
    psim_time before = time_of_edge(run, start, 0);
    for (unsigned i = 0; i < SPI_CLOCK_EDGES; i++) {
        const psim_time t = time_of_edge(run, start, i + 1);
        run->steps[i] = psim_stamp_of(t - before, 0);
        before = t;
    }
    run->even_step = run->format.half_period * run->pins->clock.period;
}

static void make_edges(spi_run *run, mcu_cycle start, unsigned moves) {
    if (!run->even_step || run->even_step != run->format.half_period * run->pins->clock.period)
        find_steps(run, start);
    if (run->format.cpha)
        put_byte(run, time_of_edge(run, start, 0), moves, true);
    else
        put_byte(run, time_of_edge(run, start, 0), moves, false);
    if (run->count > SPI_RUN_EDGES - MOST_EDGES_A_BYTE)
        feed(run);
}

void spi_run_add(spi_run *run, uint8_t byte, mcu_cycle start) {
    const unsigned bits = as_sent(run, byte), last = !run->format.cpha || (bits & 1);
    const unsigned levels = (unsigned)run->mosi << 9 | bits << 1 | last;
    const unsigned moves = (levels ^ levels >> 1) & 0x1FF;
    if (PSIM_UNLIKELY(activity_is_logging(run->pins->activity)))
        log_byte(run, start, moves);
    if (run->clock_line)
        make_edges(run, start, moves);
    run->latest = time_of_edge(run, start, SPI_CLOCK_EDGES) + (moves & 1) * SPI_OUTPUT_DELAY;
    run->mosi = last;
    run->mosi_moved |= moves != 0;
    run->bytes++;
}

void spi_run_close(spi_run *run) {
    mcu_pins *pins = run->pins;
    const mcu_pinout *own = pins->type->pinout;
    pins->behind = false;
    if (run->bytes == 0)
        return;
    feed(run);
    pins_override(pins, own->sck, pins->pin[own->sck].override);
    if (run->mosi_moved)
        pins_override(pins, own->mosi, run->mosi ? PIN_VALUE_HIGH : PIN_VALUE_LOW);
    pins_drive_at(pins, run->latest);
}
