#include "sim/cli/suite.h"

#include "sim/cli/setup.h"
#include "sim/cli/trial.h"
#include "sim/cli/window.h"
#include "sim/outputs/junit.h"
#include "sim/support/interrupt.h"
#include "sim/support/terminal.h"
#include "sim/support/words.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_THREADS = 256 };

typedef struct {
    bool done;
    int status;
    FILE *log;             /* what it said as it ran, where that could not be printed at once */
    char *shown, *message; /* for the terminal; the first failure, or the bad input */
    char *plain;           /* `shown` without colours */
    uint64_t sets_used;    /* a bit for each --set that named one of its chips */
} result;

typedef struct {
    const cli_args *args;
    const psim_source *sources;
    size_t count;
    FILE *stream;
    bool threaded;
    psim_case *cases;
    result *results;

    pthread_mutex_t lock; /* over all that follows, and each result's `done` */
    size_t started, printed;
    psim_coverage *coverage;
} suite;

/* Takes the escape sequences of colours out. */
static char *without_colour(const char *text) {
    char *plain = strdup(text);
    char *to = plain;
    for (; plain && *text; text++) {
        if (*text == '\033')
            text += strcspn(text, "m");
        else
            *to++ = *text;
    }
    if (plain)
        *to = '\0';
    return plain;
}

static void judge(const suite *run, cli_trial *trial, FILE *report, result *outcome) {
    bool passed = cli_trial_passed(trial);
    const cli_page page = {report, psim_wants_colour(run->stream), run->count == 1 || !passed};
    psim_problem first = {""};
    cli_report_findings(trial, page, &first);
    if (passed && cli_value(run->args, "--corners"))
        passed = cli_run_corners(trial, page, &first);
    cli_report_panel(trial, page);
    cli_report_verdict(trial, page, psim_interrupted() ? "INTERRUPTED" : passed ? "PASS" : "FAIL");

    outcome->message = strdup(first.text);
    outcome->status = trial->session.own_status ? trial->session.own_status
                      : passed                  ? PSIM_EXIT_PASSED
                                                : PSIM_EXIT_FAILED;
}

static void run_one(suite *run, size_t index, psim_coverage *coverage) {
    result *outcome = &run->results[index];
    psim_case *junit = &run->cases[index];
    size_t size = 0;
    FILE *report = open_memstream(&outcome->shown, &size);
    const bool spools =
        run->threaded && (cli_value(run->args, "--log") || cli_value(run->args, "--update") ||
                          cli_value(run->args, "--until"));
    outcome->log = spools ? tmpfile() : NULL;
    cli_trial trial = {
        .session = {.source = &run->sources[index], .out = spools ? outcome->log : run->stream},
        .args = run->args,
        .coverage = coverage};
    psim_problem *problem = &trial.session.problem;

    bool ran = report && trial.session.out
                   ? cli_trial_run(&trial)
                   : psim_fail(problem, "out of memory, or of room for temporary files");
    outcome->sets_used = ran ? cli_sets_used(run->args, trial.session.board) : UINT64_MAX;
    ran = ran && (run->count > 1 || cli_check_sets(run->args, outcome->sets_used, problem)) &&
          cli_outputs_commit(&trial);
    if (ran) {
        judge(run, &trial, report, outcome);
        junit->simulated = psim_now(trial.session.board);
        junit->outcome = psim_interrupted() ? PSIM_CASE_SKIPPED
                         : outcome->status  ? PSIM_CASE_FAILED
                                            : PSIM_CASE_PASSED;
    } else {
        outcome->message = strdup(problem->text);
        outcome->status = PSIM_EXIT_BAD_INPUT;
        junit->outcome = PSIM_CASE_BAD_INPUT;
    }
    cli_trial_free(&trial);
    if (report)
        fclose(report);
    outcome->plain = without_colour(outcome->shown ? outcome->shown : "");
    junit->message = outcome->message ? outcome->message : "";
    junit->report = outcome->plain ? outcome->plain : "";
}

static void print_result(const suite *run, size_t index) {
    const result *outcome = &run->results[index];
    psim_clear_progress();
    if (outcome->log) {
        char block[BUFSIZ];
        size_t size = fseek(outcome->log, 0, SEEK_SET) == 0 ? sizeof block : 0;
        while (size == sizeof block) {
            size = fread(block, 1, sizeof block, outcome->log);
            fwrite(block, 1, size, run->stream);
        }
        fclose(outcome->log);
    }
    if (run->cases[index].outcome == PSIM_CASE_BAD_INPUT)
        cli_error("%s", run->cases[index].message);
    else if (outcome->shown)
        fputs(outcome->shown, run->stream);
}

/* Whoever finishes the source that is next in order prints it, and any that are waiting on it. */
static void *work(void *context) {
    suite *run = context;
    psim_coverage *coverage = run->coverage ? calloc(1, sizeof *coverage) : NULL;
    pthread_mutex_lock(&run->lock);
    while (run->started < run->count && !psim_interrupted()) {
        const size_t index = run->started++;
        pthread_mutex_unlock(&run->lock);
        run_one(run, index, coverage);
        pthread_mutex_lock(&run->lock);
        run->results[index].done = true;
        for (; run->printed < run->count && run->results[run->printed].done; run->printed++)
            print_result(run, run->printed);
        if (run->count > 1)
            psim_progress("running vectors", (double)run->printed / (double)run->count);
    }
    if (coverage)
        psim_coverage_merge(run->coverage, coverage);
    pthread_mutex_unlock(&run->lock);
    free(coverage);
    return NULL;
}

