/* Looking into chips: probes, frames and panels. */
#include "sim/board/board_state.h"

#include <string.h>

static bool take_index(char **text, const char *what, size_t count, unsigned *index,
                       psim_problem *problem) {
    char *inside = *text;
    char *after = psim_split_at(inside, ']');
    uint64_t value = 0;
    if (!psim_need_integer(inside, what, count - 1, &value, problem))
        return false;
    *index = (unsigned)value;
    *text = *after == '[' ? after + 1 : *after ? after : NULL;
    return true;
}

/* The probe that shows a part's memory is as long as this chip's. */
static size_t count_rows(const psim_chip *chip, const psim_probe_info *info) {
    const psim_part *part = chip->part;
    const int option = psim_find_word(PSIM_NAMES(part->options), info->name);
    const bool is_memory = option >= 0 && (part->options[option].flags & PSIM_OPTION_BYTES);
    return is_memory ? part->memory->cells(chip->option) : info->rows;
}

static bool find_cell(const psim_chip *chip, const psim_probe_info *info, char *indexes,
                      unsigned *cell, psim_problem *problem) {
    static const char *const amounts[] = {"no index", "one index", "two indexes"};
    const unsigned wanted = info->columns ? 2 : info->rows ? 1 : 0;
    unsigned index[2] = {0, 0};
    for (unsigned i = 0; i < wanted; i++) {
        const char *what = wanted == 1 ? "the index" : i ? "the second index" : "the first index";
        if (!indexes || !strchr(indexes, ']'))
            return psim_fail(problem, "this probe needs %s, as in %s.%s[0]%s", amounts[wanted],
                             chip->name, info->name, wanted == 2 ? "[1]" : "");
        if (!take_index(&indexes, what, i ? info->columns : count_rows(chip, info), &index[i],
                        problem))
            return false;
    }
    *cell = wanted == 2 ? index[0] * info->columns + index[1] : index[0];
    return !indexes || psim_fail(problem, "the probe %s takes %s%s", info->name, amounts[wanted],
                                 wanted ? " and no more" : "");
}

psim_status psim_probe_find(psim_board *board, const char *name, psim_probe_ref *ref) {
    char copy[PSIM_MAX_STATEMENT];
    if (!psim_copy_statement(board, copy, name))
        return PSIM_INVALID;
    *ref =
        (psim_probe_ref){.chip = PSIM_NO_CHIP, .probe = PSIM_PROBE_DB, .unit = PSIM_UNIT_INTEGER};
    if (psim_same_word(copy, "db"))
        return PSIM_OK;
    char *own = psim_split_at(copy, '.');
    const psim_chip *chip = own ? psim_board_find_chip(board, copy) : NULL;
    if (!chip || psim_find_word(PSIM_NAMES(chip->part->pins), own) >= 0) {
        ref->probe = PSIM_PROBE_PIN;
        ref->pin = psim_pin_find(board, name);
        return ref->pin >= 0 ? PSIM_OK : PSIM_INVALID;
    }
    char *indexes = psim_split_at(own, '[');
    ref->probe = psim_need_word(PSIM_NAMES(chip->part->probes), own, "probe", &board->error);
    if (ref->probe < 0)
        return PSIM_INVALID;
    ref->chip = chip->index;
    ref->unit = chip->part->probes[ref->probe].unit;
    return find_cell(chip, &chip->part->probes[ref->probe], indexes, &ref->cell, &board->error)
               ? PSIM_OK
               : PSIM_INVALID;
}

double psim_probe_read(psim_board *board, const psim_probe_ref *ref) {
    if (ref->probe == PSIM_PROBE_PIN)
        return psim_pin_get(board, ref->pin);
    psim_bus_advance(&board->bus, psim_now(board));
    if (ref->probe == PSIM_PROBE_DB)
        return (psim_levels(board) & PSIM_DB) >> PSIM_DB_SHIFT;
    psim_chip *chip = psim_board_chip(board, ref->chip);
    return chip->part->probe(chip, (unsigned)ref->probe, ref->cell, psim_now(board));
}

