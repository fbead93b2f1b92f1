#include "sim/sources/linux/line_use.h"

static void include(line_levels *seen, line_levels now) {
    seen->high |= now.high;
    seen->low |= now.low;
}

static void note_beats(line_use *use, const psim_board *board) {
    for (int beat = 0; beat < BEAT_COUNT; beat++) {
        const uint64_t count = beat == BEAT_UNSELECTED_CLOCK
                                   ? psim_board_unselected_clocks(board)
                                   : psim_board_bytes(board, (psim_bus_kind)beat);
        if (count == use->beats[beat])
            continue;
        use->beats[beat] = count;
        include(&use->during[beat], use->now);
        for (; use->unheeded; use->unheeded &= use->unheeded - 1)
            use->lines[__builtin_ctzll(use->unheeded)].heeded++;
    }
}

void line_use_begin(line_use *use, const psim_board *board) {
    *use = (line_use){0};
    note_beats(use, board);
}

void line_use_note(line_use *use, psim_board *board, line_levels drive) {
    const psim_host *host = psim_board_host(board);
    for (uint64_t fresh = (drive.high | drive.low) & ~use->driven; fresh; fresh &= fresh - 1) {
        line_history *line = &use->lines[__builtin_ctzll(fresh)];
        line->first = psim_now(board);
        line->origin = host->origin_at(host, line->first);
    }
    const uint64_t changed = (use->now.low ^ drive.low) & use->driven;
    use->driven |= drive.high | drive.low;
    use->now = (line_levels){.high = use->driven & ~drive.low, .low = drive.low};
    use->unheeded |= changed;
    use->risen |= changed & use->now.high;
    for (uint64_t rest = changed; rest; rest &= rest - 1) {
        const int number = __builtin_ctzll(rest);
        use->lines[number].changes++;
        if (use->now.high & line_bit(number))
            include(&use->lines[number].at_rises, use->now);
    }
    note_beats(use, board);
}
