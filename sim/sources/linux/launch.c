#include "sim/sources/linux/launch.h"

#include "sim/sources/linux/environment.h"
#include "sim/sources/linux/pace.h"
#include "sim/sources/linux/program.h"
#include "sim/sources/linux/tty.h"
#include "sim/support/companion.h"
#include "sim/support/interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { KILLED_BY = 128 }; /* plus the signal: the status that a shell would give */

/* A terminal sends Ctrl-C to the program too, and a second one would break off its clean-up. So
 * the signal is passed on only to a program that is still there after a moment. */
#define PASS_ON_AFTER (300 * PACE_MS)
#define KILL_AFTER (3 * LINK_SECOND)
#define HINT_AFTER (5 * LINK_SECOND)
#define HINT_IF_FAR_AFTER (2 * LINK_SECOND)
#define UNTIL_HINT "if it loops for ever, give --until with a simulated time, such as --until 2s"

typedef struct {
    psim_session *session;
    const exec_settings *settings;
    const char *name;
    run_folder folder;
    process_tree tree;
    program_account account;
    tty_state tty;
    uint64_t began; /* real */
    bool hinted;
    int status; /* from waitpid() */
} launch;

/* ---- Starting ---- */

static int spawn(launch *run, const char *path, char *const *argv, char *const *envp) {
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    for (int fd = 0; run->settings->quiet && fd <= STDERR_FILENO; fd++)
        posix_spawn_file_actions_addopen(&actions, fd, "/dev/null", O_RDWR, 0);
    fflush(NULL);
    run->tty = tty_remember();
    error = posix_spawn(&run->tree.program, path, &actions, NULL, argv, envp);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static const char *advice_for(int error) {
    switch (error) {
    case ENOENT:
        return "; its interpreter is missing, so check its #! line and that line's ending";
    case ENOEXEC:
        return "; a script needs a #! line";
    case EACCES:
        return "; it must be a file with execute permission";
    default:
        return "";
    }
}

static bool start(launch *run, const char *path, char *const *argv) {
    const exec_settings *settings = run->settings;
    char board[FOLDER_PATH_SIZE + 96];
    snprintf(board, sizeof board, "i2c-%u,spidev%u.%u,gpiochip%u,%s", settings->i2c_bus,
             settings->spi_bus, settings->spi_chip, settings->gpio_chip, run->folder.path);
    const environment_needs needs = {run->folder.library, board, .replace_board = true};
    char **room = (char **)calloc(environment_room(environ, &needs), sizeof *room);
    const int error =
        room ? spawn(run, path, argv, environment_extend(environ, &needs, room)) : ENOMEM;
    free((void *)room);
    return !error || psim_fail(&run->session->problem, "cannot run %s: %s%s", run->name,
                               strerror(error), advice_for(error));
}

/* ---- Running ---- */

static void reap(launch *run) {
    int status;
    for (pid_t child; (child = waitpid(-1, &status, WNOHANG)) > 0;) {
        if (child == run->tree.program) {
            run->status = status;
            run->tree.program = 0;
        }
    }
}

/* Until none is left, since one may fork between the look and the signal. */
static void kill_all(launch *run) {
    const uint64_t give_up = pace_real_time() + KILL_AFTER;
    do {
        tree_signal(&run->tree, SIGKILL);
        nanosleep(&(struct timespec){.tv_nsec = PACE_MS}, NULL);
        reap(run);
    } while ((run->tree.program || tree_count(&run->tree, 0).threads) &&
             pace_real_time() < give_up);
}

PSIM_PRINTF(2, 3) static void say(const launch *run, const char *format, ...) {
    if (run->settings->quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    fputs("panelsim: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

/* Sleeps take no time, so a program that loops for ever looks like one that hangs. */
static void hint_at_until(launch *run) {
    const uint64_t waited = pace_real_time() - run->began;
    const psim_time now = psim_now(run->session->board);
    if (run->hinted || run->settings->until != PSIM_NEVER || run->settings->watched ||
        waited < (now >= PSIM_S(10) ? HINT_IF_FAR_AFTER : HINT_AFTER))
        return;
    run->hinted = true;
    say(run, "%s is still running at %s; " UNTIL_HINT "\n", run->name, psim_show_time(now).text);
}

/* False if it is to wait. After a signal it runs freely, to clean up. */
static bool keep_pace(launch *run, server *host) {
    if (!run->settings->watched)
        return true;
    psim_pace pace = psim_session_pace(run->session, server_in_debugger(host));
    pace.until = psim_interrupted() ? PSIM_NEVER : pace.until;
    return server_keep_pace(host, pace) && !run->session->closed;
}

static void supervise(launch *run, server *host) {
    sigset_t children;
    sigset_t before;
    sigemptyset(&children);
    sigaddset(&children, SIGCHLD);
    pthread_sigmask(SIG_BLOCK, &children, &before);
    const int ended = signalfd(-1, &children, SFD_NONBLOCK | SFD_CLOEXEC);
    reap(run);
    run->began = pace_real_time();
    uint64_t interrupted_at = 0;
    bool passed_on = false;
    while (run->tree.program && !psim_board_stopped(run->session->board)) {
        struct signalfd_siginfo news;
        const bool may_have_news = !keep_pace(run, host) || server_step(host, ended);
        if (ended < 0 || (may_have_news && read(ended, &news, sizeof news) > 0))
            reap(run);
        hint_at_until(run);
        if (!psim_interrupted())
            continue;
        const uint64_t now = pace_real_time();
        interrupted_at = interrupted_at ? interrupted_at : now;
        if (now - interrupted_at > KILL_AFTER)
            break;
        if (now - interrupted_at > PASS_ON_AFTER && !passed_on) {
            tree_signal(&run->tree, psim_interrupted());
            passed_on = true;
        }
    }
    if (ended >= 0)
        close(ended);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* ---- Ending ---- */

/* The words go to JUnit too. Returns `status`. */
PSIM_PRINTF(3, 4) static int fail_with(const launch *run, int status, const char *format, ...) {
    psim_problem *problem = &run->session->problem;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->text, sizeof problem->text, format, arguments);
    va_end(arguments);
    say(run, "error: %s\n", problem->text);
    return status;
}

static bool is_crash(int signal) {
    return signal == SIGSEGV || signal == SIGBUS || signal == SIGILL || signal == SIGFPE ||
           signal == SIGABRT || signal == SIGTRAP || signal == SIGSYS;
}

static int judge(const launch *run, bool ended_by_itself) {
    const psim_shown now = psim_show_time(psim_now(run->session->board));
    if (psim_interrupted()) {
        say(run, "%s was interrupted at %s%s\n", run->name, now.text,
            run->hinted || run->settings->watched || run->settings->until != PSIM_NEVER
                ? ""
                : "; " UNTIL_HINT);
        return KILLED_BY + psim_interrupted();
    }
    if (!ended_by_itself && run->session->closed) {
        say(run, "%s was stopped at %s, when the window was closed\n", run->name, now.text);
        return PSIM_EXIT_PASSED;
    }
    if (!ended_by_itself && run->settings->until == PSIM_NEVER)
        return fail_with(run, PSIM_EXIT_FAILED,
                         "%s was still running at %s, where the clock ends; give --until",
                         run->name, now.text);
    if (!ended_by_itself) {
        say(run, "%s was stopped at %s, the time limit\n", run->name, now.text);
        return PSIM_EXIT_PASSED;
    }
    if (WIFSIGNALED(run->status)) {
        const int signal = WTERMSIG(run->status);
        return fail_with(run, KILLED_BY + signal, "%s %s at %s: %s (signal %d)", run->name,
                         is_crash(signal) ? "crashed" : "was killed", now.text, strsignal(signal),
                         signal);
    }
    if (!run->folder.clock->attached && WEXITSTATUS(run->status) == 0)
        return fail_with(run, PSIM_EXIT_BAD_INPUT,
                         "%s did not load %s, so it could not be intercepted", run->name,
                         run->folder.library);
    return WEXITSTATUS(run->status);
}

/* We hold one descriptor for each of the program's threads and open devices. */
static struct rlimit raise_file_limit(void) {
    struct rlimit limit = {0};
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
    return limit;
}

static void see_through(launch *run, server *host) {
    const struct rlimit limit = raise_file_limit();
    supervise(run, host);
    const bool ended_by_itself = !run->tree.program;
    if (!ended_by_itself || psim_interrupted()) {
        kill_all(run);
        tty_restore(&run->tty);
    }
    server_free(host);
    setrlimit(RLIMIT_NOFILE, &limit);
    run->session->own_status = judge(run, ended_by_itself);
    if (run->folder.clock->attached && !psim_interrupted())
        account_judge(&run->account, run->name);
}

static bool run_in_folder(launch *run, const char *library, const char *path, char *const *argv) {
    psim_problem *problem = &run->session->problem;
    if (!folder_make(&run->folder, library, run->settings->i2c_bus, problem))
        return false;
    signal(SIGCHLD, SIG_DFL);
    tree_init(&run->tree);
    account_begin(&run->account, run->session->board);
    server *host =
        server_new(run->session->board, run->settings, &run->folder, &run->tree, &run->account);
    const bool started =
        host ? start(run, path, argv)
             : psim_fail(problem, "cannot set up %s: %s", run->folder.path, strerror(errno));
    if (started)
        see_through(run, host);
    else if (host)
        server_free(host);
    const bool survivors = started && tree_count(&run->tree, 0).threads > 0;
    if (survivors)
        account_raise(&run->account, LINUX_LEFT_RUNNING,
                      "%s left processes running; their devices are gone now", run->name);
    folder_remove(&run->folder, survivors);
    return started;
}

bool launch_program(psim_session *session, const exec_settings *settings, char *const *argv) {
    launch run = {.session = session, .settings = settings, .name = argv[0]};
    char path[PATH_MAX];
    char found[PATH_MAX];
    char library[PATH_MAX];
    if (!program_find(argv[0], path))
        return psim_fail(&session->problem, "cannot run %s: %s", argv[0],
                         strchr(argv[0], '/') ? "no such file"
                                              : "not found in PATH; write its folder too, as in "
                                                "./driver or /usr/sbin/i2cdetect");
    if (!session->audience->admit(session, path))
        return false;
    if (!psim_find_companion(PANELSIM_PRELOAD, found, sizeof found) || !realpath(found, library))
        return psim_fail(&session->problem,
                         "cannot find " PANELSIM_PRELOAD "; build or install all of panelsim");
    const program_obstacle *obstacle = program_inspect(path);
    if (!obstacle)
        return run_in_folder(&run, library, path, argv);
    session->own_status = fail_with(&run, PSIM_EXIT_BAD_INPUT,
                                    "cannot intercept %s, which %s, so it was not started; %s",
                                    argv[0], obstacle->cause, obstacle->remedy);
    return true;
}
