/* Decoded traffic for people. Neighbouring bytes that mean the same share a row. */
#include "sim/outputs/escape.h"
#include "sim/outputs/format.h"
#include "sim/outputs/operands.h"
#include "sim/outputs/tracer.h"

#include <string.h>

enum { ROW_BYTES = 8, MEANING_SIZE = 160, PLACE_WIDTH = 18, TRAFFIC_WIDTH = 24 };
enum { PLACE_SIZE = sizeof(psim_place) };

/* What the chips made of a byte. */
typedef struct {
    char text[MEANING_SIZE];
    bool stored; /* in RAM */
} meaning;

typedef struct {
    psim_event first;
    char place[PLACE_SIZE];
    meaning meaning;
    uint8_t bytes[ROW_BYTES];
    uint64_t count; /* 0: no row */
} row;

typedef struct {
    psim_trace trace;
    char place[PLACE_SIZE]; /* the source line that is running */
    meaning early;          /* on I2C, chips act before the byte's event */
    row latest;             /* one byte, on which the chips of the other buses may yet act */
    row gathered;
    bool in_transfer;
} traffic_log;

/* Fills a column of which `used` is taken, and leaves two spaces after it. */
static char *put_gap(char *at, size_t used, size_t width) {
    const size_t count = 2 + (used < width ? width - used : 0);
    return (char *)memset(at, ' ', count) + count;
}

static void write_margin(FILE *stream, psim_time t, const char *place) {
    enum { MS_WIDTH = 5 };
    const uint64_t ns = t / PSIM_NS(1);
    char text[MS_WIDTH + PSIM_MAX_DIGITS + PLACE_WIDTH];
    memset(text, ' ', MS_WIDTH);
    char *at = psim_put_number(text + MS_WIDTH, ns / 1000000);
    const char *start = at - MS_WIDTH < text + MS_WIDTH ? at - MS_WIDTH : text + MS_WIDTH;
    *at++ = '.';
    at = psim_put_bytes(at, psim_three_digits[ns / 1000 % 1000], 3);
    at = PSIM_PUT_LITERAL(psim_put_bytes(at, psim_three_digits[ns % 1000], 3), " ms  ");
    fwrite(start, 1, (size_t)(at - start), stream);
    psim_write_escaped(stream, place, PSIM_IN_LINE);
    fwrite(text, 1, (size_t)(put_gap(text, strlen(place), PLACE_WIDTH) - text), stream);
}

static char *put_traffic(char *at, const row *r) {
    const psim_event *first = &r->first;
    const bool on_i2c = first->type == PSIM_EVENT_I2C_BYTE;
    at = stpcpy(at, on_i2c ? "i2c" : first->type == PSIM_EVENT_SERIAL_BYTE ? "serial" : "parallel");
    if (first->read && !first->address)
        at = PSIM_PUT_LITERAL(at, " read");
    else if (!on_i2c)
        at = stpcpy(at, first->dc ? " data" : " cmd");
    for (size_t i = 0; i < r->count && i < ROW_BYTES; i++) {
        at = PSIM_PUT_LITERAL(at, " 0x");
        *at++ = "0123456789ABCDEF"[r->bytes[i] >> 4U];
        *at++ = "0123456789ABCDEF"[r->bytes[i] & 15U];
    }
    if (r->count > ROW_BYTES)
        at = PSIM_PUT_LITERAL(psim_put_number(PSIM_PUT_LITERAL(at, " ... ("), r->count), " bytes)");
    return on_i2c ? stpcpy(at, first->ack ? " ack" : " nack") : at;
}

static void write_row(FILE *stream, row *r) {
    enum { LONGEST_TRAFFIC = 128 };
    if (!r->count)
        return;
    write_margin(stream, r->first.t, r->place);
    char text[LONGEST_TRAFFIC + MEANING_SIZE];
    char *at = put_traffic(text, r);
    if (r->meaning.text[0])
        at = stpcpy(put_gap(at, (size_t)(at - text), TRAFFIC_WIDTH), r->meaning.text);
    *at++ = '\n';
    fwrite(text, 1, (size_t)(at - text), stream);
    r->count = 0;
}

