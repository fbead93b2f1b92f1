/* The serial protocol: frames, SD/C, bytes to the chips and the read-back on SOUT. */
#include "bus/serial.h"

#include "bus/answers.h"
#include "bus/checks.h"
#include "bus/doubt.h"
#include "bus/unheard.h"

/* In place of the reply once it is out: SOUT floats again when SCLK falls. */
enum { REPLY_DONE = 0x100 };
enum { EDGES = PSIM_DIAG_SERIAL_EDGE };

static psim_chip_set listeners(const psim_bus *bus) {
    return bus->s.listeners[PSIM_BUS_SERIAL];
}

const char *psim_serial_protocol(const psim_bus *bus) {
    for (const psim_slave *slave = bus->slaves; slave < bus->slaves + bus->slave_count; slave++)
        if (slave->port->bus == PSIM_BUS_SERIAL && slave->ops->serial_section)
            return slave->ops->serial_section;
    return "bytes of eight bits, sampled as SCLK rises";
}

static void check(psim_bus *bus, psim_timing timing, psim_time since, psim_time t) {
    if (PSIM_UNLIKELY(t - since < bus->s.strictest[timing]))
        psim_check_minimum(bus, bus->s.judges[PSIM_BUS_SERIAL], timing, t - since, t);
}

static unsigned word_bits(const psim_bus *bus) {
    return 8U + bus->s.nine_bits;
}

static void release_sout(psim_bus *bus) {
    if ((bus->s.chip_lines & PSIM_SOUT) || bus->s.late_count)
        psim_answer(bus, PSIM_SOUT, false, 0,
                    bus->s.now + psim_answer_delays(bus, PSIM_BUS_SERIAL).disable);
}

/* One clock may be SCLK going to its idle level, so a frame is in doubt until its second. */
static void begin_frame(psim_bus *bus) {
    psim_serial_decoder *d = &bus->s.serial;
    psim_judge(bus, EDGES, false);
    psim_doubt(bus, EDGES);
    d->t_rise = d->t_fall = PSIM_LONG_AGO;
    d->bit = d->moves_at_rise = d->replying = 0;
    d->bytes = d->idle_clocks = 0;
    d->rise_work = 1;
    d->joined = false;
    release_sout(bus);
}

void psim_serial_restart(psim_bus *bus) {
    psim_serial_decoder *d = &bus->s.serial;
    begin_frame(bus);
    d->t_sdin = d->t_sdc = d->t_sce = d->t_eighth = PSIM_LONG_AGO;
    d->joined = bus->s.observing && !(bus->s.seen & PSIM_SCE);
    psim_set_settling(bus, EDGES, d->joined);
}

void psim_serial_drop(psim_bus *bus, psim_chip_set chips) {
    psim_serial_decoder *d = &bus->s.serial;
    d->replying &= ~chips;
    if (!d->replying)
        release_sout(bus);
    /* Chips share SCE and so one bit count, which restarts only if no other chip is counting. */
    if (listeners(bus) & ~chips)
        return;
    begin_frame(bus);
    d->joined = !(bus->s.seen & PSIM_SCE);
}

/* An SPI port that sends only bytes fills the last with zeros. */
static void check_whole_words(psim_bus *bus, const char *ending, psim_time t) {
    const psim_serial_decoder *d = &bus->s.serial;
    const bool filled = d->bytes > 0 && d->bit < 8 && (d->bytes + d->bit) % 8 == 0 &&
                        !(d->shift & ((1U << d->bit) - 1));
    psim_finding finding =
        psim_bus_finding(PSIM_DIAG_SERIAL_PARTIAL, PSIM_NO_CHIP, t, psim_serial_protocol(bus),
                         d->bit == 1 && d->bytes == 0);
    finding.remedy = "on three-wire SPI, send D/C and then eight bits; for a driver with a D/C "
                     "wire, give the chip bus=serial";
    if (!filled)
        PSIM_RAISE(bus->host, finding, "%s after %u of a word's 9 bits, which are dropped", ending,
                   d->bit);
}

/* `ending` is what cut the frame off. */
static void check_whole_bytes(psim_bus *bus, const char *ending, psim_time t) {
    const psim_serial_decoder *d = &bus->s.serial;
    if (d->joined || psim_settling(bus, EDGES) || !psim_is_heeded(bus, PSIM_BUS_SERIAL))
        return;
    if (bus->s.nine_bits) {
        check_whole_words(bus, ending, t);
        return;
    }
    const bool lone_clock = d->bit == 1 && d->bytes == 0;
    const psim_finding finding = psim_bus_finding(PSIM_DIAG_SERIAL_PARTIAL, PSIM_NO_CHIP, t,
                                                  psim_serial_protocol(bus), lone_clock);
    const unsigned long long clocks = (unsigned long long)d->bytes * 8 + 1;
    if (d->bit == 1 && !lone_clock)
        PSIM_RAISE(bus->host, finding,
                   "%llu clocks in one frame, one more than whole bytes take: %s", clocks,
                   clocks % 9 == 0 ? "its words have nine bits, or one clock is too many"
                                   : "a stray clock shifted every byte after it by one bit");
    else if (!d->replying)
        PSIM_RAISE(bus->host, finding, "%s after %u of a byte's 8 bits, which are dropped", ending,
                   d->bit);
}

