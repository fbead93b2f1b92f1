/* Checkpoints: plain copies of the bus, the board, the chips and the diagnostics. */
#include "sim/board/board_state.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct psim_identity {
    atomic_size_t holders; /* a checkpoint may be freed on any thread */
};

psim_identity *psim_identity_new(void) {
    psim_identity *identity = malloc(sizeof *identity);
    if (identity)
        atomic_init(&identity->holders, 1);
    return identity;
}

void psim_identity_release(psim_identity *identity) {
    if (identity && atomic_fetch_sub(&identity->holders, 1) == 1)
        free(identity);
}

struct psim_checkpoint {
    psim_identity *identity;
    psim_bus_state bus;
    int chip_count;
    psim_socket *plugged[PSIM_MAX_CHIPS]; /* they last as long as the board */
    size_t state_size, record_count;
    unsigned char rest[]; /* the board's state, the records, then each chip from its name on */
};

static size_t saved_size(const psim_chip *chip) {
    return offsetof(psim_chip, state) - offsetof(psim_chip, name) +
           psim_state_size(chip->part, chip->option);
}

static unsigned char *saved_part(psim_chip *chip) {
    return (unsigned char *)chip + offsetof(psim_chip, name);
}

/* With so many of the board's records. */
static psim_checkpoint *copy_of(const psim_board *board, size_t record_count) {
    const size_t state_size =
        offsetof(psim_board_state, doubts) + board->s.doubt_count * sizeof(psim_diag_record);
    const size_t records_size = record_count * sizeof(psim_diag_record);
    size_t size = sizeof(psim_checkpoint) + state_size + records_size;
    for (int i = 0; i < board->chip_count; i++)
        size += saved_size(psim_board_chip(board, i));
    psim_checkpoint *checkpoint = malloc(size);
    if (!checkpoint)
        return NULL;
    checkpoint->identity = NULL;
    checkpoint->bus = board->bus.s;
    checkpoint->chip_count = board->chip_count;
    checkpoint->state_size = state_size;
    checkpoint->record_count = record_count;
    memcpy(checkpoint->rest, &board->s, state_size);
    if (records_size > 0)
        memcpy(checkpoint->rest + state_size, board->records.items, records_size);
    unsigned char *next = checkpoint->rest + state_size + records_size;
    for (int i = 0; i < board->chip_count; i++) {
        psim_chip *chip = psim_board_chip(board, i);
        memcpy(next, saved_part(chip), saved_size(chip));
        next += saved_size(chip);
    }
    return checkpoint;
}

static void give(psim_checkpoint *checkpoint, psim_identity *identity,
                 psim_socket *const *plugged) {
    checkpoint->identity = identity;
    atomic_fetch_add(&identity->holders, 1);
    memcpy((void *)checkpoint->plugged, (const void *)plugged, sizeof checkpoint->plugged);
}

psim_checkpoint *psim_checkpoint_take(const psim_board *board) {
    psim_checkpoint *checkpoint = board ? copy_of(board, board->records.count) : NULL;
    if (checkpoint)
        give(checkpoint, board->identity, board->plugged);
    return checkpoint;
}

psim_checkpoint *psim_checkpoint_export(const psim_board *board) {
    psim_checkpoint *checkpoint = copy_of(board, 0);
    if (!checkpoint)
        return NULL;
    checkpoint->bus.stop_at = PSIM_TIME_LIMIT;
    checkpoint->bus.stopped = false;
    /* What this board's listeners have heard is nothing to another's. */
    memset(checkpoint->rest + offsetof(psim_board_state, last_event), 0,
           sizeof board->s.last_event);
    return checkpoint;
}

bool psim_checkpoint_adopt(psim_checkpoint *exported, const psim_checkpoint *like) {
    if (exported->chip_count == like->chip_count)
        give(exported, like->identity, like->plugged);
    return exported->identity != NULL;
}

psim_status psim_checkpoint_restore(psim_board *board, const psim_checkpoint *checkpoint) {
    if (!board)
        return PSIM_INVALID;
    if (!checkpoint || checkpoint->identity != board->identity)
        return PSIM_REFUSE(board, "the checkpoint was not taken from this board");
    if (board->followers)
        return PSIM_REFUSE(board,
                           "time cannot go back in a recording; call psim_record_end() first");
    /* The list of records never gives back its room, so they fit. */
    const size_t records_size = checkpoint->record_count * sizeof(psim_diag_record);
    board->records.count = checkpoint->record_count;
    if (records_size > 0)
        memcpy(board->records.items, checkpoint->rest + checkpoint->state_size, records_size);
    const unsigned char *next = checkpoint->rest + checkpoint->state_size + records_size;
    board->chip_count = 0;
    for (int i = 0; i < checkpoint->chip_count; i++) {
        psim_chip *chip = checkpoint->plugged[i]->chip;
        memcpy(saved_part(chip), next, saved_size(chip));
        next += saved_size(chip);
        psim_plug(board, checkpoint->plugged[i]);
    }
    memcpy(&board->s, checkpoint->rest, checkpoint->state_size);
    board->bus.s = checkpoint->bus;
    board->bus.slave_count = (unsigned)board->chip_count;
    psim_apply_waivers(board);
    psim_listeners_changed(board);
    return PSIM_OK;
}

void psim_checkpoint_free(psim_checkpoint *checkpoint) {
    if (checkpoint)
        psim_identity_release(checkpoint->identity);
    free(checkpoint);
}
