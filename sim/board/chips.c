/* Adding chips, and their options. */
#include "sim/board/board_state.h"
#include "sim/board/presets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int psim_board_chip_count(const psim_board *board) {
    return board->chip_count;
}

psim_chip *psim_board_chip(const psim_board *board, int index) {
    return board->plugged[index]->chip;
}

psim_chip *psim_chip_at(psim_host *host, int index) {
    const psim_board *board = psim_board_of(host);
    return index < board->chip_count ? psim_board_chip(board, index) : NULL;
}

const char *psim_board_statement(const psim_board *board, int index) {
    return board->plugged[index]->statement;
}

static psim_names chip_names(const psim_board *board, const char *names[PSIM_MAX_CHIPS]) {
    for (int i = 0; i < board->chip_count; i++)
        names[i] = psim_board_chip(board, i)->name;
    return PSIM_NAMES_N(names, (size_t)board->chip_count);
}

psim_chip *psim_board_find_chip(psim_board *board, const char *name) {
    for (int i = 0; name && i < board->chip_count; i++)
        if (strcmp(board->plugged[i]->chip->name, name) == 0)
            return board->plugged[i]->chip;
    const char *names[PSIM_MAX_CHIPS];
    const int index =
        psim_need_word(chip_names(board, names), name ? name : "", "chip", &board->error);
    if (board->chip_count == 0)
        psim_fail(&board->error, "unknown chip '%.80s'; add it first, as in 'chip %.31s ste2002'",
                  name ? name : "", name ? name : "lcd");
    return index < 0 ? NULL : psim_board_chip(board, index);
}

static bool parse_option(const psim_option *option, const char *text, double *value,
                         psim_problem *problem) {
    char copy[64] = "";
    const char *words[8] = {NULL};
    snprintf(copy, sizeof copy, "%s", option->words ? option->words : "");
    char *rest = copy;
    for (size_t i = 0; i + 1 < PSIM_COUNT(words); i++)
        words[i] = psim_next_word(&rest);

    char what[64];
    snprintf(what, sizeof what, "value of %s", option->name);
    const bool only_words = option->max < option->min;
    *value = only_words ? psim_need_word(PSIM_NAMES(words), text, what, problem)
                        : psim_find_word(PSIM_NAMES(words), text);
    if (*value >= 0 || only_words)
        return *value >= 0;
    if (!psim_need_value(text, option->unit, option->name, value, problem))
        return false;
    return !psim_outside(*value, option->min, option->max) ||
           psim_fail(problem, "%s is %.80s; give %s to %s", option->name, text,
                     psim_show(option->min, option->unit).text,
                     psim_show(option->max, option->unit).text);
}

static int find_option(const psim_part *part, const char *name, psim_problem *problem) {
    char what[64];
    snprintf(what, sizeof what, "%s option", part->name);
    return psim_need_word(PSIM_NAMES(part->options), name, what, problem);
}

/* The input that an option stands for, or -1. */
static int pin_of_option(const psim_part *part, int option) {
    return psim_find_word(PSIM_NAMES(part->pins), part->options[option].name);
}

/* The options' values as text, each replaced in turn by a default, the statement and an override.
 */
typedef struct {
    const psim_board *board;
    const psim_part *part;
    double value[PSIM_MAX_OPTIONS];
    char given[PSIM_MAX_OPTIONS][80];
    int preset_option;
    psim_strings presets; /* these add up, and are set once the chip is there */
} settings;

/* For an option that names a chip. */
static bool parse_chip(settings *chosen, int option, const char *text, psim_problem *problem) {
    const char *names[PSIM_MAX_CHIPS];
    const int index = psim_find_word(chip_names(chosen->board, names), text);
    chosen->value[option] = index + 1;
    if (index < 0 ? psim_same_word(text, "none")
                  : psim_board_chip(chosen->board, index)->part == chosen->part)
        return true;
    return psim_fail(problem, "%s is %.80s; name an %s that was added earlier, or give none",
                     chosen->part->options[option].name, text, chosen->part->title);
}

