/* With --host, a few names in /sys and /proc lead into the run's folder. */
#include "sim/sources/linux/preload/preload.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct {
    const char *from, *to;
} moves[] = {{"/sys/class/gpio", LINK_GPIO_CLASS},
             {"/proc/device-tree", LINK_DEVICE_TREE},
             {"/sys/firmware/devicetree/base", LINK_DEVICE_TREE},
             {"/proc/cpuinfo", LINK_CPU_INFO}};

/* A shell's write to `export` does not wait for its answer, so this does. */
const char *moved_path(const char *path, char room[MOVED_PATH_SIZE]) {
    if (!this_run()->clock->has_files || is_null(path))
        return path;
    for (size_t i = 0; i < sizeof moves / sizeof *moves; i++) {
        const size_t length = strlen(moves[i].from);
        if (strncmp(path, moves[i].from, length) != 0 || (path[length] && path[length] != '/'))
            continue;
        link_sync();
        snprintf(room, MOVED_PATH_SIZE, "%s/%s%s", this_run()->folder, moves[i].to, path + length);
        return room;
    }
    return path;
}

EXPORT int chdir(const char *path) {
    return REAL(chdir)(MOVED(path));
}

static bool has_attribute_name(const char *path) {
    static const char *const names[] = {LINK_SYSFS_NAMES};
    const char *slash = strrchr(path, '/');
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(slash ? slash + 1 : path, names[i]) == 0)
            return true;
    return false;
}

/* The kernel resolves the name, so it may be relative or go through links. */
const node *sysfs_node_at(int folder, const char *path) {
    static _Thread_local node found __attribute__((tls_model("initial-exec")));
    if (!this_run()->clock->has_files || !has_attribute_name(path))
        return NULL;
    link_sync();
    const int fd = REAL(openat)(folder, MOVED(path), O_PATH | O_CLOEXEC);
    if (fd < 0)
        return NULL;
    char name[MOVED_PATH_SIZE];
    char target[PATH_MAX] = "";
    snprintf(name, sizeof name, "/proc/self/fd/%d", fd);
    const bool resolved = REAL(readlinkat)(AT_FDCWD, name, target, sizeof target - 1) > 0;
    close(fd);
    snprintf(name, sizeof name, "%s/" LINK_GPIO_CLASS "/", this_run()->token);
    const char *inside = resolved ? strstr(target, name) : NULL;
    if (!inside)
        return NULL;
    found = (node){.kind = LINK_SYSFS};
    snprintf(found.text, sizeof found.text, "%s", inside + strlen(name));
    return &found;
}
