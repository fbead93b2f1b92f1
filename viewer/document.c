#include "viewer/document.h"

#include "sim/cli/setup.h"
#include "sim/support/interrupt.h"
#include "sim/support/outfile.h"
#include "sim/support/terminal.h"
#include "sim/support/text.h"
#include "sim/support/words.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

enum { LONGEST_LISTED_LINE = 1000, TAB_STOP = 4 };

typedef struct {
    psim_session session; /* first, so that a session leads back to its loader */
    const cli_args *args;
    const char *path;
    recorder *onto;
    document_inputs *inputs;
    document_progress *progress;
    bool guesses; /* the display of a capture that has no chips */
    psim_source source;
    psim_capture_source capture; /* its `capture` is NULL for a vector */
} loader;

const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

static bool no_memory(psim_problem *problem) {
    return psim_fail(problem, "out of memory");
}

static document_file *find_file(const document_inputs *inputs, const char *path) {
    for (size_t i = 0; i < inputs->files.count; i++)
        if (strcmp(inputs->files.items[i].path, path) == 0)
            return &inputs->files.items[i];
    return NULL;
}

static document_file *keep_file(document_inputs *inputs, const char *path) {
    char *copy = strdup(path);
    document_file *file = copy ? PSIM_PUSH(inputs->files) : NULL;
    if (file)
        file->path = copy;
    else
        free(copy);
    return file;
}