static bool continues(const row *r, const row *next) {
    const psim_event *a = &r->first, *b = &next->first;
    const bool has_room = r->meaning.stored || r->count < ROW_BYTES;
    return r->count && has_room && a->type == b->type && a->ack == b->ack && a->dc == b->dc &&
           a->read == b->read && strcmp(r->meaning.text, next->meaning.text) == 0 &&
           strcmp(r->place, next->place) == 0;
}

static void gather_latest(traffic_log *self) {
    row *gathered = &self->gathered;
    if (!self->latest.count)
        return;
    if (continues(gathered, &self->latest)) {
        if (gathered->count < ROW_BYTES)
            gathered->bytes[gathered->count] = self->latest.bytes[0];
        gathered->count++;
    } else {
        write_row(self->trace.stream, gathered);
        *gathered = self->latest;
    }
    self->latest.count = 0;
}

static void write_rows(traffic_log *self) {
    gather_latest(self);
    write_row(self->trace.stream, &self->gathered);
}

static void add_meaning(meaning *m, const char *chip, const psim_event *action) {
    const psim_operands operands = psim_show_operands(action->operands, (uint8_t)action->value);
    const bool has_operands = operands.text[0];
    const char *const pieces[] = {
        m->text[0] ? "; " : "", chip, ": ", action->name, has_operands ? " (" : "", operands.text,
        has_operands ? ")" : ""};
    char *at = m->text + strlen(m->text);
    for (size_t i = 0; i < PSIM_COUNT(pieces); i++)
        at = psim_put_text_before(at, m->text + MEANING_SIZE - 1, pieces[i]);
    *at = '\0';
}

static void byte_passed(traffic_log *self, const psim_event *event) {
    row *latest = &self->latest;
    gather_latest(self);
    *latest = (row){.first = *event, .bytes = {(uint8_t)event->value}, .count = 1};
    memcpy(latest->place, self->place, PLACE_SIZE);
    if (event->type != PSIM_EVENT_I2C_BYTE)
        return;
    latest->meaning = self->early;
    self->early = (meaning){0};
    if (event->address && event->value >> 3 == 1)
        snprintf(latest->meaning.text, MEANING_SIZE, "Hs-mode master code");
    else if (event->address)
        snprintf(latest->meaning.text, MEANING_SIZE, "address 0x%02X, %s", event->value >> 1,
                 event->value & 1 ? "read" : "write");
}

static void chip_acted(traffic_log *self, const psim_event *event) {
    const psim_chip *chip = psim_board_chip(self->trace.board, event->chip);
    meaning *m = chip->port.bus == PSIM_BUS_I2C ? &self->early : &self->latest.meaning;
    if (event->type == PSIM_EVENT_ACTION)
        add_meaning(m, chip->name, event);
    else if (!event->name) /* not the cells of a blanking procedure */
        m->stored = true;
}

/* All its bytes mean what the first does. */
static void burst_passed(traffic_log *self, const psim_event *event) {
    const psim_burst *burst = event->burst;
    const psim_event first = psim_burst_byte(burst, 0);
    meaning stored = {.stored = true};
    for (unsigned chip = 0; chip < PSIM_MAX_CHIPS && burst->chips >> chip; chip++)
        if (burst->chips >> chip & 1U)
            add_meaning(&stored, psim_board_chip(self->trace.board, (int)chip)->name,
                        &(psim_event){.name = "write data"});
    byte_passed(self, &first);
    self->latest.meaning = stored;
    gather_latest(self);
    row *gathered = &self->gathered;
    for (size_t i = 1; i < burst->count && gathered->count + i - 1 < ROW_BYTES; i++)
        gathered->bytes[gathered->count + i - 1] = burst->bytes[i];
    gathered->count += burst->count - 1;
}

static void origin_changed(traffic_log *self, const psim_event *event) {
    const psim_place place = psim_show_place(event->text, event->value, event->stack);
    memcpy(self->place, place.text, PLACE_SIZE);
}