psim_status psim_probe(psim_board *board, const char *probe, double *value) {
    if (!board)
        return PSIM_INVALID;
    if (!value)
        return PSIM_REFUSE(board, "there is no room for the value: the pointer is NULL");
    psim_probe_ref ref;
    if (psim_probe_find(board, probe, &ref) != PSIM_OK)
        return PSIM_INVALID;
    psim_bus_advance(&board->bus, psim_now(board));
    const bool hears_i2c =
        ref.chip == PSIM_NO_CHIP || psim_board_chip(board, ref.chip)->port.bus == PSIM_BUS_I2C;
    if (!hears_i2c || !psim_bus_holds_edges(&board->bus)) {
        *value = psim_probe_read(board, &ref);
        return PSIM_OK;
    }
    /* The latest edges show in the result, but may yet prove to be a spike. */
    psim_board *shadow = psim_shadow_new(board);
    if (!shadow)
        return psim_out_of_memory(board);
    psim_board_settle(shadow);
    *value = psim_probe_read(shadow, &ref);
    psim_shadow_free(shadow);
    return PSIM_OK;
}

/* Without a name: the first chip that has a frame, or else, for a panel, the first that has one. */
static psim_chip *picture_chip(psim_board *board, const char *name, bool panel) {
    psim_bus_advance(&board->bus, psim_now(board));
    psim_chip *chip = name ? psim_board_find_chip(board, name) : NULL;
    for (int i = board->chip_count; !name && i-- > 0;) {
        psim_chip *other = psim_board_chip(board, i);
        if (other->part->frame || !chip || (other->part->panel && !chip->part->frame))
            chip = other;
    }
    if (chip && (panel ? chip->part->panel != NULL : chip->part->frame != NULL))
        return chip;
    if (chip || !name)
        psim_fail(&board->error, "%s has no %s; a display controller such as the ste2002 has",
                  name ? chip->name : "this board", panel ? "panel" : "frame");
    return NULL;
}

psim_status psim_get_frame(psim_board *board, const char *chip, psim_frame *frame) {
    if (!board)
        return PSIM_INVALID;
    if (!frame)
        return PSIM_REFUSE(board, "there is no room for the frame: the pointer is NULL");
    psim_chip *found = picture_chip(board, chip, false);
    if (found)
        found->part->frame(found, frame, psim_now(board));
    return found ? PSIM_OK : PSIM_INVALID;
}

static psim_status get_panel(psim_board *board, const char *chip, psim_frame *panel, bool settled) {
    psim_chip *found = picture_chip(board, chip, true);
    if (found)
        found->part->panel(found, panel, settled, psim_now(board));
    return found ? PSIM_OK : PSIM_INVALID;
}

const psim_glass_kind *psim_board_glass(psim_board *board, const char *chip) {
    const psim_chip *found = picture_chip(board, chip, true);
    return found ? found->part->glass : NULL;
}

psim_status psim_get_panel(psim_board *board, const char *chip, psim_frame *panel) {
    if (!board)
        return PSIM_INVALID;
    if (!panel)
        return PSIM_REFUSE(board, "there is no room for the panel: the pointer is NULL");
    return get_panel(board, chip, panel, !board->watch_panels);
}

psim_status psim_board_settled_panel(psim_board *board, const char *chip, psim_frame *panel) {
    return get_panel(board, chip, panel, true);
}

void psim_board_scan_panels(psim_board *board) {
    board->scan_panels = true;
    for (int i = 0; i < board->chip_count; i++)
        psim_board_chip(board, i)->watched = true;
}

void psim_watch_panels(psim_board *board) {
    if (!board)
        return;
    board->watch_panels = true;
    psim_board_scan_panels(board);
}
