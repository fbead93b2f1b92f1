#include "sim/outputs/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *aside_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && folder[0] ? folder : "/tmp";
}

static int open_aside(void) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/panelsim-XXXXXX", aside_folder());
    const int fd = mkstemp(path);
    if (fd >= 0) {
        unlink(path);
        fcntl(fd, F_SETFD, FD_CLOEXEC);
    }
    return fd;
}

/* Others may write to the standard streams meanwhile. */
static bool is_ours_alone(FILE *stream) {
    const int fd = fileno(stream);
    struct stat file;
    return stream != stdout && stream != stderr && fflush(stream) == 0 && fstat(fd, &file) == 0 &&
           S_ISREG(file.st_mode) && file.st_size == 0 &&
           (fcntl(fd, F_GETFL) & (O_ACCMODE | O_APPEND)) == O_RDWR;
}

void psim_spool_begin(psim_spool *spool, size_t likely_head_size) {
    if (is_ours_alone(spool->stream) &&
        fseeko(spool->stream, (off_t)likely_head_size, SEEK_SET) == 0) {
        spool->state = PSIM_SPOOL_IN_PLACE;
        spool->room = (off_t)likely_head_size;
        return;
    }
    spool->state = PSIM_SPOOL_ASIDE;
    spool->aside = open_aside();
    spool->failure = spool->aside < 0 ? errno : 0;
}

void psim_spool_add(psim_spool *spool, const char *bytes, size_t size) {
    spool->size += (off_t)size;
    if (spool->state == PSIM_SPOOL_IN_PLACE) {
        fwrite(bytes, 1, size, spool->stream);
        return;
    }
    for (size_t done = 0; done < size && !spool->failure;) {
        const ssize_t written = write(spool->aside, bytes + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            spool->failure = errno;
    }
}

static bool is_sound(const psim_spool *spool) {
    return !spool->failure && !ferror(spool->stream);
}

static void seek(psim_spool *spool, off_t offset) {
    if (is_sound(spool) && fseeko(spool->stream, offset, SEEK_SET) != 0 && !ferror(spool->stream))
        spool->failure = errno;
}

/* From a file to where the stream stands. */
static void copy(psim_spool *spool, int from, off_t offset, char *buffer, size_t size) {
    const ssize_t got = is_sound(spool) ? pread(from, buffer, size, offset) : 0;
    if (is_sound(spool) && got != (ssize_t)size)
        spool->failure = got < 0 ? errno : EIO;
    if (is_sound(spool))
        fwrite(buffer, 1, size, spool->stream);
}

/* Block by block, starting at the end towards which the body moves. */
static void move_body(psim_spool *spool, off_t to, char *buffer, off_t block) {
    const int fd = fileno(spool->stream);
    for (off_t done = 0; done < spool->size && is_sound(spool); done += block) {
        const off_t size = spool->size - done < block ? spool->size - done : block;
        const off_t at = to > spool->room ? spool->size - done - size : done;
        seek(spool, to + at);
        copy(spool, fd, spool->room + at, buffer, (size_t)size);
    }
    if (fflush(spool->stream) == 0 && is_sound(spool) && ftruncate(fd, to + spool->size) != 0)
        spool->failure = errno;
}

static void finish_in_place(psim_spool *spool, const char *head, size_t head_size, char *buffer,
                            size_t capacity) {
    if (fflush(spool->stream) == 0 && (off_t)head_size != spool->room)
        move_body(spool, (off_t)head_size, buffer, (off_t)capacity);
    seek(spool, 0);
    if (is_sound(spool))
        fwrite(head, 1, head_size, spool->stream);
    seek(spool, (off_t)head_size + spool->size);
}

static void finish_aside(psim_spool *spool, const char *head, size_t head_size, char *buffer,
                         size_t capacity) {
    if (is_sound(spool))
        fwrite(head, 1, head_size, spool->stream);
    for (off_t done = 0; done < spool->size && is_sound(spool); done += (off_t)capacity) {
        const off_t left = spool->size - done;
        copy(spool, spool->aside, done, buffer, left < (off_t)capacity ? (size_t)left : capacity);
    }
}

bool psim_spool_finish(psim_spool *spool, const char *head, size_t head_size, char *last,
                       size_t last_size, size_t capacity, psim_problem *problem) {
    const bool aside = spool->state == PSIM_SPOOL_ASIDE;
    if (head && spool->state == PSIM_SPOOL_EMPTY) {
        fwrite(head, 1, head_size, spool->stream);
        fwrite(last, 1, last_size, spool->stream);
    } else if (head) {
        psim_spool_add(spool, last, last_size);
        (aside ? finish_aside : finish_in_place)(spool, head, head_size, last, capacity);
    }
    if (aside && spool->aside >= 0)
        close(spool->aside);
    if (!head)
        return psim_fail(problem, "out of memory for the VCD");
    if (spool->failure && aside)
        return psim_fail(problem,
                         "cannot keep the VCD's changes in %s: %s; TMPDIR names the folder",
                         aside_folder(), strerror(spool->failure));
    return !spool->failure ||
           psim_fail(problem, "cannot complete the VCD: %s", strerror(spool->failure));
}
