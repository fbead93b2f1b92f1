/* Learns from one cell how a CSV writes its times. Whatever stands around the number, such as a
 * date, a sign, an exponent, a unit or quotes, is text that the next rows must repeat. What it
 * means is found by giving the general parser the same cell with other digits. */
#include "sim/sources/capture/csv.h"

#include <stdlib.h>

typedef struct {
    const psim_csv *csv;
    const char *text;
    size_t size;
    size_t first, point, end; /* of the number; `point` is where its whole digits end */
} cell;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* The number is the one with the last point, or else the first. */
static bool find_number(cell *c) {
    c->point = 0;
    for (size_t i = 0; i < c->size; i++) {
        if ((unsigned char)c->text[i] < ' ')
            return false;
        const bool has_point = c->text[i + 1] == '.' || c->text[i + 1] == ',';
        if (is_digit(c->text[i]) && !is_digit(c->text[i + 1]) &&
            (c->point == 0 || (has_point && i + 1 < c->size)))
            c->point = i + 1;
    }
    for (c->first = c->point; c->first > 0 && is_digit(c->text[c->first - 1]);)
        c->first--;
    c->end = c->point;
    if (c->point < c->size && (c->text[c->point] == '.' || c->text[c->point] == ','))
        c->end += 1 + psim_count_digits(c->text + c->point + 1);
    return c->point > 0;
}

/* The tick of the cell, if its last `zeros` whole digits were 0 and `last` stood for the last of
 * those and the fraction. The sample's number is not yet divided by a period. */
static bool try_with(const cell *c, size_t zeros, const char *last, int64_t *tick) {
    const psim_csv *csv = c->csv;
    char copy[PSIM_CSV_LONGEST_TIME + 4];
    memcpy(copy, c->text, c->point);
    memset(copy + c->point - zeros, '0', zeros);
    snprintf(copy + c->point - 1, sizeof copy - c->point, "%s%.*s", last, (int)(c->size - c->end),
             c->text + c->end);
    char *rest = copy;
    const char *text = psim_csv_cell(&rest, csv->separator);
    const bool counts = csv->time == PSIM_CSV_SAMPLE;
    psim_timestamp stamp;
    if (rest || !psim_parse_timestamp(text, counts ? 0 : csv->exponent, &stamp))
        return false;
    *tick = stamp.seconds - csv->origin.seconds;
    /* No number that fits the form then reaches a limit. */
    if (counts)
        return stamp.ps == 0 && llabs(stamp.seconds) < INT64_C(100000000000000);
    if (llabs(*tick) > (int64_t)(PSIM_TIME_LIMIT / PSIM_S(1)) / 2)
        return false;
    *tick = *tick * (int64_t)PSIM_S(1) + stamp.ps - csv->origin.ps;
    return true;
}

/* Sets `decimals`, `flip` and `point`. */
static bool find_scale(const cell *c, psim_number_form *form) {
    int64_t zero = 0;
    int64_t nine = 0;
    if (!try_with(c, 1, "0", &zero) || !try_with(c, 1, "9", &nine))
        return false;
    int64_t unit = nine > zero ? 1 : -1;
    for (form->decimals = 0; nine - zero != 9 * unit; unit *= 10)
        if (++form->decimals > PSIM_DIGITS - 2)
            return false;
    form->flip = unit < 0 ? UINT64_MAX : 0;
    const char half[] = {'0', (char)(c->end > c->point ? c->text[c->point] : '.'), '5', '\0'};
    int64_t between = 0;
    const bool has_point = try_with(c, 1, half, &between) && between - zero == unit - unit / 2;
    form->point = (char)(has_point ? half[1] : 0);
    return true;
}

size_t psim_csv_learn_number(const psim_csv *csv, const char *text, size_t size,
                             psim_number_form *form) {
    cell c = {csv, text, size};
    if (size > PSIM_CSV_LONGEST_TIME || !find_number(&c) || !find_scale(&c, form))
        return 0;
    const bool counts = csv->time == PSIM_CSV_SAMPLE;
    /* A sample's number stays below the 10^15 of a timestamp's seconds. */
    const size_t room = PSIM_DIGITS - 1 - counts - form->decimals;
    form->whole = c.point - c.first < room ? c.point - c.first : room;
    form->lead = c.point - form->whole;
    form->longest =
        form->whole + (form->point ? 1 + form->decimals + (counts ? 0 : PSIM_DIGITS) : 0);
    int64_t zero = 0;
    if (form->whole == 0 || !try_with(&c, form->whole, "0", &zero))
        return 0;
    form->offset = (uint64_t)zero - form->flip;
    return c.end;
}
