/* The rows at the end of the head show what a row of this file looks like. The table begins at the
 * first line that looks the same, and its header is above that. */
#include "sim/sources/capture/csv_table.h"

#include "sim/sources/capture/timestamp.h"
#include "sim/support/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MODEL_ROWS = 16, VAGUE = 2 };

static bool is_number(const char *cell) {
    if (*cell >= '0' && *cell <= '9' && !cell[1])
        return true;
    psim_timestamp number;
    const char *first = cell + strspn(cell, "+-");
    if (*first >= 'A' && *first <= 'z') {
        const int level = psim_csv_level_word(cell);
        return level >= 0 && !(level & VAGUE);
    }
    for (const char *mark = ",.' "; *mark; mark++)
        if (psim_count_groups(cell, *mark) > 0)
            return true;
    return psim_parse_timestamp(cell, -9, &number) || psim_glob_match("*.*V", cell);
}

/* ---- Splitting ---- */

static bool split(const char *line, char separator, psim_csv_row *row) {
    const char *comment = psim_csv_comment(line);
    row->is_comment = comment || psim_glob_match("META *", line);
    row->text = strdup(comment && *line == '#' ? comment : line);
    size_t room = 1;
    for (const char *at = line; *at && room <= PSIM_CSV_MAX_COLUMNS; at++)
        room += *at == separator;
    row->cells = calloc(room, sizeof *row->cells);
    if (!row->text || !row->cells)
        return false;
    char *rest = row->text;
    for (unsigned column = 0; column < room && rest; column++) {
        row->cells[column] = psim_csv_cell(&rest, separator);
        if (!*row->cells[column])
            continue;
        row->count = column + 1;
        row->numbers += !row->is_comment && is_number(row->cells[column]);
    }
    return true;
}

void psim_csv_free_table(psim_csv_table *table) {
    for (size_t i = 0; i < table->row_count; i++) {
        free(table->rows[i].text);
        free((void *)table->rows[i].cells);
    }
    free(table->rows);
    *table = (psim_csv_table){0};
}

/* `*numbers` gets how many of the cells are numbers, when they are split in this way. */
static bool split_all(const psim_strings *lines, char separator, psim_csv_table *table,
                      size_t *numbers) {
    *table = (psim_csv_table){separator, calloc(lines->count + 1, sizeof *table->rows)};
    for (size_t i = 0; table->rows && i < lines->count; i++) {
        psim_csv_row *row = &table->rows[table->row_count++];
        if (!split(lines->items[i], separator, row))
            return false;
        *numbers += row->count > 1 ? 2 * row->numbers + 1 : 0;
    }
    return table->rows;
}

static bool any_holds(const psim_strings *lines, char separator) {
    for (size_t i = 0; i < lines->count; i++)
        if (strchr(lines->items[i], separator))
            return true;
    return false;
}

static bool split_best(const psim_strings *lines, const char *separators, psim_csv_table *table) {
    size_t most = 0;
    for (const char *separator = separators; *separator; separator++) {
        if (!any_holds(lines, *separator))
            continue;
        psim_csv_table trial;
        size_t numbers = 0;
        const bool ok = split_all(lines, *separator, &trial, &numbers);
        if (ok && numbers > most) {
            const psim_csv_table worse = *table;
            *table = trial;
            trial = worse;
            most = numbers;
        }
        psim_csv_free_table(&trial);
        if (!ok)
            return false;
    }
    return most > 0;
}

/* ---- The rows ---- */

/* Whether `row` has a number or an unknown level wherever `model` has a number. */
static bool is_like(const psim_csv_row *row, const psim_csv_row *model) {
    for (unsigned column = 0; column < model->count; column++) {
        const char *cell = psim_csv_at(row, column);
        if (is_number(model->cells[column]) && !is_number(cell) &&
            !(column > 0 && *cell && psim_csv_level_word(cell) >= 0))
            return false;
    }
    return row->numbers > 0;
}

static const psim_csv_row *find_model(const psim_csv_table *table) {
    const psim_csv_row *last[MODEL_ROWS];
    size_t count = 0;
    for (size_t i = table->row_count; i-- > 0 && count < MODEL_ROWS;)
        if (table->rows[i].count > 1 && table->rows[i].numbers > 0)
            last[count++] = &table->rows[i];
    const psim_csv_row *model = NULL;
    size_t best = 0;
    for (size_t i = 0; i < count; i++) {
        size_t weight = 0;
        for (size_t k = 0; k < count; k++)
            weight += last[k]->count == last[i]->count && last[k]->numbers == last[i]->numbers;
        weight *= (size_t)last[i]->numbers * last[i]->numbers;
        model = weight > best ? last[i] : model;
        best = weight > best ? weight : best;
    }
    return model;
}

/* ---- The header ---- */

/* "Second,Volt,Volt", with a Rigol's two numbers behind; or an ILA's "Radix - UNSIGNED,HEX". */
static bool holds_units(const psim_csv_row *row) {
    static const char *const others[] = {"Sequence", "Counter", "Ampere", "A", NULL};
    unsigned units = 0;
    for (unsigned column = 0; column < row->count; column++) {
        char cell[16];
        snprintf(cell, sizeof cell, "%s", row->cells[column] + strspn(row->cells[column], "(["));
        cell[strcspn(cell, ")]")] = '\0';
        int exponent = 0;
        const size_t length = strlen(cell);
        if (psim_time_unit(cell, &exponent) || psim_find_word(PSIM_NAMES(others), cell) >= 0 ||
            (psim_csv_take_volts(cell) > 0 && strlen(cell) == length))
            units++;
        else if (*cell && !is_number(row->cells[column]))
            return psim_glob_match("Radix - *", row->cells[0]);
    }
    return units > 0 && !is_number(psim_csv_at(row, 0)) && units + 2 >= row->count - row->numbers;
}

