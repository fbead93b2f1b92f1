/* bench_opening SOURCE [--chip TEXT]: what the viewer's opening costs beside the bare run, as the
 * cells of one row of a table. */
#include "sim/cli/setup.h"
#include "viewer/history/snapshot.h"
#include "viewer/loading.h"

#include <math.h>
#include <time.h>

/* The best of so many rounds; a short source gets more, until it has had so many seconds. */
enum { FEWEST_ROUNDS = 3, SECONDS = 2 };

static double seconds(clockid_t id) {
    struct timespec now;
    clock_gettime(id, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool attach(psim_session *session) {
    return session != NULL;
}

static bool admit(psim_session *session, const char *path) {
    return session && path;
}

static void ignore(void *session, const char *file, unsigned line, const char *message) {
    (void)session, (void)file, (void)line, (void)message;
}

/* As `run` or `replay` without outputs. NAN for bad input. */
static double run_bare(const cli_args *args, const char *path) {
    static const psim_audience audience = {attach, admit, ignore};
    const double start = seconds(CLOCK_PROCESS_CPUTIME_ID);
    psim_capture_source capture = {0};
    psim_source source = psim_vector_source(path);
    psim_session session = {.source = &source, .audience = &audience, .out = stdout};
    bool ok = !psim_is_capture(path) || cli_open_capture(args, path, &capture, &session.problem);
    source = capture.capture ? capture.source : source;
    ok = ok && cli_read_setup(args, &session) && psim_session_run(&session);
    psim_board_free(session.board);
    psim_capture_source_close(&capture);
    return ok ? seconds(CLOCK_PROCESS_CPUTIME_ID) - start : NAN;
}

typedef struct {
    double first_picture, whole, source, window; /* the last two are each thread's CPU time */
} opening;

static void take_picture(history *past) {
    static snapshot shot;
    history_seek(past, past->end);
    snapshot_take(&shot, past->board, 0);
}

static bool open_once(const cli_args *args, const char *path, opening *best) {
    const double wall = wall_clock(), all = seconds(CLOCK_PROCESS_CPUTIME_ID);
    const double own = seconds(CLOCK_THREAD_CPUTIME_ID);
    loading *job = loading_new(args, path, NULL, 0);
    if (!job)
        return false;
    while (job->past->end.t == 0 && !loading_is_over(job))
        if (!loading_work(job))
            nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    take_picture(job->past);
    best->first_picture = fmin(best->first_picture, wall_clock() - wall);
    loading_wait(job);
    take_picture(job->past);
    best->whole = fmin(best->whole, wall_clock() - wall);
    const double window = seconds(CLOCK_THREAD_CPUTIME_ID) - own;
    best->source = fmin(best->source, seconds(CLOCK_PROCESS_CPUTIME_ID) - all - window);
    best->window = fmin(best->window, window);
    const bool ok = job->ok;
    loading_free(job);
    return ok;
}

static int compare(const cli_args *args) {
    const char *path = cli_operands(args)[0];
    double run = INFINITY;
    opening best = {INFINITY, INFINITY, INFINITY, INFINITY};
    const double until = wall_clock() + SECONDS;
    for (int round = 0; round < FEWEST_ROUNDS || wall_clock() < until; round++) {
        const double bare = run_bare(args, path);
        if (isnan(bare) || !open_once(args, path, &best))
            return cli_error("%s cannot be run", path);
        run = fmin(run, bare);
    }
    printf("%.0f ms | %.2f | %.2f | %.2f | %.0f ms | %.1f ms (%.3f)\n", run * 1e3,
           best.source / run, best.window / run, (best.source + best.window) / run,
           best.whole * 1e3, best.first_picture * 1e3, best.first_picture / run);
    return 0;
}

int main(int argc, char **argv) {
    static const cli_command command = {"opening",         "SOURCE", "", "",
                                        {cli_board_flags}, 1,        1,  .main = compare};
    return cli_main(&command, argc, argv);
}
