#include "sim/sources/avr/trail.h"

#include "sim/board/board.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* More than any MCU's RAM; and how many stacks are remembered, since recursion makes no end of
 * them. */
enum { LINK_COUNT = 1 << 15, MOST_KNOWN = 1 << 16 };

/* The board's ids are the numbers of the stacks in this book. */
typedef struct {
    psim_stack_reader reader;
    psim_book book;
} numbered_stacks;

static const psim_stack *read_stack(psim_stack_reader *reader, uint32_t id) {
    return psim_book_numbered(&((numbered_stacks *)reader)->book, id);
}

static void free_stacks(psim_stack_reader *reader) {
    psim_book_close(&((numbered_stacks *)reader)->book);
    free(reader);
}

static psim_book *book_of(psim_board *board) {
    numbered_stacks *stacks = (numbered_stacks *)psim_board_stack_reader(board);
    if (stacks)
        return &stacks->book;
    stacks = malloc(sizeof *stacks);
    if (!stacks)
        return NULL;
    stacks->reader = (psim_stack_reader){read_stack, free_stacks};
    psim_book_open(&stacks->book);
    psim_board_read_stacks(board, &stacks->reader);
    return &stacks->book;
}

bool trail_init(code_trail *trail, const firmware_file *file, uint32_t end, psim_board *board) {
    const uint32_t words = end / 2 + 1;
    *trail = (code_trail){.file = file, .book = book_of(board), .board = board};
    if (trail->book && file->elf)
        trail->info = psim_debug_open(trail->book, file->fd, file->path);
    trail->labels = calloc(words, sizeof *trail->labels);
    trail->words = trail->labels ? words : 0;
    trail->links = calloc(LINK_COUNT, sizeof *trail->links);
    return trail->book && trail->labels && trail->links;
}

void trail_free(code_trail *trail) {
    for (uint32_t i = 0; i < trail->words; i++)
        free(trail->labels[i]);
    free(trail->labels);
    free(trail->links);
    psim_map_free(&trail->stacks, NULL);
    psim_debug_close(trail->info);
}

/* Frames are dropped by stack pointer, not by count, so longjmp() leaves none behind. */
void trail_leave(code_trail *trail, uint16_t sp) {
    while (trail->depth > 0 && trail->frames[trail->depth - 1].sp < sp)
        trail->depth--;
}

void trail_enter(code_trail *trail, trail_frame frame) {
    trail_leave(trail, (uint16_t)(frame.sp + 1));
    const uint16_t outer = trail->depth ? trail->frames[trail->depth - 1].sp : 0;
    if (frame.sp < LINK_COUNT)
        trail->links[frame.sp] = (trail_link){frame.pc, outer, frame.interrupt, true};
    if (trail->depth < TRAIL_DEPTH)
        trail->frames[trail->depth++] = frame;
}

static bool leads_to(const trail_link *link, uint32_t pc) {
    return link->used &&
           (link->interrupt ? pc == link->pc : pc == link->pc + 2 || pc == link->pc + 4);
}

/* Makes the frame at `sp` the innermost, with those that were outside it. */
static void resume(code_trail *trail, uint16_t sp) {
    trail_frame found[TRAIL_DEPTH];
    unsigned count = 0;
    for (; count < TRAIL_DEPTH && sp > 0 && sp < LINK_COUNT; sp = trail->links[sp].outer)
        found[count++] = (trail_frame){trail->links[sp].pc, sp, trail->links[sp].interrupt};
    for (trail->depth = 0; count > 0;)
        trail->frames[trail->depth++] = found[--count];
}

/* A task that begins has a return address that no call has pushed, and no callers. */
void trail_return(code_trail *trail, uint16_t sp, uint32_t pc) {
    trail_leave(trail, sp);
    if (trail->depth > 0 && trail->frames[trail->depth - 1].sp == sp) {
        trail->depth--;
        return;
    }
    const bool known = sp < LINK_COUNT && leads_to(&trail->links[sp], pc);
    const uint16_t outer = known ? trail->links[sp].outer : 0;
    if (trail->depth == 0 || trail->frames[trail->depth - 1].sp != outer)
        resume(trail, outer);
}

