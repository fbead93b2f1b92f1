#include "sim/sources/avr/loops.h"

#include <sim_core.h>
#include <string.h>

enum { MAX_PATIENCE = 64 };

static void mark(const loop_skipper *loops, loop_mark *at) {
    avr_t *avr = loops->avr;
    at->pc = avr->pc;
    at->cycle = avr->cycle;
    at->changes = loops->changes;
    at->reads = loops->reads;
    at->sp = _avr_sp_get(avr);
    at->interrupt_state = avr->interrupt_state;
    memcpy(at->registers, avr->data, sizeof at->registers);
    memcpy(at->sreg, avr->sreg, sizeof at->sreg);
}

static bool is_back_at(const loop_skipper *loops, const loop_mark *at) {
    avr_t *avr = loops->avr;
    return at->pc == avr->pc && at->changes == loops->changes && at->cycle < avr->cycle &&
           at->sp == _avr_sp_get(avr) && at->interrupt_state == avr->interrupt_state &&
           at->sreg[S_I] == avr->sreg[S_I];
}

/* The whole turns that end before `horizon`. */
static uint64_t turns_before(const avr_t *avr, mcu_cycle horizon, mcu_cycle turn) {
    return horizon > avr->cycle ? (horizon - avr->cycle - 1) / turn : 0;
}

/* Brent's cycle detection: the mark moves ever less often, until a whole turn fits between moves.
 */
void loops_skip_idle(loop_skipper *loops, mcu_cycle horizon) {
    avr_t *avr = loops->avr;
    loop_mark *at = &loops->idle;
    if (at->changes != loops->changes || at->reads != loops->reads) {
        loops->patience = 1;
    } else if (is_back_at(loops, at) && !memcmp(at->sreg, avr->sreg, sizeof at->sreg) &&
               !memcmp(at->registers, avr->data, sizeof at->registers)) {
        const mcu_cycle turn = avr->cycle - at->cycle;
        avr->cycle += turn * turns_before(avr, horizon, turn);
    } else if (++loops->jumps < loops->patience) {
        return;
    } else if (loops->patience < MAX_PATIENCE) {
        loops->patience *= 2;
    }
    loops->jumps = 0;
    mark(loops, at);
}

void loops_skip_countdown(loop_skipper *loops, mcu_cycle horizon) {
    avr_t *avr = loops->avr;
    if (avr->interrupt_state)
        return;
    const code_counter counter = code_countdown(avr, avr->pc);
    uint64_t count = 0;
    for (unsigned i = 0; i < counter.bytes; i++)
        count |= (uint64_t)avr->data[counter.registers[i]] << 8 * i;
    if (count == 0)
        count = UINT64_C(1) << 8 * counter.bytes;

    /* The last turn is run, for its flags. */
    const uint64_t turns = mcu_earlier(count - 1, turns_before(avr, horizon, counter.cycles));
    avr->cycle += turns * counter.cycles;
    for (unsigned i = 0; i < counter.bytes; i++)
        avr->data[counter.registers[i]] = (uint8_t)((count - turns) >> 8 * i);
}

void loops_skip_poll(loop_skipper *loops, mcu_cycle horizon) {
    avr_t *avr = loops->avr;
    if (loops->poll_pc != avr->pc || !loops->poll.cycles) {
        loops->poll = code_poll_at(avr, avr->pc);
        loops->poll_pc = avr->pc;
    }
    const code_poll *poll = &loops->poll;
    if (!avr->interrupt_state && (avr->data[poll->address] & poll->mask) == poll->waiting)
        avr->cycle += poll->cycles * turns_before(avr, horizon, poll->cycles);
}

static uint32_t elapsed_us(const uint8_t *registers, unsigned low) {
    uint32_t value = 0;
    for (unsigned i = 0; i < 4; i++)
        value |= (uint32_t)registers[low + i] << 8 * i;
    return value;
}

/* What survives a call, by avr-gcc's convention: r2 to r17, r28 and r29. */
static bool same_saved_registers(const loop_mark *at, const avr_t *avr) {
    return !memcmp(at->registers + 2, avr->data + 2, 16) &&
           !memcmp(at->registers + 28, avr->data + 28, 2);
}

/* The turns of delay() differ only in what micros() makes of a timer's count. Two of them show how
 * fast that grows, whatever F_CPU was, and so how many more must fall short of the millisecond. */
void loops_skip_delay(loop_skipper *loops, mcu_cycle horizon) {
    avr_t *avr = loops->avr;
    loop_mark *at = &loops->delay;
    const uint8_t count = loops->count;
    if (is_back_at(loops, at) && loops->reads == at->reads + 1 && !avr->interrupt_state &&
        same_saved_registers(at, avr) && count > loops->delay_count) {
        const unsigned low = code_delay_register(avr, avr->pc);
        const uint32_t before = elapsed_us(at->registers, low), now = elapsed_us(avr->data, low);
        if (before < now && now < CODE_DELAY_STEP_US) {
            const uint32_t counts_left = (CODE_DELAY_STEP_US - 1 - now) *
                                         (uint32_t)(count - loops->delay_count) / (now - before);
            const mcu_cycle left = (mcu_cycle)counts_left * loops->cycles_per_count;
            const mcu_cycle turn = avr->cycle - at->cycle;
            const uint64_t turns = mcu_earlier(left / turn, turns_before(avr, horizon, turn));
            avr->cycle += turn * turns;
            if (turns > 0) { /* the registers now lag behind the clock, so they make no mark */
                at->pc = UINT32_MAX;
                return;
            }
        }
    }
    loops->delay_count = count;
    mark(loops, at);
}
