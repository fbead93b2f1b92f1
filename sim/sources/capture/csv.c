/* The rows of a CSV capture. */
#include "sim/sources/capture/csv.h"

#include "sim/support/words.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void watch(psim_reader *reader) {
    psim_csv *csv = reader->state;
    for (unsigned slot = 0; slot < reader->watched_count; slot++)
        csv->slots[reader->watched[slot].channel->signal % PSIM_CSV_MAX_COLUMNS] |= UINT64_C(1)
                                                                                    << slot;
}

static bool parse_count(const char *cell, unsigned radix, uint64_t *value) {
    if (radix == 2 && cell[0] == '0' && cell[1] == 'b')
        cell += 2;
    char *end = NULL;
    errno = 0;
    *value = strtoull(cell, &end, psim_after(cell, "0x") ? 16 : (int)radix);
    return end != cell && !*end && *cell != '-' && errno == 0;
}

/* Thousands may first be grouped long after the rows that were looked at: "995", then "1,000". */
static bool parse_number(psim_csv *csv, const char *cell, int exponent, psim_timestamp *number) {
    bool ok = psim_parse_grouped(cell, csv->clock.group, exponent, number);
    if (PSIM_UNLIKELY(!ok || psim_timestamp_span(csv->latest, *number) < 0) && csv->rows > 0) {
        const char mark = cell[strspn(cell, "0123456789")];
        if (!csv->clock.group && csv->clock.divisor && mark && psim_count_groups(cell, mark) > 0) {
            csv->clock.group = mark;
            ok = psim_parse_grouped(cell, mark, exponent, number);
        }
    }
    csv->latest = *number;
    return ok;
}

/* Times are kept as the file has them, unless they start below 0 or are dates. */
static bool parse_time(psim_reader *reader, const char *cell, uint64_t *tick,
                       psim_problem *problem) {
    psim_csv *csv = reader->state;
    psim_timestamp stamp;
    if (!parse_number(csv, cell, csv->exponent, &stamp))
        return PSIM_READER_FAIL(reader, problem,
                                "'%.60s' is not a time such as 0.000125 or "
                                "2024-03-01T12:00:00.000125Z",
                                cell);
    if (csv->rows == 0 &&
        (stamp.seconds < 0 || stamp.ps < 0 || stamp.seconds > PSIM_SECONDS_PER_DAY))
        csv->origin = stamp;
    int64_t seconds = stamp.seconds - csv->origin.seconds;
    int64_t ps = stamp.ps - csv->origin.ps;
    for (; ps < 0; seconds--)
        ps += (int64_t)PSIM_S(1);
    if (seconds > (int64_t)(PSIM_TIME_LIMIT / PSIM_S(1)))
        return PSIM_READER_FAIL(reader, problem, "the time %.60s is past the limit of 100 days",
                                cell);
    *tick = PSIM_S((uint64_t)seconds) + (uint64_t)ps;
    return seconds >= 0 ||
           PSIM_READER_FAIL(reader, problem, "time goes backwards, to %.60s; sort the rows by time",
                            cell);
}

static bool parse_sample_number(psim_reader *reader, const char *cell, uint64_t *tick,
                                psim_problem *problem) {
    psim_csv *csv = reader->state;
    psim_timestamp number; /* as seconds, which takes "-12" and "1E+06" */
    if (!parse_number(csv, cell, 0, &number) || number.ps != 0)
        return PSIM_READER_FAIL(reader, problem, "'%.60s' is not a whole number of samples", cell);
    if (csv->rows == 0 && (number.seconds < 0 || csv->rounded_period))
        csv->origin = number;
    if (number.seconds < csv->origin.seconds)
        return PSIM_READER_FAIL(reader, problem,
                                "time goes backwards, to %.60s; sort the rows by time", cell);
    *tick = (uint64_t)(number.seconds - csv->origin.seconds);
    if (csv->rounded_period)
        *tick /= csv->rounded_period;
    return true;
}

static bool take_time(psim_reader *reader, const char *cell, uint64_t *tick,
                      psim_problem *problem) {
    const psim_csv *csv = reader->state;
    if ((csv->time == PSIM_CSV_TIME && !parse_time(reader, cell, tick, problem)) ||
        (csv->time == PSIM_CSV_SAMPLE && !parse_sample_number(reader, cell, tick, problem)))
        return false;
    return *tick >= csv->tick ||
           PSIM_READER_FAIL(reader, problem, "time goes backwards, to %.60s; sort the rows by time",
                            cell);
}

