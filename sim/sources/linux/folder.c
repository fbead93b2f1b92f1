#include "sim/sources/linux/folder.h"

#include "sim/sources/linux/pace.h"
#include "sim/sources/linux/stack_file.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

/* The loader splits LD_PRELOAD at the first two and expands the third; nothing escapes them. */
#define NOT_IN_PRELOAD " :$"

typedef struct {
    char text[FOLDER_NAME_SIZE];
} entry_name;

static entry_name entry(const run_folder *folder, const char *name) {
    entry_name path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder->path, name);
    return path;
}

static entry_name adapter_entry(const run_folder *folder) {
    char name[32];
    snprintf(name, sizeof name, LINK_I2C_CLASS "/i2c-%u", folder->i2c_bus);
    return entry(folder, name);
}

/* FOLDER_PATH_SIZE leaves room for the socket's name in a sockaddr_un. */
static bool make_under(run_folder *folder, const char *parent) {
    return parent && parent[0] == '/' && !strpbrk(parent, NOT_IN_PRELOAD) &&
           (size_t)snprintf(folder->path, sizeof folder->path, "%s/panelsim-XXXXXX", parent) <
               sizeof folder->path &&
           mkdtemp(folder->path);
}

static bool listen_in(run_folder *folder) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/" LINK_SOCKET, folder->path);
    folder->listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    return folder->listener >= 0 &&
           bind(folder->listener, (const struct sockaddr *)&address, sizeof address) == 0 &&
           listen(folder->listener, SOMAXCONN) == 0;
}

static bool share_clock(run_folder *folder) {
    const link_clock blank = {0};
    const int fd = open(entry(folder, LINK_CLOCK).text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (fd < 0)
        return false;
    void *memory = MAP_FAILED;
    if (write(fd, &blank, sizeof blank) == sizeof blank)
        memory = mmap(NULL, sizeof blank, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    close(fd);
    folder->clock = memory == MAP_FAILED ? NULL : memory;
    return folder->clock;
}

static bool link_library(run_folder *folder) {
    const char *target = folder->library;
    if (!strpbrk(target, NOT_IN_PRELOAD))
        return true;
    memcpy(folder->link, entry(folder, "preload.so").text, sizeof folder->link);
    folder->library = folder->link;
    return symlink(target, folder->link) == 0;
}

bool folder_make(run_folder *folder, const char *library, unsigned i2c_bus, psim_problem *problem) {
    *folder = (run_folder){.library = library, .i2c_bus = i2c_bus, .listener = -1};
    if (!make_under(folder, getenv("TMPDIR")) && !make_under(folder, "/tmp"))
        return psim_fail(problem,
                         "cannot make a folder in /tmp: %s; set TMPDIR to a short path without "
                         "spaces or colons",
                         strerror(errno));
    folder->token = folder->path + strlen(folder->path) - LINK_TOKEN_SIZE;
    if (listen_in(folder) && share_clock(folder) && link_library(folder) &&
        mkdir(entry(folder, LINK_I2C_CLASS).text, 0700) == 0 &&
        mkdir(adapter_entry(folder).text, 0700) == 0)
        return true;
    psim_fail(problem, "cannot set up %s: %s", folder->path, strerror(errno));
    folder_remove(folder, false);
    return false;
}

bool folder_put(const run_folder *folder, const char *name, const void *bytes, size_t size) {
    entry_name path = entry(folder, name);
    for (char *slash = path.text + strlen(folder->path); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path.text, 0700);
        *slash = '/';
    }
    const int fd = open(path.text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0660);
    if (fd < 0)
        return false;
    const bool written = write(fd, bytes, size) == (ssize_t)size;
    return close(fd) == 0 && written;
}

static int drop_one(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

void folder_drop(const run_folder *folder, const char *name) {
    enum { DEPTH = 4 };
    nftw(entry(folder, name).text, drop_one, DEPTH, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

void folder_remove(run_folder *folder, bool still_used) {
    if (folder->clock) {
        folder->clock->ended = pace_real_time();
        munmap(folder->clock, sizeof *folder->clock);
    }
    if (folder->listener >= 0)
        close(folder->listener);
    unlink(entry(folder, LINK_SOCKET).text);
    unlink(entry(folder, LINK_CLOCK).text);
    unlink(entry(folder, LINK_STACKS).text);
    folder_drop(folder, LINK_I2C_CLASS);
    folder_drop(folder, LINK_ROOT);
    if (folder->link[0] && !still_used)
        unlink(folder->link);
    rmdir(folder->path);
}
