#include "sim/sources/linux/tree.h"

#include "sim/support/list.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

typedef PSIM_LIST(pid_t) pid_list;

static void append(pid_list *list, pid_t id) {
    pid_t *place = PSIM_PUSH(*list);
    if (place)
        *place = id;
}

static int open_about(pid_t process, pid_t thread, const char *what) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task/%d/%s", process, thread, what);
    return open(path, O_RDONLY | O_CLOEXEC);
}

/* Each number in the file ends with a space. */
static void append_children(pid_list *list, pid_t process, pid_t thread) {
    const int fd = open_about(process, thread, "children");
    if (fd < 0)
        return;
    char text[4096];
    pid_t id = 0;
    for (ssize_t size; (size = read(fd, text, sizeof text)) > 0;) {
        for (ssize_t i = 0; i < size; i++) {
            if (text[i] == ' ')
                append(list, id);
            id = text[i] == ' ' ? 0 : 10 * id + (text[i] - '0');
        }
    }
    close(fd);
}

void tree_init(process_tree *tree) {
    prctl(PR_SET_CHILD_SUBREAPER, 1L, 0L, 0L, 0L);
    pid_list children = {0};
    append_children(&children, getpid(), getpid());
    *tree = (process_tree){0};
    for (size_t i = 0; i < children.count && i < TREE_MAX_STRANGERS; i++)
        tree->strangers[tree->stranger_count++] = children.items[i];
    free(children.items);
}

static pid_list roots(const process_tree *tree) {
    pid_list list = {0};
    append_children(&list, getpid(), getpid());
    size_t kept = 0;
    for (size_t i = 0; i < list.count; i++) {
        bool known = list.items[i] == tree->program;
        for (size_t j = 0; j < tree->stranger_count; j++)
            known = known || list.items[i] == tree->strangers[j];
        if (!known)
            list.items[kept++] = list.items[i];
    }
    list.count = kept;
    if (tree->program)
        append(&list, tree->program);
    return list;
}

static uint64_t number_after(const char *text, const char *label) {
    const char *found = strstr(text, label);
    return found ? strtoull(found + strlen(label), NULL, 10) : 0;
}

/* The file names the kernel's function in which the thread sleeps, where the system shows that. */
static bool waits_for_child(pid_t process, pid_t thread) {
    char name[16] = "";
    const int fd = open_about(process, thread, "wchan");
    if (fd < 0)
        return false;
    const bool known = read(fd, name, sizeof name - 1) > 0;
    close(fd);
    return known && strcmp(name, "do_wait") == 0;
}

static void count_thread(tree_census *census, pid_t process, pid_t thread, pid_t chosen) {
    char text[8192];
    const int fd = open_about(process, thread, "status");
    const ssize_t size = fd < 0 ? 0 : read(fd, text, sizeof text - 1);
    if (fd >= 0)
        close(fd);
    text[size > 0 ? size : 0] = '\0';
    const char *label = strstr(text, "\nState:\t");
    const char *state = label ? label + strlen("\nState:\t") : "X";
    const uint64_t switches = number_after(text, "\nvoluntary_ctxt_switches:") +
                              number_after(text, "\nnonvoluntary_ctxt_switches:");
    census->signature = (census->signature * 1000003 + (uint64_t)thread) * 1000003 + switches;
    if (*state == 'Z' || *state == 'X')
        return;
    census->threads++;
    census->stopped += *state == 't' || *state == 'T';
    if (*state == 'R' || *state == 'D') {
        census->running++;
        census->runner = thread;
        census->chosen_runs = census->chosen_runs || thread == chosen;
    } else if (thread != chosen && number_after(text, "\nThreads:") == 1) {
        census->parents += waits_for_child(process, thread);
    }
}

/* Lists every process, parents first, and counts their threads on the way. */
static pid_list walk(const process_tree *tree, tree_census *census, pid_t chosen) {
    pid_list list = roots(tree);
    for (size_t i = 0; i < list.count; i++) {
        const pid_t process = list.items[i];
        char path[64];
        snprintf(path, sizeof path, "/proc/%d/task", process);
        DIR *threads = opendir(path);
        if (!threads)
            continue;
        for (const struct dirent *entry; (entry = readdir(threads));) {
            const pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
            if (thread <= 0)
                continue;
            count_thread(census, process, thread, chosen);
            append_children(&list, process, thread);
        }
        closedir(threads);
    }
    return list;
}

tree_census tree_count(const process_tree *tree, pid_t chosen_thread) {
    tree_census census = {0};
    free(walk(tree, &census, chosen_thread).items);
    return census;
}

void tree_signal(const process_tree *tree, int signal) {
    const pid_list list = walk(tree, &(tree_census){0}, 0);
    for (size_t i = 0; i < list.count; i++)
        kill(list.items[i], signal);
    free(list.items);
}
