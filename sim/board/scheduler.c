/* Timers. Of those due at one instant, the chips' run first, in the order in which the chips were
 * added; then the faults, in the order of their places in the table; then the chips' late answers;
 * then the alarm. */
#include "bus/answers.h"
#include "sim/board/board_state.h"

void psim_schedule(psim_board *board) {
    psim_time due = psim_answer_due(&board->bus);
    if (board->s.alarm < due)
        due = board->s.alarm;
    for (int i = 0; i < board->chip_count; i++)
        if (board->plugged[i]->chip->due < due)
            due = board->plugged[i]->chip->due;
    for (size_t i = 0; i < board->s.fault_count; i++)
        if (psim_fault_due(&board->s.faults[i]) < due)
            due = psim_fault_due(&board->s.faults[i]);
    psim_bus_set_due(&board->bus, due);
}

void psim_reschedule(psim_host *host) {
    psim_schedule(psim_board_of(host));
}

void psim_board_set_alarm(psim_board *board, psim_time t) {
    board->s.alarm = t;
    psim_schedule(board);
}

void psim_run_timer(psim_host *host) {
    psim_board *board = psim_board_of(host);
    const psim_time due = board->bus.s.due;
    for (int i = 0; i < board->chip_count; i++) {
        psim_chip *chip = board->plugged[i]->chip;
        if (chip->due == due) {
            psim_chip_schedule(chip, PSIM_NEVER);
            chip->part->timer(chip, due);
            return;
        }
    }
    for (size_t i = 0; i < board->s.fault_count; i++) {
        if (psim_fault_due(&board->s.faults[i]) == due) {
            psim_fault_step(board, &board->s.faults[i]);
            return;
        }
    }
    if (psim_answer_due(&board->bus) == due) {
        psim_answer_step(&board->bus);
    } else if (board->s.alarm == due) {
        psim_board_set_alarm(board, PSIM_NEVER);
        PSIM_EMIT(host, PSIM_EVENT_ALARM, PSIM_NO_CHIP, due);
    }
}

void psim_apply_forces(psim_board *board) {
    psim_lines low = 0;
    psim_lines high = 0;
    for (int i = 0; i < board->chip_count; i++)
        low |= board->plugged[i]->chip->holds_scl ? PSIM_SCL : 0;
    for (size_t i = 0; i < board->s.fault_count; i++) {
        const psim_fault *fault = &board->s.faults[i];
        if (fault->stage == PSIM_FAULT_ACTIVE && fault->kind != PSIM_FAULT_BROWNOUT &&
            fault->target < PSIM_LINE_COUNT)
            *(fault->high ? &high : &low) |= 1U << (unsigned)fault->target;
    }
    if (low == board->s.forced_low && high == board->s.forced_high)
        return;
    board->s.forced_low = low;
    board->s.forced_high = high;
    psim_bus_force(&board->bus, low, high);
}

void psim_chip_changed(psim_host *host, int index) {
    psim_board *board = psim_board_of(host);
    psim_chip *chip = board->plugged[index]->chip;
    if (chip->port_changed) {
        chip->port_changed = false;
        psim_bus_refresh(&board->bus);
        psim_apply_forces(board);
    }
    if (chip->interrupts) {
        chip->interrupts = false;
        psim_bus_drop(&board->bus, (unsigned)index, psim_now(board));
    }
    psim_schedule(board);
}
