#include "sim/sources/avr/cpu.h"

#include "sim/board/board.h"

#include <sim_core.h>
#include <stdlib.h>
#include <string.h>

/* ---- Crashes ---- */

PSIM_COLD PSIM_PRINTF(2, 3) static void crash_with(avr_cpu *cpu, const char *format, ...) {
    if (cpu->state == CPU_CRASHED)
        return;
    cpu->state = CPU_CRASHED;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cpu->reason, sizeof cpu->reason, format, arguments);
    va_end(arguments);
}

/* The log is libsimavr's only way to say what went wrong. */
PSIM_PRINTF(3, 0) static void on_log(avr_t *avr, int level, const char *format, va_list arguments) {
    if (level != LOG_ERROR || !avr || !avr->custom.data || !strstr(format, "CORE:"))
        return;
    char text[256];
    vsnprintf(text, sizeof text, format, arguments);
    const char *address = strstr(text, "Address ");
    if (address)
        crash_with(avr->custom.data, "it %s address 0x%04lx, and RAM ends at 0x%04x",
                   strstr(text, "write") ? "wrote to" : "read from",
                   strtoul(address + strlen("Address "), NULL, 16), avr->ramend);
    else
        crash_with(avr->custom.data, "0x%04x is no instruction", code_word(avr, avr->pc));
}

void cpu_silence_simavr(void) {
    avr_global_logger_set(on_log);
}

static uint16_t stack_pointer(const avr_t *avr) {
    return (uint16_t)(avr->data[R_SPL] | avr->data[R_SPH] << 8);
}

/* Only running out of RAM is certain: an RTOS keeps its stacks among the variables. */
static void check_stack(avr_cpu *cpu) {
    if (stack_pointer(cpu->avr) < cpu->avr->ioend)
        crash_with(cpu, "the stack overflowed all of RAM");
}

static void restart(avr_cpu *cpu, const char *cause) {
    if (cpu->options.restarts)
        trail_leave(cpu->trail, UINT16_MAX);
    else
        crash_with(cpu, "%s; if that is meant to restart it, give --restarts", cause);
}

/* ---- What happens beside the CPU ---- */

static mcu_cycle next_event(const avr_cpu *cpu) {
    const avr_cycle_timer_slot_t *timer = cpu->avr->cycle_timers.timer;
    return timer ? mcu_earlier(timer->when, cpu->around.due) : cpu->around.due;
}

/* Nothing may be skipped past this. */
static mcu_cycle horizon_of(const avr_cpu *cpu) {
    return mcu_earlier(next_event(cpu), cpu->until);
}

static void reset(avr_cpu *cpu) {
    uint8_t *reset_flags = &cpu->avr->data[cpu->around.watchdog.registers->wdrf.reg];
    const uint8_t earlier = *reset_flags;
    avr_reset(cpu->avr);
    *reset_flags = earlier;
    peripherals_reset(&cpu->around);
    cpu->until = 0;
}

static void reset_by_watchdog(avr_cpu *cpu) {
    restart(cpu, "the watchdog ran out");
    if (cpu->state == CPU_RUNNING)
        reset(cpu);
}

static void catch_up(avr_cpu *cpu) {
    cpu->loops.changes++;
    peripherals_catch_up(&cpu->around);
    if (cpu->around.watchdog.ran_out)
        reset_by_watchdog(cpu);
}

static void finish_writes(avr_cpu *cpu) {
    const unsigned shift = cpu->pins.clock.shift;
    peripherals_finish_writes(&cpu->around);
    if (shift != cpu->pins.clock.shift)
        cpu->until = 0;
    if (cpu->avr->cycle >= next_event(cpu))
        catch_up(cpu);
}

/* Entering a handler takes four cycles (five with a three-byte PC), and as many again from sleep.
 */
static bool take_interrupt(avr_cpu *cpu, bool was_asleep) {
    avr_t *avr = cpu->avr;
    const uint32_t from = avr->pc;
    const unsigned vector = interrupts_serve(&cpu->around.interrupts);
    if (!vector)
        return false;
    cpu->loops.changes++;
    cpu->vector = vector;
    cpu->interrupted_pc = from;
    peripherals_wake(&cpu->around);
    trail_enter(cpu->trail, (trail_frame){from, stack_pointer(avr), true});
    check_stack(cpu);
    avr->cycle += (mcu_cycle)(2 + avr->address_size) << was_asleep;
    if (avr->cycle >= next_event(cpu))
        catch_up(cpu);
    return true;
}

/* ---- Instructions ---- */