bool is_stream(const char *path) {
    struct stat status;
    return strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

/* ---- Running ---- */

static loader *loader_of(void *session) {
    return session;
}

static bool add_file(psim_session *session, const char *path) {
    document_inputs *inputs = loader_of(session)->inputs;
    if (!cli_check_input(loader_of(session)->args, path, &session->problem))
        return false;
    if (find_file(inputs, path))
        return true;
    if (!keep_file(inputs, path))
        return no_memory(&session->problem);
    inputs->repeatable &= !is_stream(path);
    return true;
}

static void note_failure(void *session, const char *file, unsigned line, const char *message) {
    recorder_note_failure(loader_of(session)->onto, file, line, message);
}

static void note_frame(void *session, int chip, const psim_frame *expected) {
    recorder_note_frame(loader_of(session)->onto, chip, expected);
}

static bool go_on(psim_session *session, double fraction) {
    const loader *load = loader_of(session);
    atomic_store_explicit(&load->progress->percent, (int)(100 * fraction), memory_order_relaxed);
    /* A pipe may keep the source waiting at any time. */
    const bool shows = !load->inputs->repeatable || recorder_has_news(load->onto);
    while (shows && !recorder_publish(load->onto) && !load->progress->cancelled &&
           !psim_interrupted())
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return !load->progress->cancelled;
}

static bool start_history(psim_session *session) {
    return recorder_attach(loader_of(session)->onto, session->board) ||
           no_memory(&session->problem);
}

/* By its name too, so that a damaged capture is not explained as a bad vector. */
static bool is_capture(const char *path) {
    return psim_is_capture(path) || psim_glob_match("*.vcd", path) ||
           psim_glob_match("*.sr", path) || psim_glob_match("*.csv", path) ||
           psim_glob_match("*.gz", path);
}

/* The flags that describe a board and its capture are about the source that came with them. */
static bool flags_apply(const cli_args *args, const char *path) {
    const char *named = cli_operands(args)[0];
    return !named || strcmp(named, path) == 0 || psim_same_file(named, path);
}

/* A capture that was opened from the window has had no chance to be given a --chip. */
static bool read_setup(loader *load, bool flagged) {
    static const char *const automatic[] = {"auto"};
    psim_setup *setup = &load->session.setup;
    const psim_capture *capture = load->capture.capture;
    if (!cli_read_setup(load->args, &load->session))
        return false;
    if (!flagged)
        *setup = (psim_setup){.seed = setup->seed, .until = PSIM_NEVER, .waivers = setup->waivers};
    load->guesses &= capture && setup->chips.count + setup->before.count == 0 &&
                     psim_capture_own_run(capture)->chips.count == 0;
    if (load->guesses) {
        setup->chips = (psim_texts){"--chip", automatic, 1};
        load->source.repeatable = true; /* the window opens no pipe */
    }
    return true;
}

static bool run_source(loader *load) {
    static const psim_audience audience = {start_history, add_file, note_failure,
                                           .frame_differs = note_frame, .go_on = go_on};
    const cli_args *args = load->args;
    const char *path = load->path;
    psim_session *session = &load->session;
    const bool flagged = flags_apply(args, path);
    if (is_capture(path) &&
        !(flagged ? cli_open_capture(args, path, &load->capture, &session->problem)
                  : psim_capture_source_open(&load->capture, path, false, &session->problem)))
        return false;
    load->progress->is_capture = load->capture.capture != NULL;
    load->source = load->capture.capture ? load->capture.source : psim_vector_source(path);
    session->source = &load->source;
    session->audience = &audience;
    return read_setup(load, flagged) && psim_session_run(session) &&
           (!flagged ||
            cli_check_sets(args, cli_sets_used(args, session->board), &session->problem));
}

/* A capture in which no display is found shows its buses alone. */
static bool run_with_or_without_a_guess(loader *load) {
    const char *named = cli_operands(load->args)[0];
    load->guesses = !named || !flags_apply(load->args, load->path);
    if (run_source(load))
        return true;
    if (!load->guesses || load->session.board || load->progress->cancelled || psim_interrupted())
        return false;
    psim_capture_source_close(&load->capture);
    *load = (loader){{.out = load->session.out},
                     load->args,
                     load->path,
                     load->onto,
                     load->inputs,
                     load->progress};
    return run_source(load);
}

/* ---- Listings ---- */

static bool add_line(document_file *file, const char *text) {
    char line[LONGEST_LISTED_LINE + TAB_STOP];
    size_t length = 0;
    for (; *text && length < LONGEST_LISTED_LINE; text++) {
        do
            line[length++] = (char)(*text == '\t' ? ' ' : *text);
        while (*text == '\t' && length % TAB_STOP);
    }
    line[length] = '\0';
    return psim_strings_add(&file->lines, line);
}

/* A listing is a comfort: where it cannot be had, the window lists the bytes instead. */
static void read_listing(document_file *file) {
    psim_problem ignored;
    psim_text *text = is_stream(file->path) ? NULL : psim_text_open(file->path, &ignored);
    if (!text)
        return;
    char *line = NULL;
    size_t length = 0;
    while (psim_text_next(text, &line, &length, &ignored) > 0 && add_line(file, line))
        continue;
    psim_text_close(text);
}

static void read_listings(const loader *load) {
    const tape *reel = &load->onto->reel;
    for (size_t i = 0; i < reel->files.count; i++) {
        document_file *file = find_file(load->inputs, reel->files.items[i]);
        if (file && !(load->capture.capture && strcmp(file->path, load->path) == 0))
            read_listing(file);
    }
}

const document_file *document_source(document *doc, const char *path) {
    document_file *file = find_file(&doc->inputs, path);
    if (!file) {
        file = keep_file(&doc->inputs, path);
        if (file)
            read_listing(file);
    }
    return file && file->lines.count ? file : NULL;
}

const document_file *document_listing(const document *doc, uint32_t file) {
    const tape *reel = &doc->past->reel;
    const document_file *found =
        file < reel->files.count ? find_file(&doc->inputs, reel->files.items[file]) : NULL;
    return found && found->lines.count ? found : NULL;
}

/* ---- The document ---- */

bool document_run(const cli_args *args, const char *path, recorder *onto, document_inputs *inputs,
                  document_progress *progress, psim_problem *problem) {
    *inputs = (document_inputs){.repeatable = true};
    loader load = {
        {.out = cli_writes_stdout(args) ? stderr : stdout}, args, path, onto, inputs, progress};
    const bool ok = run_with_or_without_a_guess(&load) &&
                    (!psim_interrupted() || psim_fail(&load.session.problem, "it was stopped"));
    recorder_close(onto);
    psim_board_free(load.session.board);
    read_listings(&load);
    *problem = load.session.problem;
    psim_capture_source_close(&load.capture);
    psim_clear_progress();
    fflush(stdout);
    return ok;
}

bool document_read_limit(const cli_args *args, size_t *bytes, psim_problem *problem) {
    const char *text = cli_value(args, "--history");
    if (!text)
        return true;
    char *unit = NULL;
    const double number = strtod(text, &unit);
    const double size = psim_same_word(unit, "MB") || psim_same_word(unit, "M")   ? number * 1e6
                        : psim_same_word(unit, "GB") || psim_same_word(unit, "G") ? number * 1e9
                                                                                  : 0;
    if (!(size >= 4e6 && size <= 1e12))
        return psim_fail(problem, "--history: '%s' is not a size from 4MB to 1000GB, such as 200MB",
                         text);
    *bytes = size < (double)SIZE_MAX ? (size_t)size : SIZE_MAX;
    return true;
}

bool document_new(document *doc, const char *path, size_t most_bytes) {
    *doc = (document){strdup(path), psim_board_new(PSIM_DEFAULT_SEED)};
    if (doc->board)
        psim_board_master_alone(doc->board);
    doc->past = doc->path ? history_new(doc->board) : NULL;
    if (doc->past)
        doc->past->most_bytes = most_bytes;
    return doc->past != NULL;
}

void document_inputs_free(document_inputs *inputs) {
    for (size_t i = 0; i < inputs->files.count; i++) {
        psim_strings_free(&inputs->files.items[i].lines);
        free(inputs->files.items[i].path);
    }
    free(inputs->files.items);
    *inputs = (document_inputs){0};
}

void document_close(document *doc) {
    free(doc->path);
    document_inputs_free(&doc->inputs);
    history_free(doc->past);
    psim_board_free(doc->board);
    *doc = (document){0};
}