static bool take_packed(psim_reader *reader, unsigned column, const char *cell, psim_sample *levels,
                        psim_problem *problem) {
    const psim_csv *csv = reader->state;
    const psim_csv_packing packing = csv->packing[column];
    uint64_t slots = csv->slots[column] & (reader->needed ? reader->needed : UINT64_MAX);
    uint64_t value = 0;
    const bool is_number = slots && parse_count(cell, packing.radix, &value);
    if (is_number && value >> (packing.width - 1) > 1)
        return PSIM_READER_FAIL(reader, problem, "'%.60s' has more than its column's %u channels",
                                cell, packing.width);
    for (; slots; slots &= slots - 1) {
        const int slot = __builtin_ctzll(slots);
        const psim_wire wire = reader->watched[slot];
        const unsigned bit = wire.channel->signal / PSIM_CSV_MAX_COLUMNS + wire.bit;
        levels->high |= (is_number ? value >> bit & 1 : 0) << slot;
        levels->vague |= (uint64_t)!is_number << slot;
        if (!is_number && cell[strspn(cell, "xX")] &&
            !psim_reader_spoil(reader, slot, cell, problem))
            return false;
    }
    return true;
}

/* "3.3", "3300 mV", or a PicoScope's sign for a voltage beyond its range. */
static bool parse_volts(const char *cell, double *volts) {
    psim_timestamp number;
    double unit = 1;
    if (!psim_parse_timestamp(cell, 0, &number)) {
        const char *size = cell + (*cell == '-' || *cell == '+');
        *volts = *cell == '-' ? -INFINITY : INFINITY;
        if (strcmp(size, "∞") == 0 || psim_same_word(size, "Infinity"))
            return true;
        char text[32];
        snprintf(text, sizeof text, "%s", cell);
        size_t length = strcspn(text, " mV");
        unit = psim_csv_take_volts(text + length);
        text[length] = '\0';
        if (unit == 0 || !psim_parse_timestamp(text, 0, &number))
            return false;
    }
    *volts = psim_timestamp_span((psim_timestamp){0}, number) * unit;
    return true;
}

/* A cell that is not just 0 or 1. A spreadsheet may save 1 as "1,00" or "1E+00". */
static bool take_odd_level(psim_reader *reader, unsigned column, char *cell, psim_sample *levels,
                           psim_problem *problem) {
    psim_csv *csv = reader->state;
    const uint64_t slot = csv->slots[column];
    if (reader->needed && !(reader->needed & slot))
        return true;
    double volts = 0;
    const bool is_number = parse_volts(cell, &volts);
    const bool is_bit = csv->unit[column] == 0 && (volts == 0 || volts == 1);
    const int level = !is_number ? psim_csv_level_word(cell) : is_bit ? (int)volts : -1;
    if (level >= 0) {
        levels->high |= level & 1 ? slot : 0;
        levels->vague |= level & 2 ? slot : 0;
    } else if (!is_number || (csv->ever_high & slot && reader->hints.threshold == 0)) {
        levels->vague |= slot;
        return psim_reader_spoil(reader, __builtin_ctzll(slot), cell, problem);
    } else {
        csv->readings.slots |= slot;
        csv->readings.volts[__builtin_ctzll(slot)] =
            (float)volts * (csv->unit[column] > 0 ? csv->unit[column] : 1);
    }
    /* "1.00" may yet prove to be a volt. */
    if (is_number && level != 0 && !csv->volts)
        csv->volts = psim_volts_new(reader, problem);
    return !is_number || level == 0 || csv->volts;
}

static bool take_cell(psim_reader *reader, unsigned column, char *cell, psim_sample *sample,
                      psim_problem *problem) {
    const psim_csv *csv = reader->state;
    if (csv->time != PSIM_CSV_NO_TIME && column == csv->clock.column)
        return take_time(reader, cell, &sample->tick, problem);
    if (csv->packing[column].radix)
        return take_packed(reader, column, cell, sample, problem);
    if ((cell[0] != '0' && cell[0] != '1') || cell[1] || csv->unit[column] > 0)
        return !csv->slots[column] || take_odd_level(reader, column, cell, sample, problem);
    sample->high |= cell[0] == '1' ? csv->slots[column] : 0;
    return true;
}