static bool nothing_can_follow(const avr_cpu *cpu) {
    return !cpu->avr->sreg[S_I] && !peripherals_are_sending(&cpu->around) &&
           !watchdog_is_armed(&cpu->around.watchdog);
}

/* exit() is CLI and a jump to itself, with the status still in r25:r24. */
static void halt(avr_cpu *cpu) {
    const avr_t *avr = cpu->avr;
    cpu->state = CPU_HALTED;
    if (avr->pc == cpu->exit_address)
        cpu->exit_status = (int16_t)(avr->data[24] | avr->data[25] << 8);
}

/* A register whose value is worked out when it is read cannot be polled by looking at it. */
static bool reads_as_stored(const avr_cpu *cpu, unsigned address) {
    const avr_spi_t *spi = cpu->around.spi.registers;
    return AVR_DATA_TO_IO(address) >= MAX_IOs || !cpu->avr->io[AVR_DATA_TO_IO(address)].r.c ||
           (spi && address == spi->r_spsr);
}

static code_kind classify(const avr_cpu *cpu, uint32_t at) {
    const code_kind kind = at >= cpu->end ? CODE_OUTSIDE : code_classify(cpu->avr, at);
    return kind == CODE_POLL && !reads_as_stored(cpu, code_poll_at(cpu->avr, at).address)
               ? CODE_PLAIN
               : kind;
}

static void find_leads(avr_cpu *cpu) {
    for (uint32_t word = cpu->avr->flashend / 2; word-- > 0;) {
        const bool leads =
            cpu->kinds[word] == CODE_PLAIN && cpu->kinds[word + 1] < CODE_JUMP_TO_SELF &&
            cpu->leads[word + 1] < UINT8_MAX && code_is_arithmetic(code_word(cpu->avr, 2 * word));
        cpu->leads[word] = leads ? (uint8_t)(cpu->leads[word + 1] + 1) : 0;
    }
}

static void classify_flash(avr_cpu *cpu, uint32_t from, uint32_t to) {
    const firmware_file *file = cpu->trail->file;
    const uint32_t abort_at = firmware_address(file, "abort");
    const uint32_t unhandled_at = firmware_address(file, "__bad_interrupt");
    for (uint32_t at = from & ~1u; at < to; at += 2)
        cpu->kinds[at / 2] = (uint8_t)(at == abort_at       ? CODE_ABORT
                                       : at == unhandled_at ? CODE_BAD_INTERRUPT
                                                            : classify(cpu, at));
    cpu->loops.poll.cycles = 0;
    find_leads(cpu);
}

/* False if the instruction is not to be run. */
static bool prepare(avr_cpu *cpu, code_kind kind) {
    const mcu_cycle horizon = cpu->options.every_cycle ? 0 : horizon_of(cpu);
    if (kind == CODE_POLL)
        loops_skip_poll(&cpu->loops, horizon);
    else if (kind == CODE_COUNTDOWN)
        loops_skip_countdown(&cpu->loops, horizon);
    else if (kind == CODE_WATCHED_LOAD)
        listening_note(&cpu->input, cpu->avr);
    else if (kind == CODE_DELAY_CHECK)
        loops_skip_delay(&cpu->loops, horizon);
    else if (kind == CODE_JUMP_TO_SELF && nothing_can_follow(cpu))
        halt(cpu);
    else if (kind == CODE_OUTSIDE)
        crash_with(cpu, "it went on to 0x%04x, where the program has no code", cpu->avr->pc);
    else if (kind == CODE_ABORT)
        crash_with(cpu, "it called abort(), as a failed assert() does");
    else if (kind == CODE_BAD_INTERRUPT && !cpu->options.restarts)
        crash_with(cpu, "interrupt vector %u has no handler; add its ISR(), or do not enable it",
                   cpu->vector);
    return cpu->state == CPU_RUNNING;
}

static void fall_asleep(avr_cpu *cpu) {
    if (cpu->avr->cycle >= next_event(cpu))
        catch_up(cpu);
    if (cpu->avr->state == cpu_Sleeping && !peripherals_sleep(&cpu->around))
        cpu->avr->state = cpu_Running;
}

static void take_program(avr_cpu *cpu, uint32_t end) {
    cpu->end = end;
    cpu->exit_address = firmware_address(cpu->trail->file, "__stop_program");
    classify_flash(cpu, 0, cpu->avr->flashend + 1);
}

