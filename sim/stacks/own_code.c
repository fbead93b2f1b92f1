#include "sim/stacks/own_code.h"

#include "bus/units.h"

#include <stdbool.h>
#include <string.h>

/* The length of the path up to and including the first of `marks` that it has; or 0. */
static size_t through_mark(const char *path, const char *const *marks, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *found = strstr(path, marks[i]);
        if (found)
            return (size_t)(found - path) + strlen(marks[i]);
    }
    return 0;
}

/* The length of the path of the installed library that a file is in; or 0. */
static size_t library_length(const char *path) {
    static const char *const shelves[] = {"/site-packages/", "/dist-packages/",      "/libraries/",
                                          "/.pio/libdeps/",  "/managed_components/", "/_deps/",
                                          "/third_party/",   "/usr/local/include/"};
    const size_t shelf = through_mark(path, shelves, PSIM_COUNT(shelves));
    return shelf ? shelf + strcspn(path + shelf, "/") : 0;
}

/* Part of a compiler, an interpreter, Arduino's core or panelsim. */
static bool is_platform(const char *path) {
    static const char *const marks[] = {"/cores/arduino/",
                                        "/libraries/Wire/",
                                        "/libraries/SPI/",
                                        "/avr/include/",
                                        "/usr/include/",
                                        "/include/c++/",
                                        "/lib/gcc/",
                                        "/libgcc/",
                                        "/sim/adapters/sdk/",
                                        "/include/panelsim-",
                                        "/panelsim-python/",
                                        "<frozen ",
                                        "<shim>"};
    static const char *const pythons[] = {"/lib/python3.", "/lib64/python3."};
    return through_mark(path, marks, PSIM_COUNT(marks)) ||
           (through_mark(path, pythons, PSIM_COUNT(pythons)) && !strstr(path, "-packages/"));
}

/* Such a call need not be judged again, which counts where recursion makes many long stacks. */
static bool follows_in(const psim_chain *chain, unsigned at, const char *file) {
    return at > 0 && chain->calls[at - 1].file == file;
}

void psim_chain_add(psim_chain *chain, psim_call call) {
    if (call.file && call.line && chain->count < PSIM_CHAIN_LENGTH &&
        (follows_in(chain, chain->count, call.file) || !is_platform(call.file)))
        chain->calls[chain->count++] = call;
}

static bool is_within(const char *path, const char *folder, size_t length) {
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || !path[length]);
}

/* A library is the user's own if the user works in it, or runs a program that is part of it. */
static bool is_own(const char *file, const char *program, const char *folder) {
    const size_t library = library_length(file);
    return !library || is_within(folder, file, library) || is_within(program, file, library);
}

static bool in_one_folder(const char *a, const char *b) {
    if (a == b)
        return true;
    const char *slash = strrchr(a, '/');
    const size_t length = slash ? (size_t)(slash - a) + 1 : 0;
    return strncmp(a, b, length) == 0 && !strchr(b + length, '/');
}

/* The call by which the program's outermost folder, or else its outermost file, was left. */
static unsigned way_out(const psim_chain *chain) {
    const char *outermost = chain->calls[chain->count - 1].file;
    unsigned at = chain->count - 1;
    while (at > 0 && in_one_folder(outermost, chain->calls[at - 1].file))
        at--;
    if (at > 0)
        return at;
    at = chain->count - 1;
    while (at > 0 && chain->calls[at - 1].file == outermost)
        at--;
    return at;
}

/* A driver in the user's tree can be five calls deep by itself. Its middle then makes room for the
 * call into it, and the caller of that. */
static psim_stack shorten(const psim_chain *chain) {
    const unsigned out = way_out(chain);
    const unsigned outer = out < PSIM_MAX_CALLS ? 0 : out + 1 < chain->count ? 2 : 1;
    psim_stack stack = {0};
    for (; stack.count < chain->count && stack.count < PSIM_MAX_CALLS - outer; stack.count++)
        stack.calls[stack.count] = chain->calls[stack.count];
    for (unsigned i = 0; i < outer; i++) {
        stack.calls[stack.count] = chain->calls[out + i];
        stack.calls[stack.count].left_out = i == 0 ? out - stack.count : 0;
        stack.count++;
    }
    return stack;
}

psim_stack psim_choose_calls(const psim_chain *chain, const char *folder) {
    if (chain->count == 0)
        return (psim_stack){0};
    /* A package's outermost call stands for the program only if it has none outside: pytest, or a
     * framework's thread, is not the user's for having called the user's code. */
    const char *program = chain->calls[chain->count - 1].file;
    const bool packaged = strstr(program, "-packages/");
    for (unsigned i = 0; packaged && i < chain->count; i++)
        if (library_length(chain->calls[i].file) == 0)
            program = "";
    psim_chain own;
    own.count = 0;
    for (unsigned i = 0; i < chain->count; i++) {
        const char *file = chain->calls[i].file;
        if (follows_in(&own, own.count, file) || is_own(file, program, folder))
            own.calls[own.count++] = chain->calls[i];
    }
    return own.count ? shorten(&own) : (psim_stack){0};
}
