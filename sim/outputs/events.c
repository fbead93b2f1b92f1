/* The event stream as JSON lines. */
#include "sim/outputs/escape.h"
#include "sim/outputs/format.h"
#include "sim/outputs/tracer.h"

#include <stdlib.h>
#include <string.h>

/* A diagnostic stands at the time of its cause, which may be past. So lines wait in two blocks, and
 * diagnostics beside them, until the older block is written with its diagnostics merged in. */
enum { BLOCK_SIZE = 1 << 20, LONGEST_TRAFFIC_LINE = 128, MOST_WAITING = 4096 };

typedef struct {
    size_t used;
    char text[BLOCK_SIZE];
} block;

typedef struct {
    uint64_t t_ns;
    size_t before; /* the lines that came before it, counted in bytes from the file's first */
    char *line;
} waiting_diag;

typedef struct {
    psim_trace trace;
    psim_clock_text clock;
    size_t written; /* bytes of the blocks */
    unsigned newer;
    bool out_of_memory;
    size_t waiting_count;
    waiting_diag waiting[MOST_WAITING]; /* by time */
    block blocks[2];
} events;

static const char line_start[] = "{\"t_ns\":";

static uint64_t time_of(const char *line) {
    return strtoull(line + sizeof line_start - 1, NULL, 10);
}

/* The first line from `from` on that is later than `t_ns`; or the block's end. */
static size_t first_after(const block *lines, size_t from, uint64_t t_ns) {
    for (size_t end = lines->used; from < end;) {
        size_t middle = from + (end - from) / 2;
        while (middle > from && lines->text[middle - 1] != '\n')
            middle--;
        const char *line = lines->text + middle;
        if (time_of(line) > t_ns)
            end = middle;
        else
            from = (size_t)((const char *)memchr(line, '\n', end - middle) - lines->text) + 1;
    }
    return from;
}

/* Writes the older block, which then becomes the newer. With `all`, no diagnostic is left. */
static void turn_over(events *self, bool all) {
    block *older = &self->blocks[self->newer ^= 1U];
    size_t done = 0;
    size_t taken = 0;
    for (; taken < self->waiting_count; taken++) {
        const waiting_diag *diag = &self->waiting[taken];
        const size_t raised = diag->before > self->written ? diag->before - self->written : 0;
        size_t at = first_after(older, done, diag->t_ns);
        at = raised < at ? (raised > done ? raised : done) : at;
        if (at == older->used && raised > at && !all)
            break;
        fwrite(older->text + done, 1, at - done, self->trace.stream);
        fputs(diag->line, self->trace.stream);
        free(diag->line);
        done = at;
    }
    fwrite(older->text + done, 1, older->used - done, self->trace.stream);
    self->written += older->used;
    older->used = 0;
    self->waiting_count -= taken;
    memmove(self->waiting, self->waiting + taken, self->waiting_count * sizeof *self->waiting);
}

static void flush(events *self) {
    turn_over(self, false);
    turn_over(self, true);
}

static void write_member(FILE *stream, const char *key, const char *text) {
    fprintf(stream, ",\"%s\":\"", key);
    psim_write_escaped(stream, text, PSIM_IN_JSON_STRING);
    putc('"', stream);
}

static void write_stack(FILE *stream, const psim_stack *stack) {
    fputs(",\"stack\":[", stream);
    for (unsigned i = 0; i < stack->count; i++) {
        const psim_call *call = &stack->calls[i];
        fprintf(stream, "%s{\"line\":%u", i ? "," : "", call->line);
        write_member(stream, "file", call->file);
        write_member(stream, "function", call->function);
        if (call->left_out)
            fprintf(stream, ",\"left_out\":%u", call->left_out);
        putc('}', stream);
    }
    putc(']', stream);
}

static void write_diag(FILE *stream, uint64_t t_ns, const psim_event *event) {
    const psim_diag *diag = event->diag;
    fprintf(stream, "%s%llu,\"type\":\"diag\"", line_start, (unsigned long long)t_ns);
    write_member(stream, "id", diag->id);
    write_member(stream, "severity", psim_severity_name(diag->severity));
    write_member(stream, "chip", diag->chip);
    write_member(stream, "file", diag->file);
    fprintf(stream, ",\"line\":%u", diag->line);
    if (diag->count <= 1)
        write_member(stream, "message", diag->message);
    if (diag->count <= 1 && event->stack)
        write_stack(stream, event->stack);
    fputs("}\n", stream);
}

