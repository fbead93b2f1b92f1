/* Which calls of a stack are the user's own, and which of those to show. */
#ifndef PSIM_STACKS_OWN_CODE_H
#define PSIM_STACKS_OWN_CODE_H

#include "bus/stack.h"

enum { PSIM_CHAIN_LENGTH = 192 };

/* All the calls that are known, the innermost first. Their texts are a book's. */
typedef struct {
    unsigned count;
    psim_call calls[PSIM_CHAIN_LENGTH];
} psim_chain;

/* Leaves out what has no line, what is the platform's, and what does not fit. */
void psim_chain_add(psim_chain *chain, psim_call call);

/* The user's calls, without those of installed libraries. `folder` is the working directory. */
psim_stack psim_choose_calls(const psim_chain *chain, const char *folder);

#endif