static bool take_cells(psim_reader *reader, char *row, psim_sample *sample, psim_problem *problem) {
    const psim_csv *csv = reader->state;
    for (unsigned column = 0; column < csv->columns; column++) {
        char *cell = psim_csv_cell(&row, csv->separator);
        if (!cell)
            return PSIM_READER_FAIL(
                reader, problem,
                "this row has fewer cells than the header; is the file cut short, or has a name a "
                "comma and no quotes?");
        if (!take_cell(reader, column, cell, sample, problem))
            return false;
    }
    return !row || psim_csv_empty(row) ||
           PSIM_READER_FAIL(reader, problem,
                            "this row has more cells than the header; commas in a number need "
                            "quotes, or semicolons between the cells");
}

static bool read_row(psim_reader *reader, char *row, psim_problem *problem) {
    psim_csv *csv = reader->state;
    psim_sample levels = {.tick = csv->rows};
    if (!take_cells(reader, row, &levels, problem))
        return false;
    csv->tick = levels.tick;
    if (PSIM_UNLIKELY(csv->volts)) {
        levels.line = (uint32_t)reader->line;
        csv->rows++;
        csv->plain[0] = '\0';
        const bool ok = psim_volts_add(csv->volts, &levels, &csv->readings, problem);
        csv->readings.slots = 0;
        return ok;
    }
    csv->ever_high |= levels.high;
    const uint64_t changed = csv->rows ? levels.high ^ reader->now.high : 0;
    if (levels.tick != reader->now.tick)
        csv->changed = 0;
    if (csv->changed & changed & (reader->needed ? reader->needed : ~reader->spoilt))
        return PSIM_READER_FAIL(reader, problem,
                                "a channel changes twice at one time; if a spreadsheet has rounded "
                                "the times, use the original export");
    csv->changed |= changed;
    if (PSIM_UNLIKELY(reader->now.vague) && csv->time == PSIM_CSV_TIME)
        psim_reader_mark_hole(reader, levels.tick);
    psim_reader_move_to(reader, levels.tick);
    reader->now.gap = false;
    reader->now.high = levels.high;
    reader->now.vague = levels.vague;
    csv->rows++;
    return true;
}

/* With a row for every sample, most rows repeat the one before. */
static bool read_sample_row(psim_reader *reader, char *row, psim_problem *problem) {
    psim_csv *csv = reader->state;
    const size_t length = strlen(row);
    if (length < sizeof csv->plain)
        memcpy(csv->plain, row, length + 1);
    else
        csv->plain[0] = '\0';
    return read_row(reader, row, problem);
}

static bool holds_levels(psim_reader *reader, const char *row) {
    return (*row >= '0' && *row <= '9') ||
           !(psim_csv_empty(row) || psim_csv_comment(row) || psim_reader_take_meta(reader, row));
}

static bool read_rows(psim_reader *reader, psim_problem *problem) {
    psim_csv *csv = reader->state;
    const unsigned long last = reader->line + PSIM_LINES_PER_READ;
    while (reader->line < last && !psim_reader_full(reader)) {
        char *row = reader->cursor;
        if (!row && csv->volts)
            return psim_volts_read(csv->volts, problem);
        if (!row) {
            reader->ended = true;
            break;
        }
        if (csv->plain[0] && strcmp(row, csv->plain) == 0)
            psim_reader_move_to(reader, csv->rows++);
        else if (holds_levels(reader, row) &&
                 !(csv->time == PSIM_CSV_NO_TIME ? read_sample_row : read_row)(reader, row,
                                                                               problem))
            return false;
        if (!psim_stretch_then_line(reader, psim_csv_take_stretch, problem))
            return false;
    }
    return true;
}

static void close_csv(psim_reader *reader) {
    const psim_csv *csv = reader->state;
    psim_volts_free(csv->volts);
}

const psim_format psim_csv_format = {
    .title = "CSV",
    .state_size = sizeof(psim_csv),
    .open = psim_csv_read_header,
    .tune = psim_csv_tune,
    .watch = watch,
    .read = read_rows,
    .close = close_csv,
};
