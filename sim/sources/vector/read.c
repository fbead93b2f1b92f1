/* Reads a vector's lines into statements, with its includes and repeats. */
#include "sim/sources/vector/program.h"
#include "sim/support/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool psim_add_work(psim_reader *reader, double amount) {
    reader->work += amount * reader->times[reader->depth];
    return reader->work <= PSIM_MAX_WORK ||
           psim_fail(reader->problem, "with its repeats, the vector comes to more than the limit "
                                      "of 4,000,000,000 statements and bytes; repeat less");
}

psim_statement *psim_add_statement(psim_reader *reader, psim_action *run, const char *text) {
    if (reader->vector->statements.count == PSIM_MAX_STATEMENTS) {
        psim_fail(reader->problem,
                  "more than the limit of %d statements; use repeat, or split the vector",
                  PSIM_MAX_STATEMENTS);
        return NULL;
    }
    if (!psim_add_work(reader, 1))
        return NULL;
    psim_statement *statement = PSIM_PUSH(reader->vector->statements);
    if (statement)
        *statement = (psim_statement){.run = run,
                                      .file = reader->file,
                                      .line = reader->line,
                                      .text = text ? strdup(text) : NULL};
    if (!statement || (text && !statement->text)) {
        psim_fail(reader->problem, "out of memory");
        return NULL;
    }
    return statement;
}

bool psim_read_status(psim_reader *reader, psim_status status) {
    return status == PSIM_OK || psim_fail(reader->problem, "%s", psim_error(reader->board));
}

bool psim_read_keyword(psim_reader *reader, const psim_keyword *keywords, const char *what) {
    const char *word = psim_next_word(&reader->rest);
    if (!word)
        return psim_fail(reader->problem, "the %s is missing; '%s' is one", what, keywords[0].name);
    const int index = psim_need_word(PSIM_NAMES(keywords), word, what, reader->problem);
    return index >= 0 && keywords[index].read(reader);
}

static bool read_repeat(psim_reader *reader) {
    uint64_t count = 0;
    if (!psim_need_integer(psim_next_word(&reader->rest), "the count", UINT32_MAX, &count,
                           reader->problem))
        return false;
    if (reader->depth == PSIM_MAX_REPEAT_DEPTH)
        return psim_fail(reader->problem,
                         "repeats are nested deeper than the limit of %d; flatten them",
                         PSIM_MAX_REPEAT_DEPTH);
    psim_statement *statement = psim_add_statement(reader, psim_run_repeat, NULL);
    if (!statement)
        return false;
    statement->loop.count = count;
    reader->loops[reader->depth++] = reader->vector->statements.count - 1;
    reader->times[reader->depth] = reader->times[reader->depth - 1] * (double)count;
    return true;
}

static bool read_end(psim_reader *reader) {
    if (reader->depth == reader->floor)
        return psim_fail(reader->problem, "'end' has no 'repeat' in this file; remove it");
    psim_statement *statement = psim_add_statement(reader, psim_run_end, NULL);
    if (!statement)
        return false;
    statement->loop.partner = reader->loops[--reader->depth];
    reader->vector->statements.items[statement->loop.partner].loop.partner =
        reader->vector->statements.count - 1;
    return true;
}

static bool read_file(psim_reader *reader, uint32_t file);

static psim_file_id identify(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? (psim_file_id){status.st_dev, status.st_ino}
                                    : (psim_file_id){0, 0};
}

static bool read_include(psim_reader *reader) {
    uint32_t file = 0;
    if (!psim_read_path(reader, &file))
        return false;
    char *const *files = reader->vector->files.items;
    const psim_file_id id = identify(files[file]);
    for (size_t i = 0; i < reader->include_depth; i++)
        if (id.inode && id.inode == reader->including[i].inode &&
            id.device == reader->including[i].device)
            return psim_fail(reader->problem,
                             "%.500s includes itself, in a cycle; remove this include",
                             files[file]);
    if (reader->include_depth > PSIM_MAX_INCLUDE_DEPTH)
        return psim_fail(reader->problem,
                         "includes are nested deeper than the limit of %d; flatten them",
                         PSIM_MAX_INCLUDE_DEPTH);
    if (++reader->includes > PSIM_MAX_INCLUDES)
        return psim_fail(reader->problem, "more than the limit of %d includes; use repeat",
                         PSIM_MAX_INCLUDES);
    return read_file(reader, file);
}

static const psim_keyword statements[] = {
    {"chip", psim_read_chip},         {"clock", psim_read_clock},
    {"wires", psim_read_wires},       {"pin", psim_read_pin},
    {"set", psim_read_set},           {"power", psim_read_power},
    {"reset", psim_read_reset},       {"wait", psim_read_wait},
    {"i2c", psim_read_i2c},           {"serial", psim_read_serial},
    {"parallel", psim_read_parallel}, {"cmd", psim_read_cmd},
    {"data", psim_read_data},         {"expect", psim_read_expect},
    {"repeat", read_repeat},          {"end", read_end},
    {"include", read_include},        {"waive", psim_read_waive},
    {"fault", psim_read_fault},       {NULL},
};