static void work_on_threads(suite *run, size_t count) {
    pthread_t threads[MAX_THREADS];
    size_t started = 0;
    run->threaded = count > 1;
    while (started + 1 < count && pthread_create(&threads[started], NULL, work, run) == 0)
        started++;
    work(run);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}

static int summarise(const suite *run) {
    size_t counts[PSIM_CASE_SKIPPED + 1] = {0};
    uint64_t used = 0;
    int status = PSIM_EXIT_PASSED;
    for (size_t i = 0; i < run->count; i++) {
        counts[run->cases[i].outcome]++;
        used |= run->results[i].sets_used;
        status = run->results[i].status > status ? run->results[i].status : status;
    }
    psim_problem problem;
    psim_clear_progress();
    if (!cli_check_sets(run->args, used, &problem) && run->count > 1)
        return cli_error("%s", problem.text);
    if (counts[PSIM_CASE_BAD_INPUT] == run->count)
        return status;
    if (run->coverage)
        psim_coverage_write(run->coverage, run->stream);
    if (run->sources[0].is_vector) {
        fprintf(run->stream, "%zu passed, %zu failed", counts[PSIM_CASE_PASSED],
                counts[PSIM_CASE_FAILED] + counts[PSIM_CASE_BAD_INPUT]);
        fprintf(run->stream, counts[PSIM_CASE_SKIPPED] ? ", %zu skipped\n" : "\n",
                counts[PSIM_CASE_SKIPPED]);
    }
    return psim_interrupted() ? 128 + psim_interrupted() : status;
}

/* What is wrong with the flags is said once, not once for each source. */
static bool check_flags(const suite *run, uint64_t *threads, psim_problem *problem) {
    static const char *const single[] = {"--frame", "--panel", "--vcd", "--events"};
    const char *jobs = cli_value(run->args, "-j");
    if (jobs && (!psim_parse_integer(jobs, threads) || *threads < 1))
        return psim_fail(problem, "-j is '%.80s'; give a number of threads, from 1", jobs);
    if (run->count == 1)
        return true;
    for (size_t i = 0; i < PSIM_COUNT(single); i++)
        if (cli_value(run->args, single[i]))
            return psim_fail(problem, "%s is for one vector, and there are %zu; name just one",
                             single[i], run->count);
    psim_session session = {.source = &run->sources[0]};
    const bool ok = cli_read_setup(run->args, &session) && psim_session_make_board(&session);
    *problem = session.problem;
    psim_board_free(session.board);
    return ok;
}

static int run_suite(suite *run) {
    psim_problem problem;
    uint64_t threads = 1;
    const char *junit_path = cli_value(run->args, "--junit");
    if (!check_flags(run, &threads, &problem))
        return cli_error("%s", problem.text);
    psim_outfile *junit = junit_path ? psim_outfile_open(junit_path, &problem) : NULL;
    if (junit_path && !junit)
        return cli_error("%s", problem.text);
    for (size_t i = 0; i < run->count; i++)
        run->cases[i] = (psim_case){run->sources[i].name, PSIM_CASE_SKIPPED, 0, "interrupted", ""};
    threads = threads < run->count ? threads : run->count;
    work_on_threads(run, threads < MAX_THREADS ? (size_t)threads : MAX_THREADS);

    const int status = summarise(run);
    if (!junit || cli_output_was_input(run->args)) {
        psim_outfile_discard(junit);
        return status;
    }
    psim_junit_write(psim_outfile_stream(junit), run->cases, run->count);
    if (!psim_outfile_commit(junit, &problem))
        return cli_error("%s", problem.text);
    bool is_final = strcmp(junit_path, "-") == 0;
    for (size_t i = 0; i < run->count; i++)
        is_final |= run->cases[i].outcome == PSIM_CASE_BAD_INPUT;
    if (is_final)
        cli_keep_junit(run->args);
    return status;
}

int cli_run_sources(const cli_args *args, const psim_source *sources, size_t count) {
    if (cli_value(args, "--view") && !sources->onlooker && cli_run_in_window)
        return cli_run_in_window(args, sources);
    const bool covers = cli_value(args, "--coverage") != NULL;
    suite run = {.args = args,
                 .sources = sources,
                 .count = count,
                 .stream = sources[0].shares_stdout || cli_writes_stdout(args) ? stderr : stdout,
                 .cases = calloc(count, sizeof(psim_case)),
                 .results = calloc(count, sizeof(result)),
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .coverage = covers ? calloc(1, sizeof(psim_coverage)) : NULL};
    const int status = run.cases && run.results && (run.coverage || !covers)
                           ? run_suite(&run)
                           : cli_error("out of memory");
    for (size_t i = 0; run.results && i < count; i++) {
        free(run.results[i].shown);
        free(run.results[i].plain);
        free(run.results[i].message);
    }
    free(run.cases);
    free(run.results);
    free(run.coverage);
    return status;
}
