/* Injected faults: docs/guides/faults.md. */
#include "bus/checks.h"
#include "sim/board/board_state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

psim_time psim_fault_due(const psim_fault *fault) {
    if (fault->stage == PSIM_FAULT_OVER)
        return PSIM_NEVER;
    return fault->stage == PSIM_FAULT_WAITING ? fault->start : fault->end;
}

bool psim_is_browned_out(const psim_board *board, int chip) {
    for (const psim_fault *fault = board->s.faults; fault < board->s.faults + PSIM_MAX_FAULTS;
         fault++)
        if (fault->stage == PSIM_FAULT_ACTIVE && fault->kind == PSIM_FAULT_BROWNOUT &&
            fault->target == chip)
            return true;
    return false;
}

static void announce(psim_board *board, const psim_fault *fault) {
    const psim_finding finding = {&psim_bus_diags[PSIM_DIAG_FAULT],
                                  PSIM_NO_CHIP,
                                  fault->start,
                                  "fault injection",
                                  false,
                                  &fault->origin};
    const psim_shown length = psim_show_time(fault->end - fault->start);
    const char *span = fault->end == PSIM_NEVER ? "good" : length.text;
    if (fault->kind == PSIM_FAULT_BROWNOUT)
        PSIM_RAISE(&board->host, finding, "%s loses its power for %s",
                   psim_board_chip(board, fault->target)->name, span);
    else
        PSIM_RAISE(&board->host, finding, "%s is held %s for %s",
                   psim_pin_name(board, fault->target), fault->high ? "high" : "low", span);
}

static bool is_high(const psim_board *board, psim_pin pin) {
    if (pin < PSIM_LINE_COUNT)
        return psim_levels(board) >> (unsigned)pin & 1U;
    const int own = pin - PSIM_LINE_COUNT;
    return psim_chip_input(psim_board_chip(board, own / PSIM_MAX_PINS),
                           (unsigned)own % PSIM_MAX_PINS);
}

/* As on a line, low wins. */
static psim_level held_level(const psim_board *board, psim_pin pin) {
    psim_level level = PSIM_FLOATING;
    for (const psim_fault *fault = board->s.faults; fault < board->s.faults + PSIM_MAX_FAULTS;
         fault++)
        if (fault->stage == PSIM_FAULT_ACTIVE && fault->kind != PSIM_FAULT_BROWNOUT &&
            fault->target == pin && level != PSIM_LOW)
            level = fault->high ? PSIM_HIGH : PSIM_LOW;
    return level;
}

void psim_fault_step(psim_board *board, psim_fault *fault) {
    const bool starts = fault->stage == PSIM_FAULT_WAITING;
    fault->stage = starts && !fault->recorded ? PSIM_FAULT_ACTIVE : PSIM_FAULT_OVER;
    psim_schedule(board);
    if (starts && fault->kind == PSIM_FAULT_GLITCH)
        fault->high = !is_high(board, fault->target);
    if (starts)
        announce(board, fault);
    if (fault->recorded)
        return;
    if (fault->kind == PSIM_FAULT_BROWNOUT)
        psim_follow_power(board, psim_board_chip(board, fault->target));
    else if (fault->target >= PSIM_LINE_COUNT)
        psim_hold_pin(board, fault->target, held_level(board, fault->target));
    else
        psim_apply_forces(board);
}

/* A number or time, or "LOW..HIGH" for a seeded one between them, ends included. */
static bool pick(char *word, bool is_time, const char *what, uint64_t *random, uint64_t *value,
                 psim_problem *problem) {
    char *dots = word ? strstr(word, "..") : NULL;
    uint64_t ends[2] = {0, 0};
    if (dots)
        *dots = '\0';
    for (unsigned i = 0; i < 2; i++) {
        const char *text = i && dots ? dots + 2 : word;
        if (!(is_time ? psim_need_time(text, what, &ends[i], problem)
                      : psim_need_integer(text, what, UINT32_MAX, &ends[i], problem)))
            return false;
    }
    if (ends[1] < ends[0])
        return psim_fail(problem, "the range for %s runs backwards; put the lower end first", what);
    *value = ends[0] + (dots ? psim_random(random) % (ends[1] - ends[0] + 1) : 0);
    return true;
}

static bool parse_target(psim_board *board, psim_fault *fault, char **rest) {
    const char *word = psim_next_word(rest);
    word = word ? word : "";
    if (fault->kind == PSIM_FAULT_BROWNOUT) {
        const psim_chip *chip = psim_board_find_chip(board, word);
        fault->target = chip ? chip->index : -1;
    } else {
        fault->target = psim_pin_find(board, word);
    }
    uint64_t level = 0;
    if (fault->target < 0 ||
        (fault->kind == PSIM_FAULT_STUCK &&
         !psim_need_integer(psim_next_word(rest), "the level", 1, &level, &board->error)))
        return false;
    fault->high = level != 0;
    return true;
}

