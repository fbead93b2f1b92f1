/* Breakpoints, watchpoints and steps. None of them changes what the firmware does, or when. */
#include "sim/sources/avr/gdb/target.h"

#include <sim_core.h>

enum { BREAK = 0x9598, MAX_POINTS = 1024 };

/* ---- Points ---- */

static bool is_watchpoint(const debug_point *point) {
    return point->kind >= POINT_WRITE;
}

/* avr-gdb takes the number in `break *0x1a4` for an address in RAM. */
static uint32_t code_address(const debug_point *point) {
    return point->address & ~(uint32_t)RAM_BASE;
}

static bool is_valid(const avr_t *avr, const debug_point *point) {
    const uint32_t offset = point->address - RAM_BASE;
    return is_watchpoint(point) ? offset <= avr->ramend && point->size <= avr->ramend + 1 - offset
                                : code_address(point) <= avr->flashend;
}

static void mark_points(debug_target *target, bool present) {
    target->watchpoints = 0;
    for (size_t i = 0; i < target->points.count; i++) {
        const debug_point *point = &target->points.items[i];
        if (is_watchpoint(point))
            target->watchpoints++;
        else
            target->breaks[code_address(point) / 2] = present;
    }
}

bool target_set_point(debug_target *target, debug_point point, bool present) {
    if (!is_valid(target->cpu->avr, &point))
        return false;
    mark_points(target, false);
    size_t kept = 0;
    for (size_t i = 0; i < target->points.count; i++) {
        const debug_point old = target->points.items[i];
        if (old.kind != point.kind || old.address != point.address || old.size != point.size)
            target->points.items[kept++] = old;
    }
    target->points.count = kept;
    debug_point *place = present && kept < MAX_POINTS ? PSIM_PUSH(target->points) : NULL;
    if (place)
        *place = point;
    mark_points(target, true);
    return place || !present;
}

static bool breaks_at(const debug_target *target, uint32_t pc) {
    return pc <= target->cpu->avr->flashend && target->breaks[pc / 2];
}

static bool sees(const debug_point *point, code_access access) {
    const uint32_t address = RAM_BASE + access.address;
    return ((access.writes && (point->kind == POINT_WRITE || point->kind == POINT_ACCESS)) ||
            (access.reads && point->kind >= POINT_READ)) &&
           address < point->address + point->size && point->address < address + access.size;
}

static const debug_point *watcher_of(debug_target *target, code_access access) {
    for (size_t i = 0; i < target->points.count; i++) {
        const debug_point *point = &target->points.items[i];
        if (sees(point, access)) {
            target->hit = *point;
            if (RAM_BASE + access.address > point->address)
                target->hit.address = RAM_BASE + access.address;
            return point;
        }
    }
    return NULL;
}

/* A variable of several bytes is stored one at a time, and is of no interest in between. */
static bool goes_on_with(const debug_target *target, const debug_point *point, code_access last) {
    const avr_t *avr = target->cpu->avr;
    const code_access next = code_access_of(avr);
    return !target->stepping && !breaks_at(target, avr->pc) && sees(point, next) &&
           next.writes == last.writes && next.address != last.address;
}

/* ---- Running ---- */

static bool is_in_step(const debug_target *target, uint32_t pc) {
    return pc >= target->step_from && pc < target->step_to;
}

static bool is_stepping(const debug_target *target) {
    return target->stepping && !target->return_sp;
}

/* The other waiting loops are skipped only after a whole turn that met no stop. */
static bool may_skip(const debug_target *target) {
    const avr_t *avr = target->cpu->avr;
    const code_kind kind = avr->pc < avr->flashend ? target->cpu->kinds[avr->pc / 2] : CODE_OUTSIDE;
    if (kind != CODE_COUNTDOWN && kind != CODE_POLL)
        return true;
    if (kind == CODE_POLL && target->watchpoints)
        return false;
    const uint32_t end = avr->pc + 2 * (kind == CODE_POLL ? code_poll_at(avr, avr->pc).words
                                                          : code_countdown(avr, avr->pc).words);
    for (uint32_t pc = avr->pc; pc < end; pc += 2)
        if (breaks_at(target, pc) || (is_stepping(target) && !is_in_step(target, pc)))
            return false;
    return true;
}

/* A step runs through an interrupt's handler, or `next` would never get past Arduino's timer. */
static bool ends_step(debug_target *target, bool interrupted) {
    avr_t *avr = target->cpu->avr;
    if (interrupted && !target->return_sp) {
        target->return_pc = target->cpu->interrupted_pc;
        target->return_sp = (uint16_t)(_avr_sp_get(avr) + avr->address_size);
    } else if (avr->pc == target->return_pc && _avr_sp_get(avr) == target->return_sp) {
        target->return_sp = 0;
    }
    return !target->return_sp && avr->state != cpu_Sleeping && !is_in_step(target, avr->pc);
}

static bool is_watched(debug_target *target, code_access access, bool interrupted) {
    avr_t *avr = target->cpu->avr;
    const debug_point *point = watcher_of(target, access);
    if (point)
        return interrupted || !goes_on_with(target, point, access);
    return interrupted &&
           watcher_of(target, (code_access){_avr_sp_get(avr) + 1u, avr->address_size, false, true});
}

static stop_reason take_turn(debug_target *target) {
    avr_cpu *cpu = target->cpu;
    const avr_t *avr = cpu->avr;
    const bool awake = avr->state != cpu_Sleeping;
    if (awake && !target->leaving && breaks_at(target, avr->pc))
        return STOP_TRAP;
    target->leaving = false;
    const bool breaks = awake && avr->pc < avr->flashend && code_word(avr, avr->pc) == BREAK;
    const code_access access =
        awake && target->watchpoints ? code_access_of(avr) : (code_access){0};
    const bool interrupted = cpu_step(cpu, may_skip(target));
    if (cpu->state != CPU_RUNNING)
        return STOP_ENDED;
    if (target->watchpoints && is_watched(target, access, interrupted))
        return STOP_WATCH;
    return breaks || (target->stepping && ends_step(target, interrupted)) ? STOP_TRAP : STOP_NONE;
}

void target_resume(debug_target *target, bool stepping, uint32_t from, uint32_t to) {
    target_adopt_program(target);
    target->stepping = stepping;
    target->step_from = from;
    target->step_to = to;
    target->return_sp = 0;
    target->cpu->loops.changes++;
}

stop_reason target_run(debug_target *target, psim_time end) {
    avr_cpu *cpu = target->cpu;
    stop_reason reason = cpu->state == CPU_RUNNING ? STOP_NONE : STOP_ENDED;
    /* A function that avr-gdb calls returns to a breakpoint at address 0. */
    cpu->may_reach_0 = target->calling && breaks_at(target, 0);
    cpu_begin_slice(cpu, end);
    while (reason == STOP_NONE && cpu->avr->cycle < cpu->until)
        reason = take_turn(target);
    cpu_end_slice(cpu);
    cpu->may_reach_0 = false;
    target->leaving |= reason == STOP_TRAP && breaks_at(target, cpu->avr->pc);
    return reason;
}
