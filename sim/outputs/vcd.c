/* Lines and pins as a value change dump (IEEE 1364, section 18). The head must name every wire, and
 * a chip may come at any time, so the changes are written first. */
#include "sim/outputs/vcd.h"

#include <stdlib.h>

static PSIM_COLD void spill(vcd *self) {
    if (self->spool.state == PSIM_SPOOL_EMPTY) {
        size_t size = 0;
        free(psim_vcd_head(self, &size));
        psim_spool_begin(&self->spool, size);
    }
    psim_spool_add(&self->spool, self->buffer, self->used);
    self->used = 0;
}

static inline char *begin_record(vcd *self, uint64_t ns) {
    if (self->used > BUFFER_SIZE - LONGEST_RECORD)
        spill(self);
    char *at = self->buffer + self->used;
    if (ns > self->ns) {
        self->ns = ns;
        self->has_input = false;
        *at++ = '#';
        at = psim_put_ns(at, &self->clock, ns);
        *at++ = '\n';
    }
    return at;
}

static void end_record(vcd *self, const char *end) {
    self->used = (size_t)(end - self->buffer);
}

static shown_lines show(const psim_recording *recording, psim_lines levels,
                        psim_lines chip_driven) {
    const psim_lines floating = PSIM_SOUT & ~(recording ? recording->present : chip_driven);
    return (shown_lines){.high = levels & ~floating & PSIM_ALL_LINES, .floating = floating};
}

static void put_change(vcd *self, shown_lines lines, uint64_t ns) {
    const psim_lines changed =
        (lines.high ^ self->lines.high) | (lines.floating ^ self->lines.floating);
    if (!changed)
        return;
    self->lines = lines;
    self->moved |= changed;
    end_record(self, put_lines(begin_record(self, ns), changed, lines));
    self->has_input = true;
}

static void lines_changed(vcd *self, const psim_event *event) {
    const psim_recording *recording = psim_board_recording(self->trace.board);
    if (recording)
        self->resolution = recording->resolution;
    /* The board idles its lines when a recording ends. That is no edge of the recording, and could
     * be a STOP, so it is written only if more edges follow. */
    if (PSIM_UNLIKELY(self->owes_idle))
        put_change(self, show(NULL, PSIM_IDLE, 0), self->ns);
    self->owes_idle = self->from_recording && !recording && event->lines == PSIM_IDLE;
    self->from_recording = recording;
    uint64_t ns = event->t / PSIM_NS(1);
    /* A reader takes the first timestamp for initial levels, and would miss a START there. */
    ns += ns == self->first_ns && !recording;
    if (PSIM_UNLIKELY(self->owes_idle))
        end_record(self, begin_record(self, ns));
    else
        put_change(self, show(recording, event->lines, event->value), ns);
}

/* ---- Bursts: the same text, without a branch that the data would decide ---- */

static void spell_nibbles(vcd *self) {
    for (unsigned nibble = 0; nibble < NIBBLES; nibble++) {
        for (unsigned index = 0; index < 256; index++) {
            const psim_lines before = index / 16 << 4 * nibble, after = index % 16 << 4 * nibble;
            nibble_text *spelt = &self->nibbles[nibble][index];
            const char *end = put_lines(spelt->text, before ^ after, (shown_lines){after});
            spelt->length = (uint8_t)(end - spelt->text);
        }
    }
}

/* The edges that share their millisecond with the latest timestamp; returns the first that does
 * not. Only lines of the nibbles from `first` to `last` move. The buffer has room. */
PSIM_INLINE const psim_edge *put_edges(vcd *self, const psim_edge *edge, const psim_edge *end,
                                       unsigned first, unsigned last) {
    const psim_clock_text clock = self->clock;
    const psim_time from = PSIM_NS(clock.from), span = PSIM_NS(clock.span);
    const psim_lines shown = ~self->lines.floating;
    const psim_edge *const start = edge;
    psim_lines lines = self->lines.high;
    uint32_t latest = (uint32_t)(self->ns - clock.from);
    char *at = self->buffer + self->used;
    for (; edge < end && edge->t - from < span; edge++) {
        const psim_lines before = lines;
        const uint32_t ns = (uint32_t)(edge->t - from) / 1000;
        lines = edge->lines & shown;
        *at = '#';
        char *stamped = psim_put_kept_ns(at + 1, &clock, clock.from + ns) + 1;
        const uint32_t now = ns & -(uint32_t)(lines != before);
        at += (size_t)(stamped - at) & -(size_t)(now > latest);
        latest = now > latest ? now : latest;
        for (unsigned i = first; i <= last; i++) {
            const nibble_text *spelt =
                &self->nibbles[i][(size_t)(before >> 4 * i & 15U) * 16 + (lines >> 4 * i & 15U)];
            memcpy(at, spelt, sizeof *spelt);
            at += spelt->length;
        }
    }
    if (edge > start) {
        self->lines.high = lines;
        self->ns = clock.from + latest;
        end_record(self, at);
    }
    return edge;
}

static void put_wires(vcd *self, const psim_edge *edge, const psim_edge *end, bool parallel) {
    const psim_lines floating = self->lines.floating;
    while ((edge = parallel ? put_edges(self, edge, end, 1, 3) : put_edges(self, edge, end, 0, 0)) <
           end) {
        put_change(self, (shown_lines){edge->lines & ~floating, floating}, edge->t / PSIM_NS(1));
        edge++;
    }
}

