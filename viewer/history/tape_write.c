#include "bus/stamp.h"
#include "viewer/history/tape_format.h"

#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_SIZE = 1 << 18,
    LONGEST_FIXED = 64, /* an entry without its texts */
    LONGEST_EDGE = 16,
    EDGES_AT_ONCE = 512,
    SLOT_BITS = 11,
    CODE_BITS = 8,
    KEY_SHIFT = CODE_BITS + PSIM_LINE_COUNT + 1
};
/* A step with a longer delay does not fit a key. */
static const psim_time longest_step = UINT64_MAX >> (KEY_SHIFT + 1);

enum { SHORTEST_PHRASE = 16, LONGEST_PHRASE = 96, PHRASES = 8 };

/* A few edges that came in one call, and their codes. A master opens most transfers alike. */
typedef struct {
    size_t count; /* 0 for none */
    uint64_t all_keys;
    psim_stamp edges[LONGEST_PHRASE]; /* the times are from the first */
    uint8_t codes[LONGEST_PHRASE];
} phrase;

/* Finds the code of a step in the last block's table. */
struct tape_pen {
    uint64_t slots[1 << SLOT_BITS]; /* a key with its code in the low bits; or UINT64_MAX */
    unsigned next_code;
    phrase phrases[PHRASES]; /* by their length */
};

void tape_drop_before(tape *reel, const tape_place *place) {
    while (place->block && reel->first != place->block) {
        tape_block *next = reel->first->next;
        free(reel->first);
        reel->first = next;
    }
}

void tape_free(tape *reel) {
    psim_strings_free(&reel->files);
    for (size_t i = 0; i < reel->stacks.count && !reel->follows; i++) {
        if (reel->stacks.items[i])
            psim_strings_free(&reel->stacks.items[i]->texts);
        free(reel->stacks.items[i]);
    }
    free((void *)reel->stacks.items);
    if (!reel->follows) {
        tape_drop_before(reel, &reel->end);
        free(reel->first);
    }
    free(reel->pen);
}

static PSIM_COLD bool add_block(tape *reel, size_t size) {
    reel->pen = reel->pen ? reel->pen : malloc(sizeof *reel->pen);
    tape_block *block = reel->pen ? malloc(sizeof *block + size) : NULL, *last = reel->end.block;
    if (!block)
        return false;
    block->next = NULL;
    block->size = size;
    memset(reel->pen->slots, 0xFF, sizeof reel->pen->slots);
    reel->pen->next_code = CODE_FIRST_STEP;
    for (size_t i = 0; i < PHRASES; i++)
        reel->pen->phrases[i].count = 0;
    if (last)
        last->bytes[reel->end.offset] = CODE_NEXT_BLOCK;
    *(last ? &last->next : &reel->first) = block;
    enter_block(&reel->end, block);
    return true;
}

/* Where to write so many bytes; NULL when out of memory. */
static uint8_t *make_room(tape *reel, size_t size) {
    const tape_place *end = &reel->end;
    if (!reel->out_of_memory && (!end->block || end->offset + size >= end->block->size))
        reel->out_of_memory = !add_block(reel, size < BLOCK_SIZE ? BLOCK_SIZE : size + 1);
    return reel->out_of_memory ? NULL : end->block->bytes + end->offset;
}

static void end_at(tape *reel, const uint8_t *out) {
    reel->end.offset = (size_t)(out - reel->end.block->bytes);
}