/* Of the outermost `depth` frames. */
static uint64_t key_of(code_trail *trail, unsigned depth) {
    if (depth == 0)
        return 0;
    trail_frame *frame = &trail->frames[depth - 1];
    if (!frame->key)
        frame->key = psim_mix(key_of(trail, depth - 1), frame->pc | frame->interrupt);
    return frame->key;
}

/* A handler of the user's has no callers. Wire's is shown as part of the code that waits for it. */
static const psim_stack *look_up(code_trail *trail) {
    psim_chain chain;
    chain.count = 0;
    uint32_t inner = trail->pc;
    psim_debug_add_calls(trail->info, inner, &chain);
    for (unsigned i = trail->depth; i > 0; i--) {
        const trail_frame *frame = &trail->frames[i - 1];
        if (frame->interrupt && chain.count > 0)
            break;
        /* CALL has two words, and the others one. */
        for (uint32_t size = 2; size <= 4 && !frame->interrupt; size += 2)
            psim_debug_add_jumps((psim_code){trail->info, frame->pc + size},
                                 (psim_code){trail->info, inner}, &chain);
        inner = frame->pc;
        psim_debug_add_calls(trail->info, inner, &chain);
    }
    return psim_book_stack(trail->book, &chain);
}

/* NULL if no line of the user's is on the stack. */
static const psim_stack *present_stack(code_trail *trail) {
    if (!trail->info)
        return NULL;
    const uint64_t key = psim_mix(key_of(trail, trail->depth), trail->pc);
    const void *known = psim_map_get(&trail->stacks, key);
    if (!known) {
        if (trail->stacks.count == MOST_KNOWN)
            psim_map_free(&trail->stacks, NULL);
        known = look_up(trail);
        known = known ? known : trail->book; /* stands for none */
        psim_map_put(&trail->stacks, key, (void *)known);
    }
    return known == trail->book ? NULL : known;
}

/* Without lines, the function that an interrupt broke into says more than its handler does. */
static const char *present_label(code_trail *trail) {
    uint32_t pc = trail->pc;
    for (unsigned i = trail->depth; i > 0; i--)
        if (trail->frames[i - 1].interrupt)
            pc = trail->frames[i - 1].pc;
    char **kept = &trail->labels[pc / 2 < trail->words ? pc / 2 : trail->words - 1];
    if (!*kept) {
        char function[128], label[TRAIL_TEXT_SIZE];
        firmware_function(trail->file, pc, function, sizeof function);
        snprintf(label, sizeof label, "%s (%s%sPC 0x%04x)", trail->file->path, function,
                 *function ? ", " : "", pc);
        *kept = strdup(label);
    }
    return *kept ? *kept : trail->file->path;
}

void trail_blame(code_trail *trail) {
    const psim_stack *stack = present_stack(trail);
    if (stack) {
        psim_board_set_stack(trail->board, stack->number);
        trail->reported = NULL;
        return;
    }
    const char *label = present_label(trail);
    if (label != trail->reported)
        psim_set_origin(trail->board, label, 0);
    trail->reported = label;
}

void trail_describe(code_trail *trail, char text[TRAIL_TEXT_SIZE]) {
    char function[128], line[320] = "";
    firmware_function(trail->file, trail->pc, function, sizeof function);
    const psim_stack *stack = present_stack(trail);
    if (stack)
        snprintf(line, sizeof line, "%s%s:%u", *function ? ", " : "", stack->calls[0].file,
                 stack->calls[0].line);
    if (*function || *line)
        snprintf(text, TRAIL_TEXT_SIZE, "PC 0x%04x (%s%s)", trail->pc, function, line);
    else
        snprintf(text, TRAIL_TEXT_SIZE, "PC 0x%04x", trail->pc);
}

psim_finding trail_finding(code_trail *trail, avr_diag diag) {
    trail_blame(trail);
    return (psim_finding){.kind = &psim_avr_diags[diag],
                          .chip = PSIM_NO_CHIP,
                          .t = psim_now(trail->board),
                          .section = "the MCU's datasheet"};
}

void trail_warn(code_trail *trail, avr_diag diag, const char *mistake) {
    psim_finding finding = trail_finding(trail, diag);
    finding.topic = mistake;
    PSIM_RAISE(psim_board_host(trail->board), finding, "%s", mistake);
}
