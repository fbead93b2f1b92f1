/* Seeded files, whole or damaged, are read with and without the loops for plain stretches. */
#include "sim/sources/capture/reader.h"

#include <check.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FILES = 80, LINES = 900, LONG_FILE = 9000, MOST_SAMPLES = 4 * LONG_FILE, HEAD = 460 };

static unsigned seed = 1;

static unsigned below(unsigned bound) {
    return (unsigned)((uint64_t)rand_r(&seed) * bound / ((uint64_t)RAND_MAX + 1));
}

#define ONE_OF(...) \
    ((const char *[]){__VA_ARGS__})[below(sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

static void write_change(FILE *file, const char *gap, bool rich) {
    const unsigned kind = below(rich ? 40 : 20);
    if (kind < 30)
        fprintf(file, "%s%c%s", gap, "0101xzHL"[below(rich ? 8 : 2)], ONE_OF("!", "#", "$", "ab"));
    else if (kind < 39)
        fprintf(file, "%s%s %s", gap, ONE_OF("b1", "b0110", "bz1", "bx", "r1.5"),
                ONE_OF("%", "ab"));
    else if (below(8) == 0)
        fprintf(file, "%s%s", gap,
                ONE_OF("$dumpoff $end", "$dumpon $end", "b1\n#", "#1e9", "B1 %"));
}

static void write_vcd(FILE *file, unsigned lines) {
    const char *end = ONE_OF("\n", "\r\n");
    const char *gap = ONE_OF(" ", end);
    const bool rich = below(2);
    const unsigned step = 1U << below(28);
    fputs("$timescale 1ps $end $var wire 1 ! a $end $var wire 1 # b $end $var wire 1 $ c $end\n"
          "$var wire 1 ab d $end $var wire 4 % v [3:0] $end $enddefinitions $end\n",
          file);
    unsigned long long tick = below(4) ? 0 : 9999999999000000;
    for (unsigned i = 0; i < lines; i++, tick += below(step + 200)) {
        fprintf(file, "#%llu", tick);
        for (unsigned n = below(rich ? 8 : 3); n > 0; n--)
            write_change(file, gap, rich);
        fputs(end, file);
    }
}

static void write_time(FILE *file, unsigned form, double number) {
    if (form == 1)
        fprintf(file, "%.9f", number / 1e6);
    else if (form == 2)
        fprintf(file, "%.15g", number / 24e6);
    else if (form == 3)
        fprintf(file, "%.15f", number / 3e3);
    else if (form == 4)
        fprintf(file, "%.4f", number / 7);
    else if (form == 5 || form == 6)
        fprintf(file, "%.0f", form == 5 ? number : number * 41);
    else if (form == 7)
        fprintf(file, "%.9E", number / 1e5);
    else if (form == 8)
        fprintf(file, "\"%.0f,%03.0f us\"", floor(fabs(number) / 1000), fmod(fabs(number), 1000));
    else if (form == 9)
        fprintf(file, "2024-03-01T12:%02.0f:%012.9f+01:00",
                floor((number + 3e4) / 6e3) - 60 * floor(number / 36e4),
                fmod(number + 3e4, 6e3) / 100);
    else if (form == 10)
        fprintf(file, "%.7f", 1709294399 + number / 24e3);
}

static const char *const headings[] = {"",          "Time [s]", "Time(s)",     "Time [ms]",
                                       "Time [ns]", "Sample",   "nanoseconds", "Time [s]",
                                       "Time",      "Time [s]", "Time [s]"};

static void write_table(FILE *file, unsigned lines, unsigned form) {
    const unsigned columns = 2 + below(below(8) ? 7 : 40);
    const unsigned calm = 1U << below(6);
    const char *separator = ONE_OF(",", ",", ";", "\t", ", ");
    const char *quote = ONE_OF("", "", "\"");
    const char *end = ONE_OF("\n", "\r\n");
    fprintf(file, "; Samplerate: 24 MHz%s%s", end, headings[form]);
    for (unsigned column = 0; column < columns; column++)
        fprintf(file, "%sc%u", form || column ? separator : "", column);
    double number = below(2) ? 1 : below(2) ? -20000 : 9999000;
    uint64_t levels = 0;
    for (unsigned i = 0; i < lines; i++) {
        fputs(end, file);
        write_time(file, form, number);
        number += below(64);
        for (unsigned n = below(calm) ? 0 : 1 + below(2); n > 0; n--)
            levels ^= UINT64_C(1) << below(columns);
        number += below(2000) != 0;
        for (unsigned column = 0; column < columns; column++)
            fprintf(file, "%s%s%u%s", form || column ? separator : "", quote,
                    (unsigned)(levels >> column & 1), quote);
    }
    fputs(below(2) ? end : "", file);
}

static void write_csv(FILE *file, unsigned lines) {
    write_table(file, lines, below(5) ? below(PSIM_COUNT(headings)) : 0);
}

typedef struct {
    psim_sample samples[MOST_SAMPLES];
    size_t count;
    bool ok;
    psim_problem problem;
    psim_sample end;
    unsigned long rest;
} outcome;

static void read_file(char *text, size_t size, size_t batch, bool with_stretches, outcome *result) {
    FILE *file = fmemopen(text, size, "r");
    static psim_reader reader;
    result->count = 0;
    result->problem = (psim_problem){""};
    bool ok = psim_reader_open(&reader, file, "file", &result->problem) &&
              psim_reader_tune(&reader, (psim_hints){0}, &result->problem);
    for (size_t i = 0; ok && i < reader.channel_count; i++)
        for (uint32_t bit = 0; bit < reader.channels[i].width; bit++)
            reader.watched[reader.watched_count++] = (psim_wire){&reader.channels[i], bit};
    if (ok)
        psim_reader_watch(&reader);
    reader.needed = 3;
    reader.next_try = with_stretches ? 0 : ULONG_MAX;
    reader.takes_rows = batch % 2;
    while (ok && !reader.ended) {
        ok = psim_reader_read(&reader, result->samples, &result->count, result->count + batch,
                              &result->problem);
        result->count +=
            psim_rows_unpack(reader.rows, 1, reader.rows->count, result->samples + result->count);
    }
    result->ok = ok;
    result->end = reader.now;
    result->rest = reader.next_try == 0 ? ULONG_MAX : reader.rest;
    psim_reader_close(&reader);
    fclose(file);
}

static bool are_same(const psim_sample *a, const psim_sample *b) {
    return a->tick == b->tick && a->high == b->high && a->vague == b->vague && a->line == b->line &&
           a->gap == b->gap;
}

/* Returns whether the file was taken for plain. */
static bool compare(char *text, size_t size) {
    static outcome quick;
    static outcome general;
    const size_t batch = 1 + below(700);
    read_file(text, size, batch, true, &quick);
    read_file(text, size, batch, false, &general);
    ck_assert_str_eq(quick.problem.text, general.problem.text);
    if (!general.ok)
        return false;
    ck_assert_uint_eq(quick.count, general.count);
    size_t same = 0;
    while (same < quick.count && are_same(&quick.samples[same], &general.samples[same]))
        same++;
    ck_assert_uint_eq(same, general.count);
    ck_assert(are_same(&quick.end, &general.end));
    return quick.rest < 16;
}

START_TEST(a_stretch_gives_the_samples_lines_and_errors_of_the_general_code) {
    static const char damage[] = "\n\r\t #01x9.,-\"\0\x7F\xC3:/";
    unsigned plain = 0;
    for (unsigned i = 0; i < FILES; i++) {
        char *text = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&text, &size);
        const unsigned lines = i % 20 ? LINES : LONG_FILE;
        (_i ? write_csv : write_vcd)(file, lines);
        fclose(file);
        plain += compare(text, size);
        const size_t head = size / lines * (HEAD + 60);
        for (unsigned n = 0; n < 3; n++) {
            text[head + below((unsigned)(size - head))] = damage[below(sizeof damage)];
            compare(text, size);
        }
        free(text);
    }
    ck_assert_uint_gt(plain, FILES / 3);
}
END_TEST

START_TEST(each_form_of_time_is_plain) {
    enum { TRIES = 6 };
    unsigned plain = 0;
    for (unsigned i = 0; i < TRIES; i++) {
        char *text = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&text, &size);
        write_table(file, LINES, (unsigned)_i);
        fclose(file);
        plain += compare(text, size);
        free(text);
    }
    ck_assert_uint_gt(plain, 0);
}
END_TEST

START_TEST(a_nul_before_remembered_changes_is_no_text) {
    char text[1024] = "$timescale 1ps $end $var wire 1 ! a $end $enddefinitions $end\n";
    size_t size = strlen(text);
    for (unsigned tick = 100; tick < 150; tick++)
        size += (size_t)snprintf(text + size, sizeof text - size, "#%u%.*s %u!\n", tick,
                                 tick == 140, "?", tick % 2);
    *strchr(text, '?') = '\0';
    static outcome result;
    read_file(text, size, LINES, true, &result);
    ck_assert_ptr_nonnull(strstr(result.problem.text, "file:42: not a text file"));
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = tcase_create("stretch");
    tcase_add_loop_test(tests, a_stretch_gives_the_samples_lines_and_errors_of_the_general_code, 0,
                        2);
    tcase_add_loop_test(tests, each_form_of_time_is_plain, 0, PSIM_COUNT(headings));
    tcase_add_test(tests, a_nul_before_remembered_changes_is_no_text);
    Suite *suite = suite_create("stretch");
    suite_add_tcase(suite, tests);
    return suite;
}
