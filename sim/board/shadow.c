/* A board's copy, for questions whose answer would otherwise change the board. */
#include "sim/board/board_state.h"

#include <stdlib.h>
#include <string.h>

static void *duplicate(const void *original, size_t size) {
    void *copy = malloc(size);
    return copy ? memcpy(copy, original, size) : NULL;
}

static bool plug_copy(psim_board *shadow, const psim_socket *original) {
    psim_socket *socket = duplicate(original, sizeof *original);
    psim_chip *chip =
        duplicate(original->chip,
                  sizeof *chip + psim_state_size(original->chip->part, original->chip->option));
    if (!socket || !chip) {
        free(socket);
        free(chip);
        return false;
    }
    chip->host = &shadow->host;
    socket->chip = chip;
    psim_plug(shadow, socket);
    return true;
}

psim_board *psim_shadow_new(const psim_board *board) {
    psim_board *shadow = duplicate(board, sizeof *board);
    if (!shadow)
        return NULL;
    shadow->bus.host = &shadow->host;
    shadow->host.wanted = shadow->host.wanted_singly = 0;
    shadow->host.tap = NULL;
    shadow->listener_count = 0;
    shadow->annotator = NULL;
    shadow->chip_count = 0;
    const size_t records = shadow->records.capacity = board->records.count;
    shadow->records.items =
        records ? duplicate(board->records.items, records * sizeof(psim_diag_record)) : NULL;
    bool whole = records == 0 || shadow->records.items;
    for (int i = 0; i < board->chip_count && whole; i++)
        whole = plug_copy(shadow, board->plugged[i]);
    if (whole)
        return shadow;
    psim_shadow_free(shadow);
    return NULL;
}

void psim_shadow_free(psim_board *shadow) {
    for (int i = 0; i < shadow->chip_count; i++) {
        free(shadow->plugged[i]->chip);
        free(shadow->plugged[i]);
    }
    free(shadow->records.items);
    free(shadow);
}
