/* The file LINK_STACKS in the run's folder. A process appends a record to it for each call stack
 * that it has not had before, and the record's offset is the stack's id from then on. The server
 * looks a record's lines up only when they are needed. Without the file, no stacks are taken. */
#ifndef PSIM_SOURCES_LINUX_STACK_FILE_H
#define PSIM_SOURCES_LINUX_STACK_FILE_H

#include <stdint.h>

#define LINK_STACKS "stacks"

enum { STACK_RECORD_SIZE = 4096, STACK_FILE_SIZE = 64 << 20, STACK_DEPTH = 48 };

/* A record is a list of items, the innermost first. Paths are absolute where they can be. */
typedef enum {
    STACK_END,
    STACK_MODULE,   /* of the addresses that follow: its path, and its STACK_STAMP() */
    STACK_ADDRESS,  /* a return address, as the module's file counts them */
    STACK_INNER,    /* the id of the machine code that the Python which follows has called */
    STACK_SCRIPT,   /* a Python frame's file */
    STACK_FUNCTION, /* and then its function, with its line */
} stack_item_kind;

/* Its text follows, with a final zero. */
typedef struct {
    uint64_t value;
    uint32_t kind, text_size;
} stack_item;

/* Tells a file from the one that a later build puts in its place. */
#define STACK_STAMP(status)                                                         \
    (((uint64_t)(status).st_ino * 1000003 + (uint64_t)(status).st_size) * 1000003 + \
     (uint64_t)(status).st_mtim.tv_sec * 1000000000 + (uint64_t)(status).st_mtim.tv_nsec)

#endif
