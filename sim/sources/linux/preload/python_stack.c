/* Stacks of CPython, read from its frames as a profiler reads them. Nothing runs in the
 * interpreter, so its flags, its path and its sitecustomize do not matter. Nor is its lock needed:
 * a thread's frames stand still while it is in a call. */
#include "sim/sources/linux/preload/stacks.h"

#include <stdlib.h>
#include <string.h>

#define PYTHON __attribute__((weak, visibility("default")))
PYTHON const char *Py_GetVersion(void);
PYTHON int Py_IsInitialized(void);
PYTHON const char *PyGILState_GetThisThreadState(void);
PYTHON int PyCode_Addr2Line(const char *code, int offset);
PYTHON ssize_t PyUnicode_GetLength(const char *text);
PYTHON uint32_t PyUnicode_ReadChar(const char *text, ssize_t index);
PYTHON extern const char PyCode_Type[];

/* Offsets in bytes on 64-bit processors, from offsetof() with each version's headers. */
typedef struct {
    int version;
    int top;          /* in a thread's state: its frame, or up to 3.12 what leads there */
    int frame_in_top; /* or -1 */
    int previous, code, instruction; /* in a frame */
    int bytecode;                    /* in a code object; 0 if `instruction` is an index */
    int index_size;
    int file, name, first_line; /* in a code object */
} layout;

static const layout layouts[] = {
    {8, 24, -1, 24, 32, 104, 0, 1, 104, 112, 40}, {9, 24, -1, 24, 32, 104, 0, 1, 104, 112, 40},
    {10, 24, -1, 24, 32, 96, 0, 2, 104, 112, 40}, {11, 56, 8, 48, 32, 56, 184, 0, 112, 120, 72},
    {12, 56, 0, 8, 0, 56, 192, 0, 112, 120, 68},  {13, 72, -1, 8, 0, 56, 200, 0, 112, 120, 68},
    {14, 72, -1, 8, 0, 56, 208, 0, 112, 120, 68}};

enum { TYPE_OF_OBJECT = 8, REFERENCE_TAGS = 7, TEXT_SIZE = 512 };

static const layout *python;

__attribute__((constructor)) static void find_layout(void) {
    const char *version = Py_GetVersion && sizeof(void *) == 8 ? Py_GetVersion() : "";
    if (strncmp(version, "3.", 2) != 0 || strstr(version, "free-threading"))
        return;
    for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++)
        if (layouts[i].version == strtol(version + 2, NULL, 10))
            python = &layouts[i];
}

const void *python_interpreter(void) {
    return __extension__(const void *) Py_GetVersion;
}

static const char *pointer_in(const char *object, int offset) {
    const char *pointer;
    memcpy(&pointer, object + offset, sizeof pointer);
    return pointer;
}

static int number_in(const char *object, int offset) {
    int number;
    memcpy(&number, object + offset, sizeof number);
    return number;
}

static const char *top_frame(void) {
    const char *thread = python && Py_IsInitialized() ? PyGILState_GetThisThreadState() : NULL;
    const char *top = thread ? pointer_in(thread, python->top) : NULL;
    return top && python->frame_in_top >= 0 ? pointer_in(top, python->frame_in_top) : top;
}

/* NULL for a frame that only marks where C has called Python. */
static const char *code_of(const char *frame) {
    const char *code = pointer_in(frame, python->code);
    code -= (uintptr_t)code & REFERENCE_TAGS;
    return code && pointer_in(code, TYPE_OF_OBJECT) == PyCode_Type ? code : NULL;
}

static int offset_of(const char *frame, const char *code) {
    if (!python->bytecode)
        return number_in(frame, python->instruction) * python->index_size;
    return (int)(pointer_in(frame, python->instruction) - (code + python->bytecode));
}

static int line_of(const char *frame) {
    const char *code = code_of(frame);
    return code ? PyCode_Addr2Line(code, offset_of(frame, code)) : 0;
}

/* In UTF-8. Python keeps the bytes of a file's name that are not UTF-8 as lone surrogates. */
static const char *spell(const char *object, char text[TEXT_SIZE]) {
    char *at = text;
    for (ssize_t i = 0; i < PyUnicode_GetLength(object) && at + 4 < text + TEXT_SIZE; i++) {
        const uint32_t c = PyUnicode_ReadChar(object, i);
        const int more = c < 0x80 || (c >= 0xDC80 && c <= 0xDCFF) ? 0
                         : c < 0x800                              ? 1
                         : c < 0x10000                            ? 2
                                                                  : 3;
        *at++ = (char)(more ? 0xFF80U >> more | c >> 6 * more : c);
        for (int left = more; left-- > 0;)
            *at++ = (char)(0x80 | (c >> 6 * left & 0x3F));
    }
    *at = '\0';
    return text;
}

__attribute__((noinline)) static uint32_t describe(uint32_t inner, const char *frame) {
    const int saved = errno;
    stack_record record;
    record.size = 0;
    record.full = false;
    record_add(&record, STACK_INNER, inner, NULL);
    for (int i = 0; frame && i < STACK_DEPTH; frame = pointer_in(frame, python->previous), i++) {
        const char *code = code_of(frame);
        const int line = line_of(frame);
        if (line <= 0)
            continue;
        char text[TEXT_SIZE];
        record_add_path(&record, STACK_SCRIPT, 0, spell(pointer_in(code, python->file), text));
        record_add(&record, STACK_FUNCTION, (uint64_t)line,
                   spell(pointer_in(code, python->name), text));
    }
    const uint32_t id = record_send(&record);
    errno = saved;
    return id;
}

/* A code object's address may be that of an earlier one, so its file and first line count too. The
 * texts that exec() runs share those, so there the line itself counts. That takes longer to find,
 * and the outermost frame, which lasts, goes without. */
uint32_t python_stack_id(uint32_t inner) {
    const char *top = top_frame(), *frame = top;
    if (!top)
        return inner;
    uint64_t key = memo_mix(~memo_seed, inner);
    const char *whole_text = NULL; /* the frame before, if it is of that kind */
    for (int i = 0; frame && i < STACK_DEPTH; frame = pointer_in(frame, python->previous), i++) {
        const char *code = code_of(frame);
        if (!code)
            continue;
        if (whole_text)
            key = memo_mix(key, (uint32_t)line_of(whole_text));
        whole_text = number_in(code, python->first_line) == 1 ? frame : NULL;
        key = memo_mix(memo_mix(key, (uintptr_t)code), (uintptr_t)pointer_in(code, python->file));
        key = memo_mix(key, (uint64_t)number_in(code, python->first_line) << 20 ^
                                (uint32_t)offset_of(frame, code));
    }
    uint32_t memo = memo_get(key);
    if (!memo) {
        memo = MEMO_IS_ID | describe(inner, top);
        memo_put(key, memo);
    }
    return memo & ~MEMO_IS_ID;
}
