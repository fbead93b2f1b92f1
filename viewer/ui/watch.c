#include "viewer/ui/watch.h"

#include "sim/support/interrupt.h"

#include <SDL.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

enum { QUIET_MS = 100 }; /* editors save in several steps */

/* Editors also replace a file instead of writing to it, so it is the folder that is watched. */
typedef struct {
    int folder;
    char name[NAME_MAX + 1];
} watched_file;

struct watcher {
    pthread_t thread;
    int inotify, stop[2];
    pthread_mutex_t lock; /* for the files */
    PSIM_LIST(watched_file) files;
};

static void mask_signals(int how) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(how, &signals, NULL);
}

void watch_take_signals(void) {
    mask_signals(SIG_BLOCK);
}

static bool is_watched(watcher *watch, int folder, const char *name) {
    bool found = false;
    pthread_mutex_lock(&watch->lock);
    for (size_t i = 0; i < watch->files.count; i++)
        found |=
            watch->files.items[i].folder == folder && strcmp(watch->files.items[i].name, name) == 0;
    pthread_mutex_unlock(&watch->lock);
    return found;
}

static bool read_changes(watcher *watch) {
    alignas(struct inotify_event) char buffer[4096];
    const ssize_t size = read(watch->inotify, buffer, sizeof buffer);
    bool changed = false;
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const void *)(buffer + at);
        const bool unwritten = (event->mask & (IN_CREATE | IN_ISDIR)) == IN_CREATE;
        changed |= event->len && !unwritten && is_watched(watch, event->wd, event->name);
        at += (ssize_t)(sizeof *event + event->len);
    }
    return changed;
}

static void *keep_watch(void *context) {
    watcher *watch = context;
    struct pollfd sources[] = {{watch->stop[0], POLLIN}, {watch->inotify, POLLIN}};
    mask_signals(SIG_UNBLOCK);
    for (bool changed = false; !psim_interrupted();) {
        const int ready = poll(sources, PSIM_COUNT(sources), changed ? QUIET_MS : -1);
        if (ready > 0 && sources[0].revents)
            return NULL;
        if (ready > 0) {
            changed |= read_changes(watch);
        } else if (ready == 0) {
            SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
            changed = false;
        }
    }
    SDL_PushEvent(&(SDL_Event){.type = SDL_QUIT});
    return NULL;
}

static void release(watcher *watch) {
    if (watch->inotify >= 0)
        close(watch->inotify);
    close(watch->stop[0]);
    pthread_mutex_destroy(&watch->lock);
    free(watch->files.items);
    free(watch);
}

watcher *watch_start(void) {
    watcher *watch = calloc(1, sizeof *watch);
    if (!watch || pipe(watch->stop) != 0) {
        free(watch);
        return NULL;
    }
    for (size_t i = 0; i < PSIM_COUNT(watch->stop);
         i++) /* a program that we run must not hold it */
        fcntl(watch->stop[i], F_SETFD, FD_CLOEXEC);
    watch->inotify = inotify_init1(IN_CLOEXEC);
    pthread_mutex_init(&watch->lock, NULL);
    if (pthread_create(&watch->thread, NULL, keep_watch, watch) == 0)
        return watch;
    close(watch->stop[1]);
    release(watch);
    return NULL;
}

/* If the file's folder is missing too, it is that which has to appear. */
static watched_file watch_folder(const watcher *watch, const char *path) {
    char rest[PATH_MAX], folder[PATH_MAX];
    snprintf(rest, sizeof rest, "%s", path);
    for (;;) {
        const char *name = base_name(rest);
        snprintf(folder, sizeof folder, "%.*s.", (int)(name - rest), rest);
        watched_file file = {
            inotify_add_watch(watch->inotify, folder, IN_CLOSE_WRITE | IN_MOVED_TO | IN_CREATE)};
        snprintf(file.name, sizeof file.name, "%.*s", NAME_MAX, name);
        if (file.folder >= 0 || errno != ENOENT || name == rest)
            return file;
        rest[name - rest - 1] = '\0';
    }
}

static bool watch_file(watcher *watch, const char *path) {
    const watched_file file = watch_folder(watch, path);
    if (file.folder < 0 || is_watched(watch, file.folder, file.name))
        return file.folder >= 0;
    pthread_mutex_lock(&watch->lock);
    watched_file *added = PSIM_PUSH(watch->files);
    if (added)
        *added = file;
    pthread_mutex_unlock(&watch->lock);
    return added != NULL;
}

bool watch_files(watcher *watch, const psim_strings *paths) {
    pthread_mutex_lock(&watch->lock);
    watch->files.count = 0;
    pthread_mutex_unlock(&watch->lock);
    bool ok = true;
    for (size_t i = 0; i < paths->count; i++) {
        char target[PATH_MAX];
        const char *path = paths->items[i];
        ok &= watch_file(watch, path);
        if (realpath(path, target)) /* it may be a link */
            ok &= watch_file(watch, target);
    }
    return ok;
}

void watch_stop(watcher *watch) {
    close(watch->stop[1]);
    pthread_join(watch->thread, NULL);
    release(watch);
}