/* PUSH and RET make a jump. A return that leads nowhere keeps its callers too, for the report. */
static void note_return(avr_cpu *cpu, uint32_t from) {
    const avr_t *avr = cpu->avr;
    const uint16_t sp = stack_pointer(avr);
    if (avr->pc == 0 || avr->pc >= cpu->end || (from > 0 && cpu->kinds[from / 2 - 1] == CODE_PUSH))
        trail_leave(cpu->trail, sp);
    else
        trail_return(cpu->trail, (uint16_t)(sp - avr->address_size), avr->pc);
}

static void account_for(avr_cpu *cpu, code_kind kind, uint32_t pc) {
    avr_t *avr = cpu->avr;
    if (kind == CODE_SPM || kind == CODE_SLEEP || kind == CODE_WDR)
        cpu->loops.changes++;
    if (kind == CODE_WDR)
        watchdog_feed(&cpu->around.watchdog, avr->cycle);
    if (kind == CODE_CALL)
        trail_enter(cpu->trail, (trail_frame){pc, stack_pointer(avr), false});
    if (kind == CODE_CALL || kind == CODE_PUSH)
        check_stack(cpu);
    if (kind == CODE_RETURN)
        note_return(cpu, pc);
    if (kind == CODE_SLEEP && avr->state == cpu_Sleeping)
        fall_asleep(cpu);
    if (kind == CODE_SPM)
        take_program(cpu, avr->flashend);
}

/* Arithmetic that nothing can interrupt goes into libsimavr's call for the instruction after it.
 * Returns where that is. */
PSIM_INLINE uint32_t lead_in(avr_cpu *cpu, uint32_t pc) {
    avr_t *avr = cpu->avr;
    const unsigned lead = cpu->leads[pc / 2];
    if (!lead || avr->interrupt_state || avr->cycle + lead >= horizon_of(cpu))
        return pc;
    avr->run_cycle_count = lead + 1;
    return pc + 2 * lead;
}

/* True after a backward jump. */
PSIM_INLINE bool execute(avr_cpu *cpu, bool singly) {
    avr_t *avr = cpu->avr;
    uint32_t pc = avr->pc;
    code_kind kind = CODE_OUTSIDE;
    if (pc < avr->flashend) {
        pc = singly ? pc : lead_in(cpu, pc);
        kind = cpu->kinds[pc / 2];
    }
    if (kind >= CODE_JUMP_TO_SELF && !prepare(cpu, kind))
        return false;
    cpu->trail->pc = pc;
    const uint32_t next = avr->pc = avr_run_one(avr);
    cpu->loops.changes += kind == CODE_STORE;
    if (kind > CODE_STORE && kind < CODE_JUMP_TO_SELF)
        account_for(cpu, kind, pc);
    if (next > pc)
        return false;
    if (PSIM_UNLIKELY(avr->pc == 0 && pc != 0 && avr->reset_pc == 0) && !cpu->may_reach_0)
        restart(cpu, "it jumped to address 0, by a null pointer or a damaged stack");
    return kind == CODE_PLAIN || kind == CODE_JUMP_TO_SELF;
}

static void doze(avr_cpu *cpu) {
    avr_t *avr = cpu->avr;
    const mcu_cycle horizon = horizon_of(cpu);
    if (nothing_can_follow(cpu))
        halt(cpu);
    else if (horizon > avr->cycle)
        avr->cycle = horizon;
}

PSIM_INLINE bool step(avr_cpu *cpu, bool singly) {
    avr_t *avr = cpu->avr;
    const bool asleep = avr->state == cpu_Sleeping;
    bool looped = false;
    if (asleep)
        doze(cpu);
    else
        looped = execute(cpu, singly);
    if (avr->cycle >= next_event(cpu))
        catch_up(cpu);
    if (cpu->pins.written || cpu->around.io.pending)
        finish_writes(cpu);
    if (avr->interrupt_state && cpu->state == CPU_RUNNING)
        return take_interrupt(cpu, asleep);
    if (looped && !cpu->options.every_cycle)
        loops_skip_idle(&cpu->loops, horizon_of(cpu));
    return false;
}

void cpu_begin_slice(avr_cpu *cpu, psim_time end) {
    enum { SLICE = 1 << 20 };
    cpu->until = mcu_earlier(cpu->avr->cycle + SLICE, clock_cycle_at(&cpu->pins.clock, end));
    cpu->around.spi.limit = cpu->until;
}

void cpu_end_slice(avr_cpu *cpu) {
    peripherals_settle(&cpu->around);
    psim_advance(cpu->pins.board, clock_time_at(&cpu->pins.clock, cpu->avr->cycle));
}