static bool parse_times(psim_board *board, psim_fault *fault, char *rest, uint64_t *random) {
    static const char *const keys[] = {"at", "for", NULL};
    static const psim_time usual[] = {[PSIM_FAULT_STUCK] = PSIM_NEVER,
                                      [PSIM_FAULT_GLITCH] = PSIM_NS(100),
                                      [PSIM_FAULT_BROWNOUT] = PSIM_MS(1)};
    psim_time times[] = {0, usual[fault->kind]};
    for (char *word; (word = psim_next_word(&rest));) {
        char *value = psim_split_at(word, '=');
        const int key = psim_need_word(PSIM_NAMES(keys), word, "fault option", &board->error);
        if (key < 0 || !pick(value, true, keys[key], random, &times[key], &board->error))
            return false;
    }
    fault->start = psim_now(board) + times[0];
    fault->end = times[1] == PSIM_NEVER || fault->start > PSIM_TIME_LIMIT ? PSIM_NEVER
                                                                          : fault->start + times[1];
    return true;
}

static bool add_nack(psim_board *board, char *rest, uint64_t *random) {
    uint64_t index = 0;
    if (!pick(psim_next_word(&rest), false, "the byte's number", random, &index, &board->error))
        return false;
    if (psim_next_word(&rest))
        return psim_fail(&board->error,
                         "a NACK fault takes only the byte's number, as in 'nack 3'");
    psim_board_settle(board);
    board->bus.s.refuse_byte = board->bus.s.i2c[0].received + index;
    return true;
}

static bool add_timed(psim_board *board, psim_fault fault, char *rest, uint64_t *random) {
    if (!parse_target(board, &fault, &rest) || !parse_times(board, &fault, rest, random))
        return false;
    /* A recording moves neither a chip's outputs nor a pin that `set` moves, so hold them anew. */
    fault.recorded &= fault.kind != PSIM_FAULT_STUCK || fault.target < PSIM_LINE_COUNT;
    for (size_t i = 0; i < PSIM_MAX_FAULTS; i++) {
        if (board->s.faults[i].stage == PSIM_FAULT_OVER) {
            board->s.faults[i] = fault;
            board->s.fault_count = psim_max(board->s.fault_count, i + 1);
            return true;
        }
    }
    return psim_fail(&board->error, "%d faults are waiting already; let some take effect first",
                     PSIM_MAX_FAULTS);
}

psim_status psim_inject(psim_board *board, const char *text) {
    if (!board)
        return PSIM_INVALID;
    static const char *const kinds[] = {[PSIM_FAULT_STUCK] = "stuck",
                                        [PSIM_FAULT_GLITCH] = "glitch",
                                        [PSIM_FAULT_BROWNOUT] = "brownout",
                                        "nack",
                                        NULL};
    char copy[PSIM_MAX_STATEMENT];
    if (!psim_copy_statement(board, copy, text))
        return PSIM_INVALID;
    char *rest = copy;
    const char *word = psim_next_word(&rest);
    const int kind = psim_need_word(PSIM_NAMES(kinds), word ? word : "", "fault", &board->error);
    if (kind < 0)
        return PSIM_INVALID;
    uint64_t random = board->s.random;
    const psim_fault fault = {.kind = (unsigned)kind,
                              .stage = PSIM_FAULT_WAITING,
                              .origin = board->s.origin,
                              .recorded = board->bus.s.observing};
    if (!(kind > PSIM_FAULT_BROWNOUT ? add_nack(board, rest, &random)
                                     : add_timed(board, fault, rest, &random)))
        return PSIM_INVALID;
    board->s.random = random;
    PSIM_EMIT(&board->host, PSIM_EVENT_FAULT, PSIM_NO_CHIP, psim_now(board), .text = text);
    psim_schedule(board);
    return psim_advance(board, psim_now(board));
}

static bool names_a_chip(const char *text) {
    char copy[PSIM_MAX_STATEMENT];
    snprintf(copy, sizeof copy, "%s", text);
    char *rest = copy;
    const char *kind = psim_next_word(&rest);
    const char *target = psim_next_word(&rest);
    return target && (psim_same_word(kind, "brownout") ||
                      (!psim_same_word(kind, "nack") && strchr(target, '.')));
}

psim_status psim_board_plan_fault(psim_board *board, const char *text) {
    const psim_status status = psim_inject(board, text);
    if (status != PSIM_INVALID || !names_a_chip(text))
        return status;
    return psim_strings_add(&board->planned_faults, text) ? PSIM_OK : psim_out_of_memory(board);
}

void psim_inject_planned(psim_board *board) {
    psim_strings *planned = &board->planned_faults;
    size_t kept = 0;
    for (size_t i = 0; i < planned->count; i++) {
        if (psim_inject(board, planned->items[i]) == PSIM_INVALID)
            planned->items[kept++] = planned->items[i];
        else
            free(planned->items[i]);
    }
    planned->count = kept;
}

bool psim_board_faults_found(psim_board *board, psim_problem *problem) {
    psim_inject_planned(board);
    const psim_strings *planned = &board->planned_faults;
    return planned->count == 0 || psim_fail(problem, "the fault '%.200s': %s",
                                            planned->items[planned->count - 1], psim_error(board));
}
