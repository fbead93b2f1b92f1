#include "sim/support/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_ATTEMPTS = 100 };

struct psim_outfile {
    FILE *stream;
    bool borrowed;            /* standard output or standard error */
    char name[PATH_MAX];      /* as it was given */
    char target[PATH_MAX];    /* with links followed, so that they stay links */
    char temporary[PATH_MAX]; /* "" when written directly */
};

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static bool fits(int length) {
    if (length >= 0 && length < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

/* Unlike realpath(), this also follows a link to a file that does not exist yet. */
static bool follow_links(const char *path, char target[PATH_MAX]) {
    if (!fits(snprintf(target, PATH_MAX, "%s", path)))
        return false;
    for (int i = 0; i < MAX_LINKS; i++) {
        char link[PATH_MAX];
        const ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0)
            return true;
        const int folder = link[0] == '/' ? 0 : folder_length(target);
        if (!fits(folder + (int)length))
            return false;
        memcpy(target + folder, link, (size_t)length);
        target[folder + length] = '\0';
    }
    errno = ELOOP;
    return false;
}

static bool same_inode(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Replacing the file behind /dev/stdout would lose all else that is printed. */
static FILE *standard_stream(const struct stat *file) {
    struct stat opened;
    if (fstat(STDOUT_FILENO, &opened) == 0 && same_inode(file, &opened))
        return stdout;
    if (fstat(STDERR_FILENO, &opened) == 0 && same_inode(file, &opened))
        return stderr;
    return NULL;
}

/* Not mkstemp(): its mode is 0600, and the umask cannot be read without a race. */
static int create_temporary(psim_outfile *file) {
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        if (!fits(snprintf(file->temporary, PATH_MAX, "%.*s.panelsim-%ld-%p-%d",
                           folder_length(file->target), file->target, (long)getpid(), (void *)file,
                           attempt)))
            break;
        const int fd = open(file->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd >= 0)
            return fd;
        if (errno != EEXIST)
            break;
    }
    file->temporary[0] = '\0';
    return -1;
}

static FILE *open_beside(psim_outfile *file, const struct stat *earlier) {
    /* A rename would get past the permissions of a file that was made read-only. */
    if (!follow_links(file->name, file->target) ||
        (earlier && faccessat(AT_FDCWD, file->target, W_OK, AT_EACCESS) != 0))
        return NULL;
    const int fd = create_temporary(file);
    if (fd < 0)
        return NULL;
    if (earlier)
        (void)fchmod(fd, earlier->st_mode & 0777); /* not every file system has modes */
    FILE *stream = fdopen(fd, "wb");
    if (!stream)
        close(fd);
    return stream;
}

static FILE *open_stream(psim_outfile *file, const char *path) {
    if (!fits(snprintf(file->name, PATH_MAX, "%s", path)))
        return NULL;
    if (strcmp(path, "-") == 0) {
        file->borrowed = true;
        return stdout;
    }
    struct stat earlier;
    if (stat(path, &earlier) != 0)
        return errno == ENOENT && path[0] ? open_beside(file, NULL) : NULL;
    FILE *standard = standard_stream(&earlier);
    if (standard) {
        file->borrowed = true;
        return standard;
    }
    return S_ISREG(earlier.st_mode) ? open_beside(file, &earlier) : fopen(path, "wbe");
}

psim_outfile *psim_outfile_open(const char *path, psim_problem *problem) {
    psim_outfile *file = calloc(1, sizeof *file);
    if (file)
        file->stream = open_stream(file, path);
    if (file && file->stream)
        return file;
    psim_fail(problem, "%s: cannot write: %s%s", path, strerror(errno),
              errno == ENOENT ? "; create its folder first" : "");
    psim_outfile_discard(file);
    return NULL;
}

FILE *psim_outfile_stream(psim_outfile *file) {
    return file->stream;
}

bool psim_outfile_flush(psim_outfile *file, psim_problem *problem) {
    /* The errno of a write that failed is long gone, so one more write asks for it again. */
    if (ferror(file->stream))
        fputc('\n', file->stream);
    if (fflush(file->stream) != 0)
        return psim_fail(problem, "%s: cannot write: %s", file->name, strerror(errno));
    if (ferror(file->stream))
        return psim_fail(problem, "%s: cannot write it all; is the disk full?", file->name);
    return true;
}

bool psim_outfile_commit(psim_outfile *file, psim_problem *problem) {
    bool ok = psim_outfile_flush(file, problem);
    if (ok && !file->borrowed) {
        ok = fclose(file->stream) == 0 &&
             (!file->temporary[0] || rename(file->temporary, file->target) == 0);
        file->stream = NULL;
        if (ok)
            file->temporary[0] = '\0';
        else
            psim_fail(problem, "%s: cannot write: %s", file->name, strerror(errno));
    }
    psim_outfile_discard(file);
    return ok;
}

void psim_outfile_discard(psim_outfile *file) {
    if (!file)
        return;
    if (file->stream && !file->borrowed)
        fclose(file->stream);
    if (file->temporary[0])
        unlink(file->temporary);
    free(file);
}

/* Splits a path that need not exist into its folder and its last name, which stays in `text`. */
static const char *find_place(const char *path, char text[PATH_MAX], struct stat *folder) {
    if (!follow_links(path, text))
        return NULL;
    const int length = folder_length(text);
    char name[PATH_MAX + 1];
    snprintf(name, sizeof name, "%.*s.", length, text);
    return stat(name, folder) == 0 ? text + length : NULL;
}

bool psim_same_file(const char *a, const char *b) {
    if (strcmp(a, "-") == 0 || strcmp(b, "-") == 0)
        return false;
    struct stat of_a, of_b;
    const bool a_exists = stat(a, &of_a) == 0, b_exists = stat(b, &of_b) == 0;
    if (a_exists || b_exists)
        return a_exists && b_exists && S_ISREG(of_a.st_mode) && same_inode(&of_a, &of_b);
    char text_a[PATH_MAX], text_b[PATH_MAX];
    const char *name_a = find_place(a, text_a, &of_a), *name_b = find_place(b, text_b, &of_b);
    return name_a && name_b && same_inode(&of_a, &of_b) && strcmp(name_a, name_b) == 0;
}