static bool assign(settings *chosen, const char *assignment, psim_problem *problem) {
    char copy[PSIM_MAX_STATEMENT];
    snprintf(copy, sizeof copy, "%s", assignment);
    const char *text = psim_split_at(copy, '=');
    const int option = find_option(chosen->part, copy, problem);
    if (option < 0)
        return false;
    if (!text)
        return psim_fail(problem, "option %s has no value; write %s=%s", copy, copy,
                         chosen->part->options[option].initial);
    if (chosen->part->options[option].flags & PSIM_OPTION_BYTES) {
        chosen->preset_option = option;
        return psim_strings_add(&chosen->presets, text) || psim_fail(problem, "out of memory");
    }
    snprintf(chosen->given[option], sizeof chosen->given[option], "%s", text);
    if (chosen->part->options[option].flags & PSIM_OPTION_CHIP)
        return parse_chip(chosen, option, text, problem);
    return parse_option(&chosen->part->options[option], text, &chosen->value[option], problem);
}

/* What follows "NAME." in an override, or NULL if it is for another chip. */
static const char *override_for(const char *override, const char *name) {
    char target[PSIM_NAME_SIZE + 1] = "";
    const size_t length = strcspn(override, ".");
    memcpy(target, override, length < PSIM_NAME_SIZE ? length : PSIM_NAME_SIZE);
    return psim_same_word(target, name) ? override + length + 1 : NULL;
}

static bool choose(psim_board *board, settings *chosen, const char *name, char *assignments) {
    const psim_option *options = chosen->part->options;
    psim_problem *problem = &board->error;
    for (size_t i = 0; options[i].name; i++)
        parse_option(&options[i], options[i].initial, &chosen->value[i], problem);
    /* A default is for the parts that have its option and its value. */
    for (size_t i = 0; i < board->defaults.count; i++) {
        settings tried = *chosen;
        if (assign(&tried, board->defaults.items[i], problem))
            *chosen = tried;
    }
    for (const char *word; (word = psim_next_word(&assignments));)
        if (!assign(chosen, word, problem))
            return false;
    for (size_t i = 0; i < board->overrides.count; i++) {
        const char *assignment = override_for(board->overrides.items[i], name);
        if (assignment && !assign(chosen, assignment, problem))
            return psim_fail(problem, "in the override '%.80s': %s", board->overrides.items[i],
                             problem->text);
    }
    return true;
}

static bool is_on(const psim_part *part, const double *option, const char *bus) {
    const int index = psim_find_word(PSIM_NAMES(part->options), "bus");
    double value = 0;
    return index >= 0 && parse_option(&part->options[index], bus, &value, &(psim_problem){0}) &&
           value == option[index];
}

/* All chips on the serial or the parallel bus hear every byte, so they must agree on its form. */
static bool check_neighbours(psim_board *board, const settings *chosen) {
    const psim_part *part = chosen->part;
    for (int i = 0; i < board->chip_count; i++) {
        const psim_chip *other = psim_board_chip(board, i);
        if (other->port.bus == PSIM_BUS_SERIAL &&
            is_on(part, chosen->value, other->port.nine_bits ? "serial" : "serial3"))
            return psim_fail(&board->error,
                             "%s has bus=%s, and there is only one SCE; give both chips the same "
                             "kind of serial bus, or put one on another bus",
                             other->name, other->port.nine_bits ? "serial3" : "serial");
        if (other->port.bus == PSIM_BUS_PARALLEL && is_on(part, chosen->value, "parallel") &&
            !other->part->slave.strobed_read != !part->slave.strobed_read)
            return psim_fail(&board->error,
                             "the %s and the %s take DB on different edges of E, and cannot share "
                             "the parallel bus; put one on another bus",
                             other->part->title, part->title);
    }
    return true;
}

static bool check_together(const settings *chosen, psim_problem *problem) {
    const psim_part *part = chosen->part;
    const char *conflict = part->check_options ? part->check_options(chosen->value) : NULL;
    if (conflict)
        return psim_fail(problem, "%s", conflict);
    for (size_t i = 0; i < chosen->presets.count; i++)
        if (!psim_preset_parse(&part->options[chosen->preset_option], chosen->presets.items[i],
                               part->memory->cells(chosen->value), &(psim_preset){0}, problem))
            return false;
    return true;
}

static psim_status set_bytes(psim_board *board, psim_chip *chip, int index, const char *text) {
    const psim_option *option = &chip->part->options[index];
    psim_preset preset;
    if (!psim_preset_parse(option, text, chip->part->memory->cells(chip->option), &preset,
                           &board->error))
        return PSIM_INVALID;
    psim_board_settle(board);
    PSIM_EMIT(&board->host, PSIM_EVENT_SET, chip->index, psim_now(board), .name = option->name,
              .text = text);
    psim_preset_apply(chip, &preset);
    return PSIM_OK;
}

