/* Every way in which libc opens a name. */
#include "sim/sources/linux/preload/preload.h"
#include "sim/sources/linux/preload/stacks.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static int open_named(link_kind kind, const char *name, int flags) {
    const link_call call = {.operation = LINK_OPEN,
                            .command = kind,
                            .address = (uintptr_t)name,
                            .size = (uint64_t)(flags & O_ACCMODE),
                            .stack = stack_id()};
    const int fd = (int)link_request(call, name ? strlen(name) : 0);
    if (fd >= 0 && !(flags & O_CLOEXEC))
        fcntl(fd, F_SETFD, 0);
    if (fd >= 0 && (flags & O_NONBLOCK))
        fcntl(fd, F_SETFL, O_NONBLOCK);
    return fd;
}

int file_open(link_kind kind, int flags) {
    return open_named(kind, NULL, flags);
}

static const node *node_to_open(int folder, const char *path, bool follow_links) {
    const node *item = node_at(folder, path, follow_links);
    return item || is_null(path) ? item : sysfs_node_at(folder, path);
}

static int open_text(const node *item, int flags) {
    if ((flags & O_ACCMODE) != O_RDONLY)
        return fail(EACCES);
    const int fd = memfd_create("panelsim", flags & O_CLOEXEC ? MFD_CLOEXEC : 0);
    if (fd >= 0 && pwrite(fd, item->text, strlen(item->text), 0) < 0) {
        close(fd);
        return fail(EIO);
    }
    return fd;
}

int node_open(const node *item, int flags) {
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return fail(EEXIST);
    if (item->kind == LINK_SYSFS)
        return open_named(LINK_SYSFS, item->text, flags);
    if (!S_ISCHR(item->mode) && !S_ISREG(item->mode))
        return REAL(open)(item->path, flags & ~O_CREAT);
    if (flags & O_DIRECTORY)
        return fail(ENOTDIR);
    return S_ISCHR(item->mode) ? file_open(item->kind, flags) : open_text(item, flags);
}

/* ---- Descriptors ---- */

static int open_at(int folder, const char *path, int flags, mode_t mode) {
    const node *item = node_to_open(folder, path, !(flags & O_NOFOLLOW));
    if (item)
        return node_open(item, flags);
    path = MOVED(path);
    const int fd = REAL(openat)(folder, path_to_open(folder, path, flags), flags, mode);
    other_name_used(path, fd < 0);
    return fd;
}

static mode_t mode_argument(int flags, va_list more) {
    return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(more, mode_t) : 0;
}

#define OPEN(name, folder, extra_flags, ...)                       \
    EXPORT int name(__VA_ARGS__, int flags, ...) {                 \
        va_list more;                                              \
        va_start(more, flags);                                     \
        const mode_t mode = mode_argument(flags, more);            \
        va_end(more);                                              \
        return open_at(folder, path, flags | (extra_flags), mode); \
    }
OPEN(open, AT_FDCWD, 0, const char *path)
OPEN(open64, AT_FDCWD, O_LARGEFILE, const char *path)
OPEN(__open, AT_FDCWD, 0, const char *path)
OPEN(__open64, AT_FDCWD, O_LARGEFILE, const char *path)
OPEN(openat, folder, 0, int folder, const char *path)
OPEN(openat64, folder, O_LARGEFILE, int folder, const char *path)

/* What _FORTIFY_SOURCE makes of a call without a mode. */
#define FORTIFIED_OPEN(name, folder, extra_flags, ...)          \
    EXPORT int name(__VA_ARGS__, int flags) {                   \
        return open_at(folder, path, flags | (extra_flags), 0); \
    }
FORTIFIED_OPEN(__open_2, AT_FDCWD, 0, const char *path)
FORTIFIED_OPEN(__open64_2, AT_FDCWD, O_LARGEFILE, const char *path)
FORTIFIED_OPEN(__openat_2, folder, 0, int folder, const char *path)
FORTIFIED_OPEN(__openat64_2, folder, O_LARGEFILE, int folder, const char *path)

