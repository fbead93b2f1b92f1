/* Tells whether a path, however it is spelt, leads to one of the run's nodes. */
#include "sim/sources/linux/preload/preload.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 }; /* as in path_resolution(7) */

/* The first `length` bytes of a path. */
typedef struct {
    const char *text;
    size_t length;
} span;

/* Takes the last component off `path`, and returns it. */
static span take_last(span *path) {
    size_t start = path->length;
    while (start > 0 && path->text[start - 1] != '/')
        start--;
    const span last = {path->text + start, path->length - start};
    while (start > 1 && path->text[start - 1] == '/')
        start--;
    path->length = start;
    return last;
}

static bool same_text(span a, span b) {
    return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

static bool status_of(int folder, span path, struct stat64 *status) {
    char text[path.length + 1];
    memcpy(text, path.text, path.length);
    text[path.length] = '\0';
    return REAL(fstatat64)(folder, text, status, AT_EMPTY_PATH) == 0;
}

static bool same_file(const struct stat64 *a, const struct stat64 *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Compares names from the end, until it comes to a folder of the node's that really exists. */
static bool leads_to(int folder, span path, const node *item) {
    span wanted = {item->path, strlen(item->path)};
    while (wanted.length > 1 && same_text(take_last(&path), take_last(&wanted))) {
        struct stat64 ours;
        struct stat64 theirs;
        if (status_of(AT_FDCWD, wanted, &ours))
            return status_of(folder, path, &theirs) && same_file(&ours, &theirs);
    }
    return false;
}

static const node *node_named(int folder, const char *path) {
    const span whole = {path, strlen(path)};
    const node *nodes = this_run()->nodes;
    for (size_t i = 0; i < NODE_COUNT; i++)
        if (leads_to(folder, whole, &nodes[i]))
            return &nodes[i];
    return NULL;
}

/* Replaces `path` by where it points. False if it is no link. */
static bool follow(int folder, char path[PATH_MAX]) {
    char target[PATH_MAX];
    const ssize_t length = REAL(readlinkat)(folder, path, target, sizeof target);
    if (length <= 0)
        return false;
    const char *slash = strrchr(path, '/');
    const size_t kept = slash && target[0] != '/' ? (size_t)(slash - path) + 1 : 0;
    if (kept + (size_t)length >= PATH_MAX)
        return false;
    memcpy(path + kept, target, (size_t)length);
    path[kept + (size_t)length] = '\0';
    return true;
}

/* A link such as /dev/display -> spidev0.0 must not be a way to the real device. */
static const node *node_behind_links(int folder, const char *link) {
    char path[PATH_MAX];
    memcpy(path, link, strlen(link) + 1);
    const node *item = NULL;
    for (int links = 0; !item && links < MAX_LINKS && follow(folder, path); links++)
        item = node_named(folder, path);
    return item;
}

const node *node_at(int folder, const char *path, bool follow_links) {
    if (!this_run()->active || is_null(path) || strnlen(path, PATH_MAX) == PATH_MAX)
        return NULL;
    const int saved = errno;
    char first;
    const node *item = node_named(folder, path);
    if (!item && follow_links && REAL(readlinkat)(folder, path, &first, 1) > 0)
        item = node_behind_links(folder, path);
    errno = saved;
    return item;
}

static bool is_dev(int folder, span path) {
    static const char dev[] = "/dev";
    struct stat64 ours;
    struct stat64 theirs;
    return status_of(AT_FDCWD, (span){dev, sizeof dev - 1}, &ours) &&
           status_of(folder, path, &theirs) && same_file(&ours, &theirs);
}

static bool leads_into_dev(int folder, const char *given) {
    char path[PATH_MAX];
    memcpy(path, given, strlen(given) + 1);
    for (int links = 0; links < MAX_LINKS && follow(folder, path); links++)
        continue;
    span parent = {path, strlen(path)};
    take_last(&parent);
    return is_dev(folder, parent) || other_is_hardware(path);
}

const char *path_to_open(int folder, const char *path, int flags) {
    if (!(flags & O_CREAT) || !this_run()->active || is_null(path))
        return path;
    const int saved = errno;
    struct stat64 status;
    const bool missing = REAL(fstatat64)(folder, path, &status, 0) != 0 && errno == ENOENT;
    const bool refused = missing && leads_into_dev(folder, path);
    errno = saved;
    return refused ? "" : path;
}

bool node_is_real(const node *item) {
    const int saved = errno;
    struct stat64 status;
    const bool real = REAL(fstatat64)(AT_FDCWD, item->path, &status, AT_SYMLINK_NOFOLLOW) == 0;
    errno = saved;
    return real;
}

bool node_is_in(const node *item, int folder) {
    const int saved = errno;
    span parent = {item->path, strlen(item->path)};
    take_last(&parent);
    struct stat64 ours;
    struct stat64 theirs;
    const bool inside = status_of(AT_FDCWD, parent, &ours) &&
                        status_of(folder, (span){"", 0}, &theirs) && same_file(&ours, &theirs);
    errno = saved;
    return inside;
}