static bool check_name(psim_board *board, const char *name) {
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    const char *names[PSIM_MAX_CHIPS];
    if (name[strspn(name, allowed)] != '\0' || strlen(name) >= PSIM_NAME_SIZE)
        return psim_fail(&board->error,
                         "'%.80s' cannot name a chip; use up to %d letters, digits and underscores",
                         name, PSIM_NAME_SIZE - 1);
    if (psim_find_word(chip_names(board, names), name) >= 0)
        return psim_fail(&board->error, "there is a chip called %s already; choose another name",
                         name);
    return board->chip_count < PSIM_MAX_CHIPS ||
           psim_fail(&board->error, "a board takes at most %d chips", PSIM_MAX_CHIPS);
}

static const psim_part *find_part(const char *name, psim_problem *problem) {
    const char *names[64] = {NULL};
    for (size_t i = 0; psim_parts[i] && i + 1 < PSIM_COUNT(names); i++)
        names[i] = psim_parts[i]->name;
    const int index = psim_need_word(PSIM_NAMES(names), name, "part", problem);
    return index < 0 ? NULL : psim_parts[index];
}

static char *write_statement(const char *name, const settings *chosen) {
    char text[PSIM_MAX_OPTIONS * 112];
    size_t used = (size_t)snprintf(text, sizeof text, "%s %s", name, chosen->part->name);
    for (size_t i = 0; chosen->part->options[i].name; i++)
        if (chosen->given[i][0])
            used += (size_t)snprintf(text + used, sizeof text - used, " %s=%s",
                                     chosen->part->options[i].name, chosen->given[i]);
    return strdup(text);
}

static psim_socket *make_socket(psim_board *board, const char *name, const settings *chosen) {
    const psim_part *part = chosen->part;
    psim_socket *socket = calloc(1, sizeof *socket);
    psim_chip *chip = calloc(1, sizeof *chip + psim_state_size(part, chosen->value));
    char *statement = write_statement(name, chosen);
    if (!socket || !chip || !statement) {
        free(socket);
        free(chip);
        free(statement);
        return NULL;
    }
    *socket = (psim_socket){.older = board->sockets, .chip = chip, .statement = statement};
    board->sockets = socket;

    uint64_t seed = board->seed;
    *chip = (psim_chip){.part = part,
                        .host = &board->host,
                        .index = board->chip_count,
                        .due = PSIM_NEVER,
                        .random = psim_random(&seed) + ((uint64_t)board->chip_count << 32U)};
    snprintf(chip->name, sizeof chip->name, "%s", name);
    memcpy(chip->option, chosen->value, sizeof chip->option);
    for (size_t pin = 0; part->pins[pin].name; pin++) {
        chip->pin[pin] = part->pins[pin].initial;
        snprintf(socket->pin_names[pin], sizeof socket->pin_names[pin], "%s.%s", name,
                 part->pins[pin].name);
    }
    for (int option = 0; part->options[option].name; option++) {
        if (pin_of_option(part, option) >= 0)
            chip->pin[pin_of_option(part, option)] = (psim_level)chip->option[option];
        if ((part->options[option].flags & PSIM_OPTION_SUPPLY) && chip->option[option] < 1)
            chip->pin[PSIM_PIN_POWER] = PSIM_LOW;
    }
    chip->port.powered = psim_chip_input(chip, PSIM_PIN_POWER);
    return socket;
}

void psim_plug(psim_board *board, psim_socket *socket) {
    psim_chip *chip = socket->chip;
    chip->watched = board->scan_panels;
    board->plugged[board->chip_count] = socket;
    board->bus.slaves[board->chip_count++] =
        (psim_slave){chip, chip->name, &chip->port, &chip->part->slave};
}

static psim_status fit(psim_board *board, const char *name, const settings *chosen) {
    psim_socket *socket = make_socket(board, name, chosen);
    if (!socket)
        return psim_out_of_memory(board);

    psim_chip *chip = socket->chip;
    psim_board_settle(board);
    psim_plug(board, socket);
    board->s.switched_off =
        psim_with(board->s.switched_off, 1U << (unsigned)chip->index, !chip->port.powered);
    psim_take_bus_load(board, chip);
    chosen->part->init(chip, psim_now(board));
    board->bus.slave_count++;
    psim_chip_rewire(chip);
    PSIM_EMIT(&board->host, PSIM_EVENT_CHIP, chip->index, psim_now(board),
              .text = socket->statement);
    for (size_t i = 0; i < chosen->presets.count; i++)
        set_bytes(board, chip, chosen->preset_option, chosen->presets.items[i]);
    psim_inject_planned(board);
    return PSIM_OK;
}