static bool has_known_heading(const psim_csv_row *row) {
    for (unsigned column = 0; column < row->count; column++)
        if (psim_csv_read_heading(row->cells[column]).certain ||
            psim_same_word(row->cells[column], "logic"))
            return true;
    return false;
}

/* The nearest line above `below` that is surely a header; else the nearest that could be one. */
static const psim_csv_row *find_header(const psim_csv_table *table, const psim_csv_row *below) {
    const psim_csv_row *wide = NULL;
    const psim_csv_row *narrow = NULL;
    for (const psim_csv_row *row = below; row-- > table->rows;) {
        const bool known = row->count > 1 && (has_known_heading(row) || holds_units(row));
        const bool fits = row->count >= table->width && row->count > 1;
        if (fits && (known || (row->numbers == 0 && !row->is_comment)))
            return row;
        /* Whatever stands above sigrok's comments is a title. */
        if (row->is_comment && row->text[strspn(row->text, " \"")] == ';')
            break;
        if (row->is_comment && (row->count != table->width || strchr(psim_csv_at(row, 0), ':')))
            continue;
        wide = wide || !fits ? wide : row;
        narrow = narrow || !known || row->is_comment ? narrow : row;
    }
    return wide ? wide : narrow;
}

/* "0,1,2": channels that go by their numbers make a header that looks like a row. */
static bool counts_up(const psim_csv_row *row) {
    uint64_t first = 0;
    uint64_t number = 0;
    for (unsigned column = 0; column < row->count; column++)
        if (!psim_parse_integer(row->cells[column], column ? &number : &first) ||
            (column > 0 && number != first + column))
            return false;
    return row->count >= 3 && first <= 1;
}

/* A GW Instek names its channels among its notes, and has only a title above the rows. */
static bool place_below_title(psim_csv_table *table, const psim_csv_row *first) {
    if (first == table->rows || !psim_same_word(psim_csv_at(first - 1, 0), "Waveform Data"))
        return false;
    table->first = (size_t)(first - table->rows);
    for (const psim_csv_row *row = table->rows; row < first; row++)
        if (row->count >= table->width && psim_same_word(psim_csv_at(row, 0), "Source"))
            table->names = row;
    return true;
}

static void place_header(psim_csv_table *table, const psim_csv_row *first) {
    if (place_below_title(table, first))
        return;
    const psim_csv_row *header = find_header(table, first);
    if (!header && first->count > 0 && counts_up(first))
        header = first;
    table->first = (size_t)((header ? header + 1 : first) - table->rows);
    table->names = header;
    /* Digital channels have no unit, which can leave that row too short to pass for a header. */
    if (header && header + 1 < first && holds_units(header + 1))
        table->units = &table->rows[table->first++];
    if (!header || table->units || !holds_units(header))
        return;
    table->units = header;
    for (const psim_csv_row *row = header; row-- > table->rows && table->names == header;)
        if (row->count > 0)
            table->names = row->count >= table->width ? row : NULL;
}

bool psim_csv_heads_bytes(const char *line) {
    static const char *const marks[] = {"*name*type*start_time*", "time*packet id*",
                                        "time*analyzer name*", "time*value*parity error*"};
    for (size_t i = 0; i < PSIM_COUNT(marks); i++)
        if (psim_glob_match(marks[i], line + strspn(line, " \t\"")))
            return true;
    return false;
}

/* A note may be all numbers too. It is no row if the first sure header comes after it. */
static const psim_csv_row *find_first(const psim_csv_table *table, const psim_csv_row *model) {
    const psim_csv_row *row = table->rows;
    while (row < model && (row->count < model->count || row->is_comment || is_like(row, model) ||
                           !has_known_heading(row)))
        row++;
    if (row == model)
        row = table->rows;
    while (row < model && (!is_like(row, model) || holds_units(row)))
        row++;
    return row;
}

static bool find_table(const psim_strings *lines, const char *separators, psim_csv_table *table) {
    *table = (psim_csv_table){0};
    if (!split_best(lines, separators, table))
        return false;
    const psim_csv_row *model = find_model(table);
    if (table->separator == ' ' && (!model || model->numbers < model->count))
        return false;
    table->width = model ? model->count : 0;
    place_header(table, model ? find_first(table, model) : table->rows + table->row_count);
    if (table->names && (has_known_heading(table->names) || table->units))
        return true;
    /* Lines of another language may have commas and numbers too, but begin with a word. */
    return model && model->numbers > 1 &&
           (table->names || !*model->cells[0] || is_number(model->cells[0]));
}

/* A comma may also be a decimal one, so it comes last. Blanks part the words of any text. */
bool psim_csv_find_table(const psim_strings *lines, psim_csv_table *table) {
    if (find_table(lines, ";\t|,", table))
        return true;
    psim_csv_free_table(table);
    return find_table(lines, " ", table);
}

bool psim_csv_has_table(const psim_strings *lines) {
    for (size_t i = 0; i < lines->count; i++)
        if (psim_csv_heads_bytes(lines->items[i]))
            return true;
    psim_csv_table table;
    const bool found = psim_csv_find_table(lines, &table);
    psim_csv_free_table(&table);
    return found;
}