/* Starts a line that is not about a byte. */
static FILE *begin_line(traffic_log *self, const psim_event *event) {
    write_rows(self);
    write_margin(self->trace.stream, event->t, self->place);
    return self->trace.stream;
}

static void end_line(FILE *stream, const char *text) {
    psim_write_escaped(stream, text, PSIM_IN_LINE);
    putc('\n', stream);
}

static void condition_passed(traffic_log *self, const psim_event *event) {
    const bool start = event->type == PSIM_EVENT_I2C_START;
    const char *kind_of_start = self->in_transfer ? "i2c repeated start" : "i2c start";
    end_line(begin_line(self, event), start ? kind_of_start : "i2c stop");
    self->in_transfer = start;
    self->early = (meaning){0};
}

static void board_changed(traffic_log *self, const psim_event *event) {
    FILE *stream = begin_line(self, event);
    const psim_board *board = self->trace.board;
    if (event->type == PSIM_EVENT_PIN) {
        fprintf(stream, "pin %s %c\n",
                psim_pin_name(board, psim_chip_pin(event->chip, (unsigned)event->pin)),
                "01z"[event->value]);
        return;
    }
    if (event->type == PSIM_EVENT_SET)
        fprintf(stream, "set %s.%s ", psim_board_chip(board, event->chip)->name, event->name);
    else
        fputs(event->type == PSIM_EVENT_CHIP ? "chip " : "fault ", stream);
    end_line(stream, event->text);
}

static void wires_described(traffic_log *self, const psim_event *event) {
    if (event->value)
        return;
    FILE *stream = begin_line(self, event);
    fputs("wires ", stream);
    end_line(stream, event->text);
}

static void diag_raised(traffic_log *self, const psim_event *event) {
    const psim_diag *diag = event->diag;
    if (diag->count > 1)
        return;
    FILE *stream = begin_line(self, event);
    fprintf(stream, "%s %s: ", psim_severity_name(diag->severity), diag->id);
    end_line(stream, diag->message);
}

static void on_event(void *context, const psim_event *event) {
    static void (*const handlers[PSIM_EVENT_COUNT])(traffic_log *, const psim_event *) = {
        [PSIM_EVENT_CHIP] = board_changed,        [PSIM_EVENT_SET] = board_changed,
        [PSIM_EVENT_FAULT] = board_changed,       [PSIM_EVENT_PIN] = board_changed,
        [PSIM_EVENT_ORIGIN] = origin_changed,     [PSIM_EVENT_I2C_START] = condition_passed,
        [PSIM_EVENT_I2C_STOP] = condition_passed, [PSIM_EVENT_I2C_BYTE] = byte_passed,
        [PSIM_EVENT_SERIAL_BYTE] = byte_passed,   [PSIM_EVENT_PARALLEL_BYTE] = byte_passed,
        [PSIM_EVENT_ACTION] = chip_acted,         [PSIM_EVENT_RAM] = chip_acted,
        [PSIM_EVENT_WIRES] = wires_described,     [PSIM_EVENT_DIAG] = diag_raised,
        [PSIM_EVENT_BURST] = burst_passed};
    if (handlers[event->type])
        handlers[event->type](context, event);
}

static bool finish(psim_trace *trace, psim_problem *problem) {
    (void)problem;
    write_rows((traffic_log *)trace);
    return true;
}

psim_trace *psim_trace_log(psim_board *board, FILE *stream, psim_problem *problem) {
    static const psim_trace_kind kind = {.size = sizeof(traffic_log),
                                         .types = (PSIM_EVENT_BIT(PSIM_EVENT_COUNT) - 1) &
                                                  ~(PSIM_EVENT_BIT(PSIM_EVENT_DRIVE) |
                                                    PSIM_EVENT_BIT(PSIM_EVENT_LINES) |
                                                    PSIM_EVENT_BIT(PSIM_EVENT_FEATURE)),
                                         .listen = on_event,
                                         .finish = finish};
    return psim_trace_start(&kind, board, stream, problem);
}