/* C's comments come along with pasted arrays. Two slashes inside a path are not one. */
static void strip_comments(char *line) {
    bool quoted = false;
    for (char *c = line; *(c += strcspn(c, "\"#/")); c++) {
        const bool after_gap = c == line || strchr(" \t,;{}", c[-1]);
        char *close =
            !quoted && after_gap && c[0] == '/' && c[1] == '*' ? strstr(c + 2, "*/") : NULL;
        quoted ^= *c == '"';
        if (close) {
            memset(c, ' ', (size_t)(close + 2 - c));
        } else if (!quoted && (*c == '#' || (after_gap && c[0] == '/' && c[1] == '/'))) {
            while (c > line && (c[-1] == ' ' || c[-1] == '\t'))
                c--;
            *c = '\0';
            return;
        }
    }
}

static bool read_line(psim_reader *reader, char *line) {
    strip_comments(line);
    reader->rest = line + strspn(line, " \t");
    if (!*reader->rest)
        return true;
    const bool continues = reader->list_open && strchr("0123456789{}", *reader->rest);
    reader->list_open = false;
    reader->braces = continues ? reader->braces : 0;
    if (!(continues ? psim_read_bytes(reader, reader->list_masked)
                    : psim_read_keyword(reader, statements, "statement")))
        return false;
    const char *extra = psim_next_word(&reader->rest);
    return !extra || psim_fail(reader->problem,
                               "'%.80s' is left over at the end of the statement; remove it, or "
                               "start a comment with #",
                               extra);
}

static bool locate(psim_reader *reader, uint32_t file, unsigned long line) {
    if (!reader->located)
        psim_locate(reader->problem, reader->vector->files.items[file], line);
    reader->located = true;
    return false;
}

static bool read_lines(psim_reader *reader, psim_text *text, uint32_t file) {
    char *line = NULL;
    size_t length = 0;
    int status = 0;
    while ((status = psim_text_next(text, &line, &length, reader->problem)) > 0) {
        reader->file = file;
        reader->end = line + length;
        reader->line = (uint32_t)psim_text_line_number(text);
        if (!read_line(reader, line))
            return locate(reader, file, psim_text_line_number(text));
    }
    reader->located = status < 0;
    if (status == 0 && reader->depth > reader->floor) {
        psim_fail(reader->problem, "this 'repeat' has no 'end' in its file; add one");
        return locate(reader, file,
                      reader->vector->statements.items[reader->loops[reader->depth - 1]].line);
    }
    return status == 0;
}

static bool read_file(psim_reader *reader, uint32_t file) {
    psim_text *text = psim_text_open(reader->vector->files.items[file], reader->problem);
    if (!text)
        return false;
    const size_t outer_floor = reader->floor;
    char *outer_rest = reader->rest;
    reader->floor = reader->depth;
    reader->including[reader->include_depth++] = identify(reader->vector->files.items[file]);
    const bool read = read_lines(reader, text, file);
    reader->include_depth--;
    reader->floor = outer_floor;
    reader->rest = outer_rest;
    reader->list_open = false;
    psim_text_close(text);
    return read;
}

bool psim_vector_read(psim_vector **vector, const char *path, const psim_board *board,
                      psim_problem *problem) {
    psim_reader reader = {.vector = calloc(1, sizeof(psim_vector)),
                          .board = psim_board_new(0),
                          .problem = problem,
                          .times = {1}};
    bool ok = reader.vector && reader.board && psim_strings_add(&reader.vector->files, path);
    for (int i = 0; ok && i < psim_board_chip_count(board); i++)
        ok = psim_add_chip(reader.board, psim_board_statement(board, i)) == PSIM_OK;
    ok = ok ? read_file(&reader, 0) : psim_fail(problem, "out of memory");
    psim_board_free(reader.board);
    *vector = reader.vector;
    return ok;
}

psim_vector *psim_vector_load(const char *path, const psim_board *board, psim_problem *problem) {
    psim_vector *vector = NULL;
    if (psim_vector_read(&vector, path, board, problem))
        return vector;
    psim_vector_free(vector);
    return NULL;
}

void psim_vector_free(psim_vector *vector) {
    if (!vector)
        return;
    for (size_t i = 0; i < vector->statements.count; i++)
        free(vector->statements.items[i].text);
    free(vector->statements.items);
    free(vector->runs.items);
    free(vector->listed.items);
    psim_strings_free(&vector->files);
    free(vector);
}

const char *psim_vector_input(const psim_vector *vector, size_t index) {
    return index < vector->files.count ? vector->files.items[index] : NULL;
}

bool psim_vector_is_empty(const psim_vector *vector) {
    return vector->statements.count == 0;
}