void cpu_run(avr_cpu *cpu, psim_time end) {
    cpu_begin_slice(cpu, end);
    while (cpu->avr->cycle < cpu->until && cpu->state == CPU_RUNNING)
        step(cpu, false);
    cpu_end_slice(cpu);
}

bool cpu_raise_failure(avr_cpu *cpu) {
    const bool crashed = cpu->state == CPU_CRASHED;
    if (!crashed && cpu->exit_status == 0)
        return false;
    psim_board *board = cpu->pins.board;
    char place[TRAIL_TEXT_SIZE];
    trail_describe(cpu->trail, place);
    psim_finding finding = trail_finding(cpu->trail, crashed ? AVR_CRASH : AVR_EXIT_STATUS);
    finding.section = psim_board_keep(board, place);
    if (crashed)
        PSIM_RAISE(psim_board_host(board), finding, "the firmware crashed: %s", cpu->reason);
    else
        PSIM_RAISE(psim_board_host(board), finding, "the firmware exited with status %d",
                   cpu->exit_status);
    return true;
}

/* ---- For a debugger ---- */

bool cpu_step(avr_cpu *cpu, bool may_skip) {
    const bool every_cycle = cpu->options.every_cycle;
    cpu->options.every_cycle |= !may_skip;
    const bool interrupted = step(cpu, true);
    cpu->options.every_cycle = every_cycle;
    return interrupted;
}

void cpu_reset(avr_cpu *cpu) {
    cpu->state = CPU_RUNNING;
    cpu->exit_status = 0;
    trail_leave(cpu->trail, UINT16_MAX);
    reset(cpu);
}

void cpu_jump(avr_cpu *cpu, uint32_t pc) {
    cpu->avr->pc = pc;
    if (cpu->avr->state == cpu_Sleeping)
        cpu->avr->state = cpu_Running;
    peripherals_wake(&cpu->around);
    trail_leave(cpu->trail, stack_pointer(cpu->avr));
}

void cpu_poke(avr_cpu *cpu, avr_io_addr_t address, uint8_t value) {
    registers_poke(&cpu->around.io, address, value);
    finish_writes(cpu);
    cpu_end_slice(cpu);
}

void cpu_note_flash(avr_cpu *cpu, uint32_t address, uint32_t count) {
    const uint32_t from = address < cpu->end ? address : cpu->end;
    if (address + count > cpu->end)
        cpu->end = address + count;
    classify_flash(cpu, from > CODE_LONGEST ? from - CODE_LONGEST : 0, address + count);
}

bool cpu_change_program(avr_cpu *cpu, const firmware_file *file, uint32_t end) {
    code_trail trail;
    const bool made = trail_init(&trail, file, end, cpu->pins.board);
    trail_free(made ? cpu->trail : &trail);
    if (made) {
        *cpu->trail = trail;
        take_program(cpu, end);
    }
    return made;
}

/* ---- Setting up ---- */

bool cpu_init(avr_cpu *cpu, avr_t *avr, uint32_t end, const mcu_type *type, const wiring *wires,
              code_trail *trail, cpu_options options) {
    *cpu = (avr_cpu){.avr = avr, .options = options, .trail = trail, .loops = {.avr = avr}};
    cpu->kinds = malloc(avr->flashend / 2 + 1);
    cpu->leads = calloc(avr->flashend / 2 + 1, 1);
    cpu->activity = calloc(1, sizeof *cpu->activity);
    if (!cpu->kinds || !cpu->leads || !cpu->activity)
        return false;
    avr->custom.data = cpu;
    avr->run_cycle_limit = avr->run_cycle_count = 1;

    pins_init(&cpu->pins, avr, type, wires, trail, cpu->activity);
    peripherals_init(&cpu->around, &cpu->pins, &cpu->loops, options.uart);
    take_program(cpu, end);
    return true;
}

void cpu_watch_input(avr_cpu *cpu) {
    const mcu_uart *uart = uarts_unfed(&cpu->around.uarts);
    if (!uart)
        return;
    listening_begin(&cpu->input, cpu->avr, uart->registers);
    for (uint32_t at = 0; at < cpu->avr->flashend; at += 2)
        if ((cpu->kinds[at / 2] == CODE_PLAIN || cpu->kinds[at / 2] == CODE_POLL) &&
            listening_concerns(cpu->avr, at))
            cpu->kinds[at / 2] = CODE_WATCHED_LOAD;
    find_leads(cpu);
}

void cpu_free(avr_cpu *cpu) {
    free(cpu->kinds);
    free(cpu->leads);
    free(cpu->activity);
}
