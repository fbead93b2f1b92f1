/* The operands that several statements share: words and file names. */
#include "sim/sources/vector/program.h"

#include <stdio.h>
#include <string.h>

char *psim_read_word(psim_reader *reader, const char *what) {
    char *word = psim_next_word(&reader->rest);
    if (!word)
        psim_fail(reader->problem, "the statement ends too soon; give %s", what);
    return word;
}

bool psim_read_path(psim_reader *reader, uint32_t *file) {
    char *name = reader->rest + strspn(reader->rest, " \t");
    size_t length = strlen(name);
    reader->rest = name + length;
    while (length > 0 && strchr(" \t", name[length - 1]))
        length--;
    if (length >= 2 && (*name == '"' || *name == '\'') && name[length - 1] == *name) {
        name++;
        length -= 2;
    }
    if (length == 0)
        return psim_fail(reader->problem, "the statement ends too soon; give a file name");

    const char *including = reader->vector->files.items[reader->file];
    const char *slash = *name == '/' ? NULL : strrchr(including, '/');
    const int folder = slash ? (int)(slash + 1 - including) : 0;
    char path[4096];
    /* "./" keeps a file called "-" from meaning standard input. */
    const char *guard = !slash && length == 1 && *name == '-' ? "./" : "";
    if (snprintf(path, sizeof path, "%.*s%s%.*s", folder, including, guard, (int)length, name) >=
        (int)sizeof path)
        return psim_fail(reader->problem, "the file name is longer than %zu bytes; shorten it",
                         sizeof path - 1);
    const long index = psim_strings_intern(&reader->vector->files, path);
    *file = (uint32_t)index;
    return index >= 0 || psim_fail(reader->problem, "out of memory");
}