static void end_frame(psim_bus *bus, psim_time t) {
    check(bus, PSIM_SERIAL_H2, bus->s.serial.t_rise, t);
    if (bus->s.serial.bit > 0)
        check_whole_bytes(bus, "SCE rose", t);
    begin_frame(bus);
    bus->s.serial.t_sce = t;
}

void psim_serial_finish(psim_bus *bus) {
    const psim_serial_decoder *d = &bus->s.serial;
    /* A frame that the end of the run cuts short is no mistake. */
    const bool recent = bus->s.now - d->t_rise < PSIM_MS(1);
    const bool may_go_on = bus->s.observing || bus->s.stopped || bus->s.cut_short ||
                           (d->bit > 1 && !bus->s.master_alone);
    if (d->bit > 0 && !(recent && may_go_on))
        check_whole_bytes(bus, "the run ended", bus->s.now);
}

static void count_idle_clock(psim_bus *bus, psim_time t) {
    check(bus, PSIM_SERIAL_S2_HIGH, bus->s.serial.t_sce, t);
    bus->s.serial.t_rise = t;
    bus->s.traffic.unselected_clocks++;
    if (++bus->s.serial.idle_clocks % 8 == 0)
        psim_count(bus, &bus->s.unselected, t);
}

static void sdc_moved(psim_bus *bus, psim_time t, psim_lines lines) {
    psim_serial_decoder *d = &bus->s.serial;
    if (bus->s.nine_bits)
        return;
    check(bus, PSIM_SERIAL_H3, d->t_eighth, t);
    d->t_sdc = t;
    /* A master that sets SD/C just for the eighth clock means to. */
    if (d->bit > 0 && d->bit < 7 && !d->joined && !(lines & PSIM_SCE) &&
        bus->s.judges[PSIM_BUS_SERIAL])
        PSIM_BUS_RAISE(bus, PSIM_DIAG_DC_MID_BYTE, PSIM_NO_CHIP, t, psim_serial_protocol(bus),
                       "SD/C changed after %u of a byte's 8 bits, so the byte counts as %s", d->bit,
                       lines & PSIM_SDC ? "data" : "a command");
}

/* At one instant: SCE falls, SD/C and SDIN move, SCLK moves, SCE rises. */
void psim_serial_control(psim_bus *bus, psim_time t, psim_lines changed, psim_lines lines) {
    psim_serial_decoder *d = &bus->s.serial;
    const bool high = lines & PSIM_SCE;
    const bool sce_moved = changed & PSIM_SCE;
    if (sce_moved && !high) {
        check(bus, PSIM_SERIAL_PWH2, d->t_sce, t);
        check(bus, PSIM_SERIAL_H5, d->t_rise, t);
        d->t_rise = PSIM_LONG_AGO;
        d->t_sce = t;
    }
    if (changed & PSIM_SDC)
        sdc_moved(bus, t, lines);
    if (high && !sce_moved && (changed & lines & PSIM_SCLK))
        count_idle_clock(bus, t);
    if (!high || sce_moved)
        psim_serial_data(bus, t, changed, lines);
    else if (changed & PSIM_SDIN)
        d->t_sdin = t;
    if (sce_moved && high)
        end_frame(bus, t);
}

void psim_serial_check_hold(psim_bus *bus, psim_time t) {
    psim_serial_decoder *d = &bus->s.serial;
    if (d->replying)
        return;
    /* A clock that is far too fast falls within the hold time, and SDIN rightly moves then. */
    const psim_time since = t - d->t_rise;
    d->moves_at_rise += since < bus->s.strictest[PSIM_SERIAL_H4] / 2 && d->t_fall <= d->t_rise &&
                        since < (d->t_rise - d->t_fall) / 2;
    check(bus, psim_serial_cycle.hold, d->t_rise, t);
}

void psim_serial_check_rise(psim_bus *bus, psim_time t) {
    psim_serial_decoder *d = &bus->s.serial;
    check(bus, psim_serial_cycle.period, d->t_rise, t);
    check(bus, psim_serial_cycle.low, d->t_fall, t);
    if (d->replying)
        return;
    d->moves_at_rise += t == d->t_sdin;
    check(bus, psim_serial_cycle.set_up, d->t_sdin, t);
}

/* In the wrong mode, every change of SDIN in a byte comes with a rising clock. */
static PSIM_COLD void check_mode(psim_bus *bus, psim_time t) {
    psim_serial_decoder *d = &bus->s.serial;
    const unsigned within = (1U << (word_bits(bus) - 1)) - 1;
    const unsigned changes = (unsigned)__builtin_popcount((d->shift ^ d->shift >> 1U) & within);
    if (changes >= 2 && d->moves_at_rise - changes <= 1 && psim_is_heeded(bus, PSIM_BUS_SERIAL))
        PSIM_RAISE(bus->host,
                   psim_bus_finding(PSIM_DIAG_SERIAL_MODE, PSIM_NO_CHIP, t,
                                    psim_serial_protocol(bus), !bus->s.fitted[PSIM_BUS_SERIAL]),
                   "SDIN changes as SCLK rises, the edge that samples it: that is SPI mode 1 "
                   "or 2, and the byte was read as 0x%02X",
                   d->shift & 0xFFU);
    d->moves_at_rise = 0;
}

