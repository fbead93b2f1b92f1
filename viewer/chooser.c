/* Choosing a file by typing its path, or by clicking through the folders. */
#include "viewer/app.h"

#include "sim/support/words.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Where the question's last part begins. */
static int name_offset(const app *a) {
    const char *slash = strrchr(a->question, '/');
    return slash ? (int)(slash + 1 - a->question) : 0;
}

static void offer(app *a, const char *name) {
    const int offset = name_offset(a);
    const char *typed = a->question + offset;
    const bool is_hidden = name[0] == '.' && typed[0] != '.' && strcmp(name, "..") != 0;
    if (is_hidden || strcmp(name, ".") == 0 || strncmp(name, typed, strlen(typed)) != 0)
        return;
    char path[PATH_MAX], choice[NAME_MAX + 2];
    snprintf(path, sizeof path, "%.*s%s", offset, a->question, name);
    snprintf(choice, sizeof choice, "%s%s", name, is_folder(path) ? "/" : "");
    psim_strings_add(&a->choices, choice);
}

bool looks_like_a_source(const char *name) {
    static const char *const globs[] = {"*.vec", "*.vcd", "*.sr", "*.csv",
                                        "*.dsl", "*.sal", "*.gz"};
    for (size_t i = 0; i < PSIM_COUNT(globs); i++)
        if (psim_glob_match(globs[i], name))
            return true;
    return false;
}

/* Folders, then sources, then the rest. */
static int rank(const char *name) {
    return strchr(name, '/') ? 0 : looks_like_a_source(name) ? 1 : 2;
}

static int compare_choices(const void *one, const void *other) {
    const char *a = *(char *const *)one, *b = *(char *const *)other;
    return rank(a) != rank(b) ? rank(a) - rank(b) : strcmp(a, b);
}

/* As a shell would; and a "~/" or "//" starts afresh, whatever folder the question began with. */
static void expand_question(app *a) {
    const char *home = getenv("HOME"), *root = strstr(a->question, "//");
    const char *tilde = psim_after(a->question, "~/") ? a->question : strstr(a->question, "/~/");
    char path[QUESTION_SIZE];
    if (tilde && home)
        snprintf(path, sizeof path, "%s%s", strcmp(home, "/") == 0 ? "" : home,
                 strchr(tilde, '~') + 1);
    else
        snprintf(path, sizeof path, "%s", root ? root + 1 : a->question);
    memcpy(a->question, path, sizeof path);
}

void app_list_files(app *a) {
    expand_question(a);
    a->choice = -1;
    psim_strings_free(&a->choices);
    a->choices = (psim_strings){0};
    a->first_row[LIST_OVERLAY] = 0;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", name_offset(a), a->question);
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, NULL);
    for (int i = 0; i < count; i++) {
        offer(a, entries[i]->d_name);
        free(entries[i]);
    }
    free((void *)entries);
    if (a->choices.count)
        qsort((void *)a->choices.items, a->choices.count, sizeof *a->choices.items,
              compare_choices);
}

static void set_name(app *a, const char *name, size_t length) {
    const size_t offset = (size_t)name_offset(a);
    snprintf(a->question + offset, sizeof a->question - offset, "%.*s", (int)length, name);
}

void app_complete_path(app *a) {
    if (a->choices.count == 0)
        return;
    const char *first = a->choices.items[a->choice >= 0 ? a->choice : 0];
    size_t shared = strlen(first);
    for (size_t i = 1; i < a->choices.count && a->choice < 0; i++)
        while (strncmp(first, a->choices.items[i], shared) != 0)
            shared--;
    set_name(a, first, shared);
}

void app_open_path(app *a, const char *path) {
    if (is_folder(path)) {
        char folder[QUESTION_SIZE];
        snprintf(folder, sizeof folder, "%.1000s%s", path,
                 path[strlen(path) - 1] == '/' ? "" : "/");
        memcpy(a->question, folder, sizeof folder);
        a->overlay = OPEN_OVERLAY;
        app_list_files(a);
    } else if (*path) {
        a->overlay = NO_OVERLAY;
        if (is_stream(path)) {
            app_notify(a, true, "%s is no plain file; name a pipe on the command line", path);
            return;
        }
        a->first_look = NULL;
        a->is_tracing = false;
        app_load(a, path);
    }
}

void open_choice(app *a, int64_t argument) {
    set_name(a, a->choices.items[argument], strlen(a->choices.items[argument]));
    app_open_path(a, a->question);
}
