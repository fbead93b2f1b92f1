#include "sim/stacks/book.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void psim_book_open(psim_book *book) {
    *book = (psim_book){0};
    if (!getcwd(book->folder, sizeof book->folder))
        book->folder[0] = '\0';
}

void psim_book_close(psim_book *book) {
    psim_map_free(&book->texts, free);
    psim_map_free(&book->paths, NULL);
    psim_map_free(&book->by_calls, NULL);
    psim_map_free(&book->by_number, free);
}

static char *keep(psim_book *book, const char *text) {
    const uint64_t key = psim_text_key(text);
    char *kept = psim_map_get(&book->texts, key);
    if (kept)
        return kept;
    kept = strdup(text);
    if (kept && psim_map_put(&book->texts, key, kept))
        return kept;
    free(kept);
    return NULL;
}

const char *psim_book_text(psim_book *book, const char *text) {
    const char *kept = keep(book, text);
    return kept ? kept : "";
}

const char *psim_book_path(psim_book *book, const char *base, const char *path) {
    char whole[PATH_MAX], plain[PATH_MAX];
    const bool joined = base && *base == '/' && *path != '/' && *path != '<';
    snprintf(whole, sizeof whole, "%s%s%s", joined ? base : "", joined ? "/" : "", path);
    const uint64_t key = psim_text_key(whole);
    char *kept = psim_map_get(&book->paths, key);
    if (kept)
        return kept;
    kept = keep(book, *whole == '/' && realpath(whole, plain) ? plain : whole);
    return kept && psim_map_put(&book->paths, key, kept) ? kept : "";
}

static const char *from_here(const psim_book *book, const char *path) {
    const size_t length = strlen(book->folder);
    return length > 1 && strncmp(path, book->folder, length) == 0 && path[length] == '/'
               ? path + length + 1
               : path;
}

const psim_stack *psim_book_stack(psim_book *book, const psim_chain *chain) {
    psim_stack chosen = psim_choose_calls(chain, book->folder);
    uint64_t key = 0;
    for (unsigned i = 0; i < chosen.count; i++) {
        psim_call *call = &chosen.calls[i];
        call->file = from_here(book, call->file);
        key = psim_mix(psim_mix(key, (uintptr_t)call->file), (uintptr_t)call->function);
        key = psim_mix(psim_mix(key, call->line), call->left_out);
    }
    psim_stack *stack = psim_map_get(&book->by_calls, key);
    if (stack || chosen.count == 0)
        return stack;
    chosen.number = (uint32_t)book->by_number.count + 1;
    stack = malloc(sizeof *stack);
    if (!stack || !psim_map_put(&book->by_number, chosen.number, stack)) {
        free(stack);
        return NULL;
    }
    *stack = chosen;
    psim_map_put(&book->by_calls, key, stack);
    return stack;
}

const psim_stack *psim_book_numbered(const psim_book *book, uint32_t number) {
    return psim_map_get(&book->by_number, number);
}
