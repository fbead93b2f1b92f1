/* The call stack behind each call on a device. A stack that the process has had before costs a
 * load and a multiplication for each frame. Nothing here locks or calls malloc(). */
#ifndef PSIM_SOURCES_LINUX_PRELOAD_STACKS_H
#define PSIM_SOURCES_LINUX_PRELOAD_STACKS_H

#include "sim/sources/linux/preload/preload.h"
#include "sim/sources/linux/stack_file.h"

/* ---- stacks.c ---- */

/* The id of the calling thread's stack, or 0. Keeps errno. */
uint32_t stack_id(void);
/* Until this is given 0, stack_id() returns `id` in this thread. */
void stack_stand_in(uint32_t id);

/* ---- unwinder.c ---- */

/* Whether libgcc can safely go on from the frame that `back` returns to. */
bool unwinder_can_leave(uintptr_t back, uintptr_t stack_pointer);

/* ---- stack_memo.c: what the process remembers, and what it tells the server ---- */

/* Adds a word to a key. Only the upper bits of a key are well mixed. */
static inline uint64_t memo_mix(uint64_t key, uint64_t word) {
    return (key ^ word) * UINT64_C(0x9E3779B97F4A7C15);
}

enum { MEMO_BITS = 16, MEMO_PROBES = 4 };
/* Each has 32 more bits of its key, and a value. */
extern _Atomic uint64_t memos[(1 << MEMO_BITS) + MEMO_PROBES];
/* Where every key starts. It changes when addresses may have come to mean other code. */
extern _Atomic uint64_t memo_seed;
/* The server wants no stacks, or no more. */
extern _Atomic bool memo_closed;

static inline _Atomic uint64_t *memo_home(uint64_t key) {
    return &memos[key >> (64 - MEMO_BITS)];
}

static inline uint32_t memo_tag(uint64_t key) {
    return (uint32_t)(key >> (32 - MEMO_BITS));
}

/* 0 if there is none. */
static inline uint32_t memo_get(uint64_t key) {
    for (int i = 0; i < MEMO_PROBES; i++) {
        const uint64_t memo = atomic_load_explicit(memo_home(key) + i, memory_order_relaxed);
        if (memo >> 32 == memo_tag(key))
            return (uint32_t)memo;
    }
    return 0;
}

/* It may push another out. */
void memo_put(uint64_t key, uint32_t value);

/* A memo's value that is a stack's id, which may be 0, has this bit. */
#define MEMO_IS_ID UINT32_C(0x80000000)

/* Room to work in, since a coroutine's or a signal handler's stack has little. NULL if there is
 * none.
 */
enum { SCRATCH_SIZE = 8192 };
void *scratch_take(void);
void scratch_return(void *scratch);

typedef struct {
    size_t size;
    bool full; /* an item did not fit, so none after it is taken */
    char bytes[STACK_RECORD_SIZE];
} stack_record;

/* `text` may be NULL. */
void record_add(stack_record *record, stack_item_kind kind, uint64_t value, const char *text);
/* The same, with the working directory put before a relative path. */
void record_add_path(stack_record *record, stack_item_kind kind, uint64_t value, const char *path);
/* Returns its id, or 0. */
uint32_t record_send(stack_record *record);

/* ---- python_stack.c ---- */

/* An address in CPython's own code, or NULL if this process is not that. */
const void *python_interpreter(void);
/* The id of the thread's Python frames, with `inner` on top of them. */
uint32_t python_stack_id(uint32_t inner);

#endif