static void add_diag(events *self, const psim_event *event) {
    if (self->waiting_count == MOST_WAITING)
        flush(self);
    waiting_diag diag = {event->since / PSIM_NS(1),
                         self->written + self->blocks[0].used + self->blocks[1].used};
    size_t size = 0;
    FILE *line = open_memstream(&diag.line, &size);
    if (line)
        write_diag(line, diag.t_ns, event);
    if (!line || fclose(line) != 0) {
        free(diag.line);
        self->out_of_memory = true;
        return;
    }
    size_t at = self->waiting_count++;
    for (; at > 0 && self->waiting[at - 1].t_ns > diag.t_ns; at--)
        self->waiting[at] = self->waiting[at - 1];
    self->waiting[at] = diag;
}

PSIM_INLINE char *put_value_and_dc(char *at, const psim_event *event) {
    at = psim_put_byte(at, (uint8_t)event->value);
    return event->dc ? PSIM_PUT_LITERAL(at, ",\"dc\":1}\n") : PSIM_PUT_LITERAL(at, ",\"dc\":0}\n");
}

/* From the value of "type" to the end of the line. */
PSIM_INLINE char *put_type(char *at, const psim_event *event) {
    switch (event->type) {
    case PSIM_EVENT_I2C_START:
        return PSIM_PUT_LITERAL(at, "\"i2c.start\"}\n");
    case PSIM_EVENT_I2C_STOP:
        return PSIM_PUT_LITERAL(at, "\"i2c.stop\"}\n");
    case PSIM_EVENT_I2C_BYTE:
        at = psim_put_byte(PSIM_PUT_LITERAL(at, "\"i2c.byte\",\"value\":"), (uint8_t)event->value);
        return event->ack ? PSIM_PUT_LITERAL(at, ",\"ack\":true}\n")
                          : PSIM_PUT_LITERAL(at, ",\"ack\":false}\n");
    case PSIM_EVENT_SERIAL_BYTE:
        return put_value_and_dc(PSIM_PUT_LITERAL(at, "\"serial.byte\",\"value\":"), event);
    default:
        return put_value_and_dc(PSIM_PUT_LITERAL(at, "\"parallel.byte\",\"value\":"), event);
    }
}

PSIM_INLINE void add_traffic(events *self, const psim_event *event) {
    if (self->blocks[self->newer].used > BLOCK_SIZE - LONGEST_TRAFFIC_LINE)
        turn_over(self, false);
    block *lines = &self->blocks[self->newer];
    char *at = PSIM_PUT_LITERAL(lines->text + lines->used, "{\"t_ns\":");
    at = psim_put_ns(at, &self->clock, event->t / PSIM_NS(1));
    at = put_type(PSIM_PUT_LITERAL(at, ",\"type\":"), event);
    lines->used = (size_t)(at - lines->text);
}

static void add_burst(events *self, const psim_burst *burst) {
    for (size_t i = 0; i < burst->count; i++) {
        const psim_event byte = psim_burst_byte(burst, i);
        add_traffic(self, &byte);
    }
}

static void on_event(void *context, const psim_event *event) {
    if (event->type == PSIM_EVENT_DIAG)
        add_diag(context, event);
    else if (event->type == PSIM_EVENT_BURST)
        add_burst(context, event->burst);
    else
        add_traffic(context, event);
}

static bool finish(psim_trace *trace, psim_problem *problem) {
    events *self = (events *)trace;
    flush(self);
    return !self->out_of_memory || psim_fail(problem, "out of memory for the events");
}

psim_trace *psim_trace_events(psim_board *board, FILE *stream, psim_problem *problem) {
    static const psim_trace_kind kind = {
        .size = sizeof(events),
        .types = PSIM_EVENT_BIT(PSIM_EVENT_I2C_START) | PSIM_EVENT_BIT(PSIM_EVENT_I2C_STOP) |
                 PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE) | PSIM_EVENT_BIT(PSIM_EVENT_SERIAL_BYTE) |
                 PSIM_EVENT_BIT(PSIM_EVENT_PARALLEL_BYTE) | PSIM_EVENT_BIT(PSIM_EVENT_DIAG),
        .listen = on_event,
        .finish = finish};
    return psim_trace_start(&kind, board, stream, problem);
}