EXPORT int creat(const char *path, mode_t mode) {
    return open_at(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

EXPORT int creat64(const char *path, mode_t mode) {
    return open_at(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC | O_LARGEFILE, mode);
}

/* libc would open the name in the child, out of sight. Our copy stays open in the parent. */
EXPORT int posix_spawn_file_actions_addopen(posix_spawn_file_actions_t *actions, int fd,
                                            const char *path, int flags, mode_t mode) {
    const node *item = node_to_open(AT_FDCWD, path, !(flags & O_NOFOLLOW));
    if (!item)
        return REAL(posix_spawn_file_actions_addopen)(
            actions, fd, path_to_open(AT_FDCWD, path, flags), flags, mode);
    const int opened = node_open(item, flags | O_CLOEXEC);
    return opened < 0 ? errno : posix_spawn_file_actions_adddup2(actions, opened, fd);
}

/* ---- Streams: libc's own would read and write without passing through this library ---- */

static ssize_t stream_read(void *cookie, char *bytes, size_t size) {
    return read((int)(intptr_t)cookie, bytes, size);
}

static ssize_t stream_write(void *cookie, const char *bytes, size_t size) {
    const ssize_t written = write((int)(intptr_t)cookie, bytes, size);
    return written < 0 ? 0 : written;
}

static int stream_seek(void *cookie, off64_t *offset, int whence) {
    *offset = lseek64((int)(intptr_t)cookie, *offset, whence);
    return *offset < 0 ? -1 : 0;
}

static int stream_close(void *cookie) {
    return close((int)(intptr_t)cookie);
}

EXPORT FILE *fdopen(int fd, const char *mode) {
    link_file file;
    if (!file_of(fd, &file))
        return REAL(fdopen)(fd, mode);
    const cookie_io_functions_t functions = {stream_read, stream_write, stream_seek, stream_close};
    FILE *stream = fopencookie(as_pointer((uint64_t)fd), mode, functions);
    if (stream)
        stream->_fileno = fd; /* for ioctl(fileno(stream), ...) */
    return stream;
}

static int stream_flags(const char *mode) {
    const int one_way = mode[0] == 'r' ? O_RDONLY : O_WRONLY;
    return (strchr(mode, '+') ? O_RDWR : one_way) | (strchr(mode, 'e') ? O_CLOEXEC : 0) |
           (strchr(mode, 'x') ? O_CREAT | O_EXCL : 0);
}

static FILE *open_stream(const node *item, const char *mode) {
    const int fd = node_open(item, stream_flags(mode));
    FILE *stream = fd < 0 ? NULL : fdopen(fd, mode);
    if (fd >= 0 && !stream)
        close(fd);
    return stream;
}

/* The stream has to stay the same object, so it keeps libc's reads and writes. */
static FILE *reopen_stream(const node *item, const char *mode, FILE *stream) {
    const int flags = stream_flags(mode);
    const int fd = node_open(item, flags | O_CLOEXEC);
    if (fd < 0)
        return NULL;
    stream = REAL(freopen)("/dev/null", mode, stream);
    if (stream)
        dup3(fd, fileno(stream), flags & O_CLOEXEC);
    close(fd);
    return stream;
}

static const char *stream_path(const char *path, const char *mode) {
    return path_to_open(AT_FDCWD, path, mode[0] == 'r' ? 0 : O_CREAT);
}

static FILE *other_stream(const char *path, FILE *stream) {
    other_name_used(path, !stream);
    return stream;
}

#define FOPEN(name, reopen_name)                                                                   \
    EXPORT FILE *name(const char *path, const char *mode) {                                        \
        const node *item = node_to_open(AT_FDCWD, path, true);                                     \
        path = MOVED(path);                                                                        \
        return item ? open_stream(item, mode)                                                      \
                    : other_stream(path, REAL(name)(stream_path(path, mode), mode));               \
    }                                                                                              \
    EXPORT FILE *reopen_name(const char *path, const char *mode, FILE *stream) {                   \
        const node *item = node_to_open(AT_FDCWD, path, true);                                     \
        path = MOVED(path);                                                                        \
        return item                                                                                \
                   ? reopen_stream(item, mode, stream)                                             \
                   : other_stream(path, REAL(reopen_name)(stream_path(path, mode), mode, stream)); \
    }
FOPEN(fopen, freopen)
FOPEN(fopen64, freopen64)