static void reply_clock(psim_bus *bus, psim_time t, psim_lines lines) {
    psim_serial_decoder *d = &bus->s.serial;
    check(bus, PSIM_SERIAL_S5, d->t_fall, t);
    if (bus->s.observing && ((lines ^ bus->s.chip_levels) & PSIM_SOUT))
        psim_mismatch(bus, d->replying, PSIM_SOUT, lines & PSIM_SOUT, "a read-back", t);
    if (d->bit < 8)
        return;
    PSIM_EMIT(bus->host, PSIM_EVENT_SERIAL_BYTE, PSIM_NO_CHIP, t, .value = d->reply,
              .dc = lines & PSIM_SDC, .read = true);
    PSIM_EACH_CHIP(i, d->replying) {
        bus->slaves[i].ops->replied(bus->slaves[i].chip, (uint8_t)d->shift, lines & PSIM_SDC, t);
    }
    d->bit = 0;
    d->bytes++;
    d->reply = REPLY_DONE;
}

static void check_mean_period(psim_bus *bus, psim_time t) {
    psim_serial_decoder *d = &bus->s.serial;
    const psim_time span = t - d->t_first;
    const psim_time certain = bus->s.strictest[PSIM_SERIAL_CYC];
    const unsigned count = word_bits(bus) - 1;
    if (span / count >= certain && span < psim_serial_least_span(bus))
        psim_check_mean(bus, bus->s.judges[PSIM_BUS_SERIAL], PSIM_SERIAL_CYC, span, count, t);
    d->rise_work = 1;
}

static void receive(psim_bus *bus, psim_time t, bool dc) {
    psim_serial_decoder *d = &bus->s.serial;
    const uint8_t byte = (uint8_t)d->shift;
    if (PSIM_UNLIKELY(psim_in_doubt(bus, EDGES))) {
        psim_set_settling(bus, EDGES, false);
        psim_judge(bus, EDGES, true);
    }
    check(bus, PSIM_SERIAL_S3, d->t_sdc, t);
    if (PSIM_UNLIKELY(d->moves_at_rise))
        check_mode(bus, t);
    if (PSIM_UNLIKELY(bus->host->slack))
        check_mean_period(bus, t);
    d->t_eighth = t;
    d->bit = 0;
    d->bytes++;
    bus->s.traffic.bytes[PSIM_BUS_SERIAL]++;
    bus->s.traffic.reached |= listeners(bus);
    PSIM_EMIT(bus->host, PSIM_EVENT_SERIAL_BYTE, PSIM_NO_CHIP, t, .value = byte, .dc = dc);
    if (PSIM_UNLIKELY(!listeners(bus)))
        psim_unheard(bus, PSIM_BUS_SERIAL, byte, t);
    PSIM_EACH_CHIP(i, listeners(bus)) {
        const int reply = bus->slaves[i].ops->write(bus->slaves[i].chip, byte, dc, t);
        if (PSIM_UNLIKELY(reply != PSIM_NO_REPLY)) {
            d->reply = (d->replying ? d->reply : 0xFFU) & (unsigned)reply;
            d->replying |= 1U << i;
            d->rise_work = 1;
        }
    }
}

void psim_serial_rise_work(psim_bus *bus, psim_time t, psim_lines lines) {
    psim_serial_decoder *d = &bus->s.serial;
    if (PSIM_UNLIKELY(d->replying)) {
        reply_clock(bus, t, lines);
        return;
    }
    d->rise_work = word_bits(bus);
    if (d->bit >= d->rise_work) {
        receive(bus, t, bus->s.nine_bits ? d->shift & 0x100U : lines & PSIM_SDC);
        return;
    }
    if (d->bit == 2) {
        psim_judge(bus, EDGES, true);
        return;
    }
    if (psim_in_doubt(bus, EDGES) && !psim_settling(bus, EDGES))
        d->rise_work = 2;
    d->t_first = t;
    check(bus, PSIM_SERIAL_S2, d->t_sce, t);
}

void psim_serial_fall_work(psim_bus *bus, psim_time t) {
    psim_serial_decoder *d = &bus->s.serial;
    check(bus, psim_serial_cycle.high, d->t_rise, t);
    if (!d->replying || d->reply == REPLY_DONE) {
        d->replying = 0;
        release_sout(bus);
        return;
    }
    psim_answer(bus, PSIM_SOUT, true, d->reply << d->bit & 0x80U ? PSIM_SOUT : 0,
                t + psim_answer_delays(bus, PSIM_BUS_SERIAL).access);
}