psim_status psim_add_chip(psim_board *board, const char *text) {
    if (!board)
        return PSIM_INVALID;
    char copy[PSIM_MAX_STATEMENT];
    if (!psim_copy_statement(board, copy, text))
        return PSIM_INVALID;
    char *rest = copy;
    const char *name = psim_next_word(&rest);
    const char *part_name = psim_next_word(&rest);
    if (!part_name || strchr(part_name, '='))
        return PSIM_REFUSE(board, "a chip needs a name and a part, as in 'lcd ste2002 bus=i2c'");
    settings chosen = {.board = board, .part = find_part(part_name, &board->error)};
    const bool valid = chosen.part && check_name(board, name) &&
                       choose(board, &chosen, name, rest) &&
                       check_together(&chosen, &board->error) && check_neighbours(board, &chosen);
    const psim_status status = valid ? fit(board, name, &chosen) : PSIM_INVALID;
    psim_strings_free(&chosen.presets);
    return status;
}

psim_status psim_set(psim_board *board, const char *option, const char *value) {
    if (!board)
        return PSIM_INVALID;
    char copy[PSIM_MAX_STATEMENT];
    if (!psim_copy_statement(board, copy, option))
        return PSIM_INVALID;
    const char *name = psim_split_at(copy, '.');
    if (!name || !value)
        return PSIM_REFUSE(board, "give NAME.OPTION and a value, as in 'lcd.temp 60C'");
    psim_chip *chip = psim_board_find_chip(board, copy);
    const int index = chip ? find_option(chip->part, name, &board->error) : -1;
    if (index >= 0 && (chip->part->options[index].flags & PSIM_OPTION_BYTES))
        return set_bytes(board, chip, index, value);
    double parsed = 0;
    if (index < 0)
        return PSIM_INVALID;
    const psim_option *info = &chip->part->options[index];
    if (info->flags & PSIM_OPTION_FIXED)
        return PSIM_REFUSE(board,
                           "%s cannot change while the chip runs; give it in the chip statement",
                           info->name);
    if (!parse_option(info, value, &parsed, &board->error))
        return PSIM_INVALID;
    if (pin_of_option(chip->part, index) >= 0)
        return psim_pin_set(board,
                            psim_chip_pin(chip->index, (unsigned)pin_of_option(chip->part, index)),
                            (psim_level)parsed);

    psim_board_settle(board);
    const psim_time now = psim_now(board);
    PSIM_EMIT(&board->host, PSIM_EVENT_SET, chip->index, now, .name = info->name, .text = value);
    if (chip->part->before_change)
        chip->part->before_change(chip, now);
    const bool switches =
        (info->flags & PSIM_OPTION_SUPPLY) && (parsed < 1) != (chip->option[index] < 1);
    chip->option[index] = parsed;
    if (switches)
        psim_switch_power(board, chip, parsed >= 1);
    if (chip->part->option_changed)
        chip->part->option_changed(chip, (unsigned)index, now);
    if (psim_board_has_wires(board, chip->port.bus))
        psim_bus_refresh(&board->bus);
    return PSIM_OK;
}

psim_status psim_board_override(psim_board *board, const char *text) {
    const size_t dot = strcspn(text, ".");
    if (dot == 0 || !strchr(text + dot, '='))
        return PSIM_REFUSE(board, "'%.80s' is not NAME.OPT=VAL, as in lcd.bus=serial", text);
    return psim_strings_add(&board->overrides, text) ? PSIM_OK : psim_out_of_memory(board);
}

psim_status psim_board_default(psim_board *board, const char *text) {
    return psim_strings_add(&board->defaults, text) ? PSIM_OK : psim_out_of_memory(board);
}

bool psim_board_has_chip_for(const psim_board *board, const char *override) {
    for (int i = 0; i < board->chip_count; i++)
        if (override_for(override, psim_board_chip(board, i)->name))
            return true;
    return false;
}