static void burst_passed(vcd *self, const psim_burst *burst) {
    enum { EDGES = 512, LONGEST_EDGE = 64 };
    const bool parallel = burst->bus == PSIM_BUS_PARALLEL;
    const size_t at_a_time = parallel ? EDGES / 3 : EDGES / PSIM_MOST_EDGES_A_BYTE;
    psim_edge wires[EDGES];
    for (size_t done = 0; done < burst->count; done += at_a_time) {
        const size_t bytes = burst->count - done < at_a_time ? burst->count - done : at_a_time;
        const size_t count = psim_burst_wires(burst, done, bytes, wires);
        if (self->used + count * LONGEST_EDGE > BUFFER_SIZE - LONGEST_RECORD)
            spill(self);
        put_wires(self, wires, wires + count, parallel);
    }
    self->moved |= psim_bus_lines[burst->bus];
    self->has_input = true;
}

/* ---- Statements, pins and probes ---- */

/* What the wires cannot show. The words have passed the board's parsers, so they need no escapes.
 */
static void put_statement(vcd *self, const psim_event *event) {
    char text[LONGEST_STATEMENT];
    if (event->type == PSIM_EVENT_SET)
        snprintf(text, sizeof text, "set %s.%s %s",
                 psim_board_chip(self->trace.board, event->chip)->name, event->name, event->text);
    else
        snprintf(text, sizeof text, "%s %s", event->type == PSIM_EVENT_WIRES ? "wires" : "fault",
                 event->text);
    if (self->used > BUFFER_SIZE - LONGEST_RECORD - LONGEST_STATEMENT)
        spill(self);
    char *at = begin_record(self, event->t / PSIM_NS(1));
    end_record(self, at + sprintf(at, "$comment panelsim %s $end\n", text));
}

static void note_chip(vcd *self, int index) {
    memcpy(self->initial_pins[index], psim_board_chip(self->trace.board, index)->pin,
           sizeof self->initial_pins[index]);
}

static void pin_changed(vcd *self, const psim_event *event) {
    const uint64_t ns = event->t / PSIM_NS(1);
    const bool is_input =
        !psim_board_chip(self->trace.board, event->chip)->part->pins[event->pin].output;
    /* Only bus edges are put off to the second nanosecond; a pulse on a pin keeps its length. */
    bool *moved = &self->pin_moved[event->chip][event->pin];
    const bool is_initial = ns == self->first_ns && ns < self->ns && !*moved;
    *moved = true;
    if (is_initial) {
        self->initial_pins[event->chip][event->pin] = (psim_level)event->value;
        return;
    }
    char *at = begin_record(self, ns);
    /* A VCD's changes at one time have no order, and `power off` then `power on` takes no time. */
    if (is_input && self->has_input)
        at = stpcpy(at, "$comment panelsim then $end\n");
    self->has_input |= is_input;
    end_record(self, put_pin(at, psim_chip_pin(event->chip, (unsigned)event->pin),
                             (psim_level)event->value));
}

/* A probe's code is "v" and its number. */
static void put_probe(void *context, size_t index, double value, psim_time t) {
    vcd *self = context;
    char *at = begin_record(self, t / PSIM_NS(1));
    end_record(self, at + sprintf(at, "r%.9g v%zu\n", value, index));
}

static void on_event(void *context, const psim_event *event) {
    vcd *self = context;
    if (event->type == PSIM_EVENT_LINES) {
        lines_changed(self, event);
    } else if (event->type == PSIM_EVENT_BURST) {
        burst_passed(self, event->burst);
    } else if (event->type == PSIM_EVENT_PIN) {
        pin_changed(self, event);
    } else if (event->type == PSIM_EVENT_CHIP) {
        note_chip(self, event->chip);
    } else if (event->type != PSIM_EVENT_WIRES || !event->value) {
        put_statement(self, event);
    }
}

static bool finish(psim_trace *trace, psim_problem *problem) {
    vcd *self = (vcd *)trace;
    const bool sampled = psim_sampler_stop(&self->sampler, problem);
    end_record(self, begin_record(self, psim_now(trace->board) / PSIM_NS(1)));
    size_t size = 0;
    char *head = psim_vcd_head(self, &size);
    psim_problem other;
    const bool written = psim_spool_finish(&self->spool, head, size, self->buffer, self->used,
                                           BUFFER_SIZE, sampled ? problem : &other);
    free(head);
    return sampled && written;
}

psim_trace *psim_trace_vcd(psim_board *board, FILE *stream, psim_problem *problem) {
    static const psim_trace_kind kind = {
        .size = sizeof(vcd),
        .types = PSIM_EVENT_BIT(PSIM_EVENT_LINES) | PSIM_EVENT_BIT(PSIM_EVENT_PIN) |
                 PSIM_EVENT_BIT(PSIM_EVENT_CHIP) | PSIM_EVENT_BIT(PSIM_EVENT_SET) |
                 PSIM_EVENT_BIT(PSIM_EVENT_FAULT) | PSIM_EVENT_BIT(PSIM_EVENT_WIRES),
        .listen = on_event,
        .finish = finish};
    vcd *self = (vcd *)psim_trace_start(&kind, board, stream, problem);
    if (!self)
        return NULL;
    self->spool.stream = stream;
    spell_nibbles(self);
    self->first_ns = self->ns = psim_now(board) / PSIM_NS(1);
    self->initial = self->lines =
        show(psim_board_recording(board), psim_levels(board), psim_chip_driven(board));
    for (int i = 0; i < psim_board_chip_count(board); i++)
        note_chip(self, i);
    return &self->trace;
}

bool psim_vcd_add_probes(psim_trace *trace, psim_texts names, psim_problem *problem) {
    vcd *self = (vcd *)trace;
    return names.count == 0 ||
           psim_sampler_start(&self->sampler, trace->board, names, put_probe, self, problem);
}
