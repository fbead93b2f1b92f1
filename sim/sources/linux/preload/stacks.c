/* Stacks of machine code. The first time, libgcc unwinds one by the tables that C++ exceptions use,
 * which need no frame pointer. That shows where each return address lies. From then on the stack
 * pointer and the return addresses so far are a key, whose memo says where the next one is. */
#include "sim/sources/linux/preload/stacks.h"

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <link.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unwind.h>

typedef struct {
    uintptr_t address;
    const uintptr_t *slot; /* that holds it; NULL if that is not clear */
    const struct link_map *module;
} frame;

typedef struct {
    uintptr_t base;  /* the stack pointer of stack_id()'s caller */
    uintptr_t floor; /* that of the latest frame */
    const struct link_map *interpreter;
    unsigned count;
    frame frames[STACK_DEPTH];
    stack_record record;
} unwinding;
_Static_assert(sizeof(unwinding) <= SCRATCH_SIZE, "it is kept in the scratch");

static const struct link_map *module_at(uintptr_t address) {
    struct dl_find_object found;
    return address && _dl_find_object((void *)address, &found) == 0 ? found.dlfo_link_map : NULL;
}

/* On x86 a call pushes it. Elsewhere the callee keeps it where it likes, so it is trusted only if
 * the frame has it just once. */
static const uintptr_t *slot_of(uintptr_t address, uintptr_t floor, uintptr_t top) {
    const uintptr_t *slot = (const uintptr_t *)top - 1;
#if defined __x86_64__ || defined __i386__
    (void)floor;
    return *slot == address ? slot : NULL;
#else
    const uintptr_t *found = NULL;
    for (; (uintptr_t)slot >= floor; slot--) {
        if (*slot == address && found)
            return NULL;
        found = *slot == address ? slot : found;
    }
    return found;
#endif
}

/* A signal handler has no callers, and Python's are not in machine code. */
static _Unwind_Reason_Code take_frame(struct _Unwind_Context *context, void *argument) {
    unwinding *walk = argument;
    int interrupted = 0;
    const uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
    const uintptr_t top = _Unwind_GetCFA(context);
    if (walk->count == 0 && top < walk->base)
        return _URC_NO_REASON;
    if (interrupted || !address || top < walk->floor || top - walk->base >= MEMO_IS_ID)
        return _URC_END_OF_STACK;
    const struct link_map *module = module_at(address - 1);
    if (!module)
        return _URC_END_OF_STACK;
    walk->frames[walk->count++] = (frame){address, slot_of(address, walk->floor, top), module};
    walk->floor = top;
    const bool last = module == walk->interpreter || walk->count == STACK_DEPTH;
    return last || !unwinder_can_leave(address, top) ? _URC_END_OF_STACK : _URC_NO_REASON;
}

/* Every stack ends in libc, or in libc and _start(). */
static void drop_start_up(unwinding *walk) {
    const struct link_map *libc = module_at((uintptr_t)gnu_get_libc_version);
    while (walk->count > 2 && walk->frames[walk->count - 2].module == libc)
        walk->count--;
    walk->count -= walk->count > 1 && walk->frames[walk->count - 1].module == libc;
}

static void add_module(stack_record *record, const struct link_map *module) {
    char program[MOVED_PATH_SIZE] = "";
    const char *path = module->l_name;
    struct stat64 status = {0};
    REAL(stat64)(*path ? path : "/proc/self/exe", &status);
    if (!*path)
        REAL(syscall)(SYS_readlinkat, 0, "/proc/self/exe", program, sizeof program - 1);
    record_add_path(record, STACK_MODULE, STACK_STAMP(status), *path ? path : program);
}

__attribute__((noinline)) static uint32_t describe(unwinding *walk) {
    const struct link_map *ours = module_at((uintptr_t)describe), *latest = NULL;
    stack_record *record = &walk->record;
    record->size = 0;
    record->full = false;
    for (const frame *at = walk->frames; at < walk->frames + walk->count; at++) {
        if (!at->module || at->module == ours || at->module == walk->interpreter)
            continue;
        if (at->module != latest)
            add_module(record, at->module);
        latest = at->module;
        record_add(record, STACK_ADDRESS, at->address - at->module->l_addr, NULL);
    }
    return record_send(record);
}

/* The same calls at another depth, or in another thread, need no new record. */
static uint32_t identify(unwinding *walk) {
    uint64_t key = memo_seed;
    for (unsigned i = 0; i < walk->count; i++)
        key = memo_mix(key, walk->frames[i].address);
    const uint32_t known = memo_get(key);
    const uint32_t id = known ? known : MEMO_IS_ID | describe(walk);
    memo_put(key, id);
    return id;
}

/* `key` has the first frame's address already. */
static void remember(const unwinding *walk, uint64_t key, uint32_t id) {
    for (const frame *at = walk->frames + 1; at < walk->frames + walk->count; at++) {
        if (!at->slot)
            return;
        memo_put(key, (uint32_t)((uintptr_t)(at->slot + 1) - walk->base));
        key = memo_mix(key, at->address);
    }
    memo_put(key, id);
}

__attribute__((noinline)) static uint32_t unwind(uintptr_t base, uint64_t key) {
    const int saved = errno;
    unwinding *walk = scratch_take();
    uint32_t id = 0;
    if (walk) {
        walk->base = walk->floor = base;
        walk->interpreter = module_at((uintptr_t)python_interpreter());
        walk->count = 0;
        _Unwind_Backtrace(take_frame, walk);
        drop_start_up(walk);
        id = identify(walk);
        remember(walk, key, id);
        scratch_return(walk);
    }
    errno = saved;
    return id;
}

static _Thread_local uint32_t stand_in __attribute__((tls_model("initial-exec")));

void stack_stand_in(uint32_t id) {
    stand_in = id;
}

__attribute__((noinline)) uint32_t stack_id(void) {
    if (stand_in || atomic_load_explicit(&memo_closed, memory_order_relaxed))
        return stand_in;
    const uintptr_t base = (uintptr_t)__builtin_dwarf_cfa();
    const uint64_t root =
        memo_mix(memo_mix(memo_seed, base), (uintptr_t)__builtin_return_address(0));
    uint32_t memo;
    for (uint64_t key = root; (memo = memo_get(key)) != 0 && !(memo & MEMO_IS_ID);)
        key = memo_mix(key, ((const uintptr_t *)(base + memo))[-1]);
    const uint32_t id = (memo ? memo : unwind(base, root)) & ~MEMO_IS_ID;
    return python_interpreter() ? python_stack_id(id) : id;
}
