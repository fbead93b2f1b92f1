/* Keeps child programs on the board, even with a cleared environment, and reports those that
 * cannot be. This often runs in a vfork child, so it uses only the stack. */
#include "sim/sources/linux/preload/preload.h"

#include "sim/sources/linux/environment.h"
#include "sim/sources/linux/program.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const node *real_device(void) {
    const node *nodes = this_run()->nodes;
    for (size_t i = 0; i < NODE_COUNT; i++)
        if (nodes[i].device && node_is_real(&nodes[i]))
            return &nodes[i];
    return NULL;
}

/* It is linked statically, and Python's ctypes runs it to find a library. */
static bool is_ldconfig(const char *path) {
    return strcmp(path, "/sbin/ldconfig") == 0 || strcmp(path, "/usr/sbin/ldconfig") == 0;
}

/* Such a program is often harmless, so it is stopped only where it could reach hardware. */
static bool may_run(const char *path) {
    const program_obstacle *obstacle = this_run()->active ? program_inspect(path) : NULL;
    if (!obstacle)
        return true;
    const node *exposed = real_device();
    if (!exposed && is_ldconfig(path))
        return true;
    char text[512];
    if (exposed)
        snprintf(text, sizeof text,
                 "%.200s %s and cannot be intercepted; it was not started, because it could "
                 "reach the real %s",
                 path, obstacle->cause, exposed->path);
    else
        snprintf(text, sizeof text,
                 "%.200s %s and cannot be intercepted; it sees neither the virtual devices "
                 "nor simulated time; %s",
                 path, obstacle->cause, obstacle->remedy);
    link_request((link_call){.operation = LINK_ESCAPE, .address = (uintptr_t)text}, strlen(text));
    return !exposed;
}

static bool may_run_from_path(const char *name) {
    char path[PATH_MAX];
    return !program_find(name, path) || may_run(path);
}

/* valgrind's tools are static, but each runs a program in its own process, and that one loads the
 * library. Returns its name, or NULL if this is no such tool. */
static const char *guest_of_valgrind(const char *path, char *const argv[], char *const envp[]) {
    const char *ending = strrchr(path, '-');
    bool launched = false;
    for (; ending && strcmp(ending, "-linux") == 0 && envp && *envp; envp++)
        launched |= strncmp(*envp, "VALGRIND_LAUNCHER=", strlen("VALGRIND_LAUNCHER=")) == 0;
    if (!launched || is_null((const void *)argv) || !*argv)
        return NULL;
    for (argv++; *argv; argv++)
        if (**argv != '-')
            return *argv;
    return "";
}

static bool may_run_at(int folder, const char *name) {
    char path[PATH_MAX];
    if (folder == AT_FDCWD || name[0] == '/')
        return may_run(name);
    snprintf(path, sizeof path, "/proc/self/fd/%d%s%s", folder, *name ? "/" : "", name);
    return may_run(path);
}

/* Every way of starting a program comes by here. */
static environment_needs announce_program(void) {
    threads_stir();
    return (environment_needs){.library = this_run()->library, .board = this_run()->board};
}

/* Declares `extended`, which is `given` with what the board needs. */
#define EXTEND(given)                                    \
    const environment_needs wanted = announce_program(); \
    char *room[environment_room(given, &wanted)];        \
    char *const *extended = this_run()->active ? environment_extend(given, &wanted, room) : (given)

EXPORT int execve(const char *path, char *const argv[], char *const envp[]) {
    EXTEND(envp);
    const char *guest = guest_of_valgrind(path, argv, envp);
    const bool allowed = guest ? may_run_from_path(guest) : may_run(path);
    return allowed ? REAL(execve)(path, argv, extended) : fail(EACCES);
}

EXPORT int execvpe(const char *name, char *const argv[], char *const envp[]) {
    EXTEND(envp);
    return may_run_from_path(name) ? REAL(execvpe)(name, argv, extended) : fail(EACCES);
}

EXPORT int fexecve(int fd, char *const argv[], char *const envp[]) {
    EXTEND(envp);
    return may_run_at(fd, "") ? REAL(fexecve)(fd, argv, extended) : fail(EACCES);
}

EXPORT int execveat(int folder, const char *path, char *const argv[], char *const envp[],
                    int flags) {
    EXTEND(envp);
    return may_run_at(folder, path) ? REAL(execveat)(folder, path, argv, extended, flags)
                                    : fail(EACCES);
}

EXPORT int execv(const char *path, char *const argv[]) {
    return execve(path, argv, environ);
}

EXPORT int execvp(const char *name, char *const argv[]) {
    return execvpe(name, argv, environ);
}

typedef int exec_function(const char *path, char *const argv[], char *const envp[]);

static int exec_list(exec_function *exec, const char *path, const char *first, va_list rest,
                     bool has_environment) {
    va_list counting;
    size_t count = 0;
    va_copy(counting, rest);
    for (const char *next = first; next; next = va_arg(counting, const char *))
        count++;
    va_end(counting);
    char *argv[count + 1];
    argv[0] = (char *)first;
    for (size_t i = 1; i <= count; i++)
        argv[i] = va_arg(rest, char *);
    return exec(path, argv, has_environment ? va_arg(rest, char **) : environ);
}

#define EXEC_LIST(name, exec, has_environment)                                  \
    EXPORT int name(const char *path, const char *first, ...) {                 \
        va_list rest;                                                           \
        va_start(rest, first);                                                  \
        const int result = exec_list(exec, path, first, rest, has_environment); \
        va_end(rest);                                                           \
        return result;                                                          \
    }
EXEC_LIST(execl, execve, false)
EXEC_LIST(execle, execve, true)
EXEC_LIST(execlp, execvpe, false)

#define SPAWN(name, allowed)                                                                       \
    EXPORT int name(pid_t *child, const char *path, const posix_spawn_file_actions_t *actions,     \
                    const posix_spawnattr_t *attributes, char *const argv[], char *const envp[]) { \
        EXTEND(envp);                                                                              \
        return allowed(path) ? REAL(name)(child, path, actions, attributes, argv, extended)        \
                             : EACCES;                                                             \
    }
SPAWN(posix_spawn, may_run)
SPAWN(posix_spawnp, may_run_from_path)

/* system() and popen() start their shell inside libc, with the process's own environment. */
static void restore_environment(void) {
    EXTEND(environ);
    for (char *const *entry = extended; this_run()->active && *entry; entry++) {
        if (*entry < (char *)room || *entry >= (char *)room + sizeof room)
            continue;
        char *value = strchr(*entry, '=');
        *value++ = '\0';
        const char *old = getenv(*entry);
        if (!old || strcmp(old, value) != 0)
            setenv(*entry, value, true);
    }
}

EXPORT int system(const char *command) {
    restore_environment();
    return REAL(system)(command);
}

EXPORT FILE *popen(const char *command, const char *mode) {
    restore_environment();
    return REAL(popen)(command, mode);
}
