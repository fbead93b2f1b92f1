#include "sim/outputs/coverage.h"

#include <string.h>

static const char used[] = "used";
enum { REPEATED_START, HS_MODE, READ, NACK, I2C_MODE_COUNT };
static const char *const i2c_modes[I2C_MODE_COUNT] = {"repeated START", "Hs-mode master code",
                                                      "read", "refused address"};

/* The table has several times as many slots as there are items, so a free one always comes. */
static size_t slot_of(const psim_coverage *coverage, const void *owner, const char *item) {
    size_t slot = ((uintptr_t)item * 31 + (uintptr_t)owner) % PSIM_COVERAGE_SLOTS;
    while (coverage->slots[slot].item &&
           (coverage->slots[slot].item != item || coverage->slots[slot].owner != owner))
        slot = (slot + 1) % PSIM_COVERAGE_SLOTS;
    return slot;
}

static void mark(psim_coverage *coverage, const void *owner, const char *item, unsigned buses) {
    const size_t slot = slot_of(coverage, owner, item);
    coverage->slots[slot].owner = owner;
    coverage->slots[slot].item = item;
    coverage->slots[slot].buses |= buses;
}

static unsigned seen(const psim_coverage *coverage, const void *owner, const char *item) {
    return coverage->slots[slot_of(coverage, owner, item)].buses;
}

static void mark_chip(psim_coverage *coverage, const psim_chip *chip, const char *item) {
    mark(coverage, chip->part, item, 1U << chip->port.bus);
    mark(coverage, NULL, used, 1U << chip->port.bus);
}

static void follow_i2c(psim_coverage *coverage, const psim_event *event) {
    const bool master_code = event->address && psim_is_master_code(event->value);
    if (event->type == PSIM_EVENT_I2C_START && coverage->in_transfer)
        mark(coverage, NULL, i2c_modes[REPEATED_START], 1);
    if (master_code || (event->address && !event->ack))
        mark(coverage, NULL, i2c_modes[master_code ? HS_MODE : NACK], 1);
    if (event->read)
        mark(coverage, NULL, i2c_modes[READ], 1);
    coverage->in_transfer = event->type != PSIM_EVENT_I2C_STOP;
}

static void listen(void *context, const psim_event *event) {
    psim_coverage *coverage = context;
    if (event->type == PSIM_EVENT_DIAG)
        mark(coverage, NULL, event->diag->id, 1);
    else if (event->type == PSIM_EVENT_CHIP || event->type == PSIM_EVENT_FEATURE)
        mark_chip(coverage, psim_board_chip(coverage->board, event->chip),
                  event->name ? event->name : used);
    else if (event->type != PSIM_EVENT_BURST)
        follow_i2c(coverage, event);
}

psim_status psim_coverage_follow(psim_coverage *coverage, psim_board *board) {
    coverage->board = board;
    coverage->in_transfer = false;
    const uint32_t types = PSIM_EVENT_BIT(PSIM_EVENT_CHIP) | PSIM_EVENT_BIT(PSIM_EVENT_FEATURE) |
                           PSIM_EVENT_BIT(PSIM_EVENT_DIAG) | PSIM_EVENT_BIT(PSIM_EVENT_I2C_START) |
                           PSIM_EVENT_BIT(PSIM_EVENT_I2C_STOP) |
                           PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE);
    const psim_status status = psim_board_listen(board, types, listen, coverage);
    psim_board_take_bursts(board, listen, coverage);
    return status;
}

void psim_coverage_merge(psim_coverage *into, const psim_coverage *from) {
    for (size_t i = 0; i < PSIM_COVERAGE_SLOTS; i++)
        if (from->slots[i].item)
            mark(into, from->slots[i].owner, from->slots[i].item, from->slots[i].buses);
}

typedef struct {
    const psim_coverage *coverage;
    FILE *stream;
    unsigned done, all;
} tally;

static void write_item(tally *sum, const char *name, bool done) {
    fprintf(sum->stream, "  %-8s %s\n", done ? "covered" : "MISSING", name);
    sum->done += done;
    sum->all++;
}

/* An instruction counts once for each bus that the part was on. */
static void write_instruction(tally *sum, const char *name, unsigned buses, unsigned wanted) {
    fprintf(sum->stream, "  %-8s %s", buses == wanted ? "covered" : "MISSING", name);
    const char *lead = ": not on ";
    for (unsigned bus = 0; bus < PSIM_BUS_COUNT; bus++) {
        sum->all += wanted >> bus & 1U;
        sum->done += buses >> bus & 1U;
        if (buses && (wanted & ~buses) >> bus & 1U) {
            fprintf(sum->stream, "%s%s", lead, psim_bus_names[bus]);
            lead = ", ";
        }
    }
    fputc('\n', sum->stream);
}

static void write_part(tally *sum, const psim_part *part) {
    static const char prefix[] = "instruction ";
    const unsigned wanted = seen(sum->coverage, part, used);
    if (!wanted || !part->feature)
        return;
    fprintf(sum->stream, "%s instructions, on", part->title);
    for (unsigned bus = 0; bus < PSIM_BUS_COUNT; bus++)
        if (wanted >> bus & 1U)
            fprintf(sum->stream, " %s", psim_bus_names[bus]);
    fputc('\n', sum->stream);
    const char *name = NULL;
    for (unsigned i = 0; (name = part->feature(i)); i++)
        if (strncmp(name, prefix, sizeof prefix - 1) == 0)
            write_instruction(sum, name + sizeof prefix - 1, seen(sum->coverage, part, name),
                              wanted);
    fprintf(sum->stream, "%s modes\n", part->title);
    for (unsigned i = 0; (name = part->feature(i)); i++)
        if (strncmp(name, prefix, sizeof prefix - 1) != 0)
            write_item(sum, name, seen(sum->coverage, part, name) != 0);
}

static bool applies(const psim_coverage *coverage, const psim_diag_kind *kind) {
    for (unsigned bus = 0; bus < PSIM_BUS_COUNT; bus++)
        if (strncmp(kind->id, psim_bus_names[bus], strlen(psim_bus_names[bus])) == 0)
            return seen(coverage, NULL, used) >> bus & 1U;
    for (size_t i = 0; psim_parts[i]; i++)
        for (const psim_diag_kind *own = psim_parts[i]->diags; own->id; own++)
            if (own == kind && seen(coverage, psim_parts[i], used))
                return true;
    return false;
}

void psim_coverage_write(const psim_coverage *coverage, FILE *stream) {
    tally sum = {coverage, stream};
    for (size_t i = 0; psim_parts[i]; i++)
        write_part(&sum, psim_parts[i]);
    if (seen(coverage, NULL, used) >> PSIM_BUS_I2C & 1U) {
        fputs("I2C modes\n", stream);
        for (size_t i = 0; i < I2C_MODE_COUNT; i++)
            write_item(&sum, i2c_modes[i], seen(coverage, NULL, i2c_modes[i]) != 0);
    }
    fputs("Limits and mistakes, covered once their diagnostic is raised\n", stream);
    const psim_diag_kind *kind = NULL;
    for (size_t i = 0; (kind = psim_diag_kind_at(NULL, i)); i++)
        if (kind->severity != PSIM_NOTE && applies(coverage, kind))
            write_item(&sum, kind->id, seen(coverage, NULL, kind->id) != 0);
    /* Rounded down, so that 100 % means all. */
    fprintf(stream, "coverage: %u %% (%u of %u)\n", sum.all ? 100 * sum.done / sum.all : 0,
            sum.done, sum.all);
}