static uint8_t *put_number(uint8_t *out, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

static uint8_t *put_bytes(uint8_t *out, const void *bytes, size_t size) {
    return size ? (uint8_t *)memcpy(out, bytes, size) + size : out;
}

/* The delay is in nanoseconds, or with its low bit set, in picoseconds. */
static uint8_t *put_head(uint8_t *out, unsigned code, psim_time delay) {
    *out++ = (uint8_t)code;
    return put_number(out, delay % PSIM_NS(1) ? 2 * delay + 1 : delay / PSIM_NS(1) * 2);
}

/* ---- Edges ---- */

static uint64_t key_of(psim_time delay, psim_lines step) {
    return delay << KEY_SHIFT | step << CODE_BITS;
}

static size_t slot_of(uint64_t key) {
    return key * UINT64_C(0x9E3779B97F4A7C15) >> (64 - SLOT_BITS);
}

/* Gives the step a code if it has none and one is left. The slots outnumber the codes. */
static __attribute__((noinline)) uint8_t *put_edge(tape *reel, uint8_t *out, psim_time delay,
                                                   psim_lines toggled) {
    struct tape_pen *pen = reel->pen;
    const psim_lines db = toggled & PSIM_DB, step = db ? (toggled ^ db) | STEP_MOVES_DB : toggled;
    const uint64_t key = key_of(delay, step);
    size_t slot = slot_of(key);
    while ((pen->slots[slot] ^ key) >= CODE_COUNT && pen->slots[slot] != UINT64_MAX)
        slot = (slot + 1) % PSIM_COUNT(pen->slots);
    const bool known = pen->slots[slot] != UINT64_MAX;
    if (delay > longest_step || (!known && pen->next_code == CODE_COUNT))
        return put_number(put_head(out, TAPE_DRIVE, delay), toggled);
    if (!known) {
        reel->end.block->delay[pen->next_code] = delay;
        reel->end.block->toggled[pen->next_code] = step;
        pen->slots[slot] = key | pen->next_code++;
    }
    *out++ = (uint8_t)pen->slots[slot];
    if (db)
        *out++ = (uint8_t)(db >> PSIM_DB_SHIFT);
    return out;
}

/* Their delays must all fit a key. Returns all the keys, ORed. */
static uint64_t put_steps(tape *reel, uint8_t **out, psim_edge before, const psim_edge *edges,
                          size_t count) {
    const uint64_t *slots = reel->pen->slots;
    uint8_t *next = *out;
    uint64_t all_keys = 0;
#pragma GCC unroll 2
    for (const psim_edge *edge = edges; edge < edges + count; before = *edge++) {
        const uint64_t key =
            key_of(edge->t - before.t, (edge->lines ^ before.lines) & PSIM_ALL_LINES);
        const uint64_t code = slots[slot_of(key)] ^ key;
        all_keys |= key;
        if (PSIM_UNLIKELY(code >= CODE_COUNT))
            next = put_edge(reel, next, key >> KEY_SHIFT, key >> CODE_BITS & PSIM_ALL_LINES);
        else
            *next++ = (uint8_t)code;
    }
    *out = next;
    return all_keys;
}

static psim_stamp stamp_from_first(const psim_edge *edges, size_t index) {
    return psim_get_stamp(&edges[index]) - psim_stamp_of(edges->t, 0);
}

static bool is_phrase(const phrase *known, const psim_edge *edges, size_t count) {
    if (known->count != count)
        return false;
    psim_stamp differs = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        differs |= stamp_from_first(edges, i) ^ known->edges[i];
    return (differs[0] | differs[1]) == 0;
}

/* As put_steps(), for the edges after the first. */
static uint64_t put_phrase(tape *reel, uint8_t **out, const psim_edge *edges, size_t count) {
    phrase *known = &reel->pen->phrases[count % PHRASES];
    if (is_phrase(known, edges, count)) {
        *out = put_bytes(*out, known->codes, count - 1);
        return known->all_keys;
    }
    const uint8_t *codes = *out;
    const uint64_t all_keys = put_steps(reel, out, edges[0], edges + 1, count - 1);
    if (count >= SHORTEST_PHRASE && count <= LONGEST_PHRASE && *out == codes + count - 1) {
        known->count = count;
        known->all_keys = all_keys;
        memcpy(known->codes, codes, count - 1);
        for (size_t i = 0; i < count; i++)
            known->edges[i] = stamp_from_first(edges, i);
    }
    return all_keys;
}

/* Writes as many as span no more than the longest step, or else one. Returns how many. */
static size_t put_edges(tape *reel, uint8_t *out, const psim_edge *edges, size_t count,
                        tape_glance *glance) {
    while (count > 1 && edges[count - 1].t - reel->end.when.t > longest_step)
        count /= 2;
    const psim_edge *last = &edges[count - 1];
    const psim_lines toggled =
        (last->lines ^ (count > 1 ? last[-1].lines : reel->end.lines)) & PSIM_ALL_LINES;
    if (count > 1) {
        uint64_t all_keys =
            put_steps(reel, &out, (psim_edge){reel->end.when.t, reel->end.lines}, edges, 1);
        all_keys |= put_phrase(reel, &out, edges, count);
        glance->moved |= all_keys >> CODE_BITS & PSIM_ALL_LINES;
        glance->longest_pause |= all_keys >> KEY_SHIFT;
    } else {
        out = put_edge(reel, out, last->t - reel->end.when.t, toggled);
        glance->moved |= toggled;
        glance->longest_pause |= last->t - reel->end.when.t;
    }
    end_at(reel, out);
    reel->end.toggled = toggled;
    pass_edges(&reel->end, last->t, last->lines & PSIM_ALL_LINES, count);
    return count;
}

tape_glance tape_add_edges(tape *reel, const psim_edge *edges, size_t count) {
    tape_glance glance = {0};
    for (size_t some = 0; count > 0; edges += some, count -= some) {
        some = count < EDGES_AT_ONCE ? count : EDGES_AT_ONCE;
        uint8_t *out = make_room(reel, some * LONGEST_EDGE);
        if (out)
            some = put_edges(reel, out, edges, some, &glance);
    }
    return glance;
}

/* ---- Steady cycles ---- */

/* By its two ends. It does not hold for words of nine bits. */
static bool follows_plan(const tape *reel, const psim_burst *made, const psim_cycle_plan *plan) {
    const psim_byte_shape *shape = shape_of(made->bus);
    const psim_edge *first = made->edges, *last = first + made->edge_count - 1;
    const psim_lines before = reel->end.lines & ~shape->data;
    const psim_lines data = data_of(made->bus, made->bytes[made->count - 1], shape->cycles - 1);
    return plan->bus == made->bus && plan->period <= UINT32_MAX &&
           made->edge_count == made->count * edges_in_a_byte(shape) &&
           (first->lines & ~shape->data) == (before ^ shape->clock) &&
           last->lines == (before | data) &&
           last->t - first->t == (made->count * shape->cycles - 1) * plan->period + plan->to_taking;
}

/* The data lines that leave the levels of `before`. */
static psim_lines data_moved(const psim_burst *made, psim_lines before) {
    const psim_lines data = shape_of(made->bus)->data;
    const bool wide = made->bus == PSIM_BUS_PARALLEL;
    const uint8_t still = wide ? (uint8_t)(before >> PSIM_DB_SHIFT) : before & data ? UINT8_MAX : 0;
    uint8_t moved = made->bytes[0] ^ still;
    for (size_t i = 1, count = wide || !moved ? made->count : 0; i < count; i++)
        moved |= made->bytes[i] ^ still;
    return wide ? (psim_lines)moved << PSIM_DB_SHIFT : moved ? data : 0;
}

bool tape_add_cycles(tape *reel, const psim_burst *made, const psim_cycle_plan *plan,
                     psim_lines *moved) {
    if (!follows_plan(reel, made, plan))
        return false;
    const tape_cycles cycles = {(uint32_t)plan->to_data, (uint32_t)plan->to_taking,
                                (uint32_t)plan->period, (uint16_t)made->count, (uint8_t)made->bus};
    const psim_time delay = made->edges->t - reel->end.when.t;
    const psim_lines clock = shape_of(made->bus)->clock;
    *moved = clock | data_moved(made, reel->end.lines);
    uint8_t *out = make_room(reel, LONGEST_FIXED + made->count);
    if (!out)
        return true;
    out = put_bytes(put_head(out, CODE_CYCLES, delay), &cycles, sizeof cycles);
    end_at(reel, put_bytes(out, made->bytes, made->count));
    const psim_edge *last = &made->edges[made->edge_count - 1];
    reel->end.toggled = clock;
    pass_edges(&reel->end, last->t, last->lines, made->edge_count);
    return true;
}

/* ---- The other entries ---- */

static size_t text_size(const char *text) {
    return text ? strlen(text) + 1 : 0;
}

static uint8_t *begin_entry(tape *reel, psim_time t, tape_kind kind, unsigned code, size_t texts) {
    uint8_t *out = make_room(reel, LONGEST_FIXED + texts);
    if (!out)
        return NULL;
    const psim_time delay = t > reel->end.when.t ? t - reel->end.when.t : 0;
    pass_entry(&reel->end, reel->end.when.t + delay, kind);
    return put_head(out, code, delay);
}

static uint32_t intern(tape *reel, psim_strings *strings, const char *text) {
    const long known = psim_strings_intern(strings, text);
    reel->out_of_memory |= known < 0;
    return (uint32_t)known;
}

static void put_origin(tape *reel, psim_time t, uint32_t index, uint32_t line) {
    const uint32_t skipped = line - reel->end.line - 1;
    const bool near =
        index == reel->end.file && !reel->end.stack && skipped < CODE_NEXT_BLOCK - CODE_NEXT_LINE;
    uint8_t *out =
        begin_entry(reel, t, TAPE_ORIGIN, near ? CODE_NEXT_LINE + skipped : TAPE_ORIGIN, 0);
    if (!out)
        return;
    end_at(reel, near ? out : put_number(put_number(out, 2 * (uint64_t)index), line));
    reel->end.file = index;
    reel->end.line = line;
    reel->end.stack = 0;
}

void tape_add_origin(tape *reel, psim_time t, const char *file, uint32_t line) {
    put_origin(reel, t, intern(reel, &reel->files, file), line);
}

void tape_add_line(tape *reel, psim_time t, uint32_t line) {
    put_origin(reel, t, reel->end.file, line);
}

static const char *keep(tape *reel, tape_calls *calls, const char *text) {
    const uint32_t index = intern(reel, &calls->texts, text);
    return reel->out_of_memory ? "" : calls->texts.items[index];
}

static const tape_calls *copy_of(tape *reel, const psim_stack *stack) {
    while (reel->stacks.count <= stack->number)
        if (!PSIM_PUSH(reel->stacks))
            return NULL;
    tape_calls **copy = &reel->stacks.items[stack->number];
    if (*copy)
        return *copy;
    *copy = malloc(sizeof **copy);
    if (!*copy)
        return NULL;
    reel->stack_copies++;
    **copy = (tape_calls){*stack, intern(reel, &reel->files, stack->calls[0].file)};
    for (unsigned i = 0; i < stack->count; i++) {
        (*copy)->stack.calls[i].file = keep(reel, *copy, stack->calls[i].file);
        (*copy)->stack.calls[i].function = keep(reel, *copy, stack->calls[i].function);
    }
    return *copy;
}

void tape_add_stack(tape *reel, psim_time t, const psim_stack *stack) {
    if (stack->number == reel->end.stack)
        return;
    reel->out_of_memory |= !copy_of(reel, stack);
    uint8_t *out = begin_entry(reel, t, TAPE_ORIGIN, TAPE_ORIGIN, 0);
    if (!out)
        return;
    end_at(reel, put_number(out, 2 * (uint64_t)stack->number + 1));
    enter_stack(reel, &reel->end, stack->number);
}

void tape_add(tape *reel, psim_time t, const tape_entry *entry) {
    const size_t text = text_size(entry->text), value = text_size(entry->value);
    uint8_t *out =
        begin_entry(reel, t, entry->kind, entry->kind, text + value + sizeof entry->recording);
    if (!out)
        return;
    if (entry->kind == TAPE_INPUT)
        out = put_number(put_number(out, (uint64_t)entry->pin), entry->level);
    else if (entry->kind == TAPE_OBSERVE)
        out = put_bytes(out, &entry->recording, sizeof entry->recording);
    end_at(reel, put_bytes(put_bytes(out, entry->text, text), entry->value, value));
}
