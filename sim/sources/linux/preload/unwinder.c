/* libgcc's unwinder trusts the stack, but a coroutine's need not end as a thread's does. Its last
 * return address may be any number, or lie past its top. These keep libgcc away from both. */
#include "sim/sources/linux/preload/stacks.h"

/* What the offsets in a function's unwind table count from. */
typedef struct {
    void *text, *data, *function;
} table_bases;

/* The linker's --wrap sends our copy of libgcc to the second, and the first to libgcc. */
const void *__real__Unwind_Find_FDE(void *address, table_bases *bases);
const void *__wrap__Unwind_Find_FDE(void *address, table_bases *bases);

/* Given no table, libgcc would read the code at the address before it asks whether to go on. */
__attribute__((used)) const void *__wrap__Unwind_Find_FDE(void *address, table_bases *bases) {
    const void *table = __real__Unwind_Find_FDE(address, bases);
    return table ? table : __real__Unwind_Find_FDE(__extension__(void *) unwinder_can_leave, bases);
}

#if defined __x86_64__ || defined __i386__
/* The start of libgcc's `struct frame_state`, and room for the rest. */
typedef struct {
    void *unused[2];
    long frame_size; /* up from the stack pointer, or from the frame pointer if there is one */
    long rest[32];
} frame_rules;

frame_rules *__frame_state_for(void *address, frame_rules *rules);

static uintptr_t least_frame_size(uintptr_t address) {
    frame_rules rules = {0};
    return __frame_state_for(as_pointer(address), &rules) && rules.frame_size > 0
               ? (uintptr_t)rules.frame_size
               : 1;
}
#else
static uintptr_t least_frame_size(uintptr_t address) {
    (void)address;
    return 1;
}
#endif

bool unwinder_can_leave(uintptr_t back, uintptr_t stack_pointer) {
    table_bases bases;
    char byte;
    return __real__Unwind_Find_FDE(as_pointer(back - 1), &bases) &&
           memory_read(&byte, stack_pointer + least_frame_size(back - 1) - 1, 1);
}
