#include "sim/sources/avr/gaps.h"

#include "sim/board/board.h"

static void report(const mcu_gaps *gaps, const char *what, bool harmless) {
    code_trail *trail = gaps->io->pins->trail;
    psim_finding finding = trail_finding(trail, AVR_UNMODELLED);
    finding.topic = what;
    finding.as_note = harmless;
    PSIM_RAISE(psim_board_host(trail->board), finding, "%s", what);
}

static void check_adc_trigger(const mcu_gaps *gaps, avr_io_addr_t address) {
    avr_adc_t *adc = gaps->adc;
    avr_t *avr = gaps->io->avr;
    if (adc && (address == adc->adate.reg || address == adc->adts[0].reg) &&
        avr_regbit_get(avr, adc->adate) && avr_regbit_get_array(avr, adc->adts, 3) != 0)
        report(gaps, "it lets another peripheral start the ADC, which none does here", false);
}

void gaps_watch(const mcu_gaps *gaps, avr_io_addr_t address, uint8_t value) {
    enum {
        NO_OWN_ADDRESS = 0xFE
    }; /* TWAR's initial value, which Wire writes back after a time-out */
    if (gaps->twi && address == gaps->twi->r_twar && value == NO_OWN_ADDRESS)
        return;
    const size_t count = gaps->listed[AVR_DATA_TO_IO(address)] ? gaps->count : 0;
    for (const watched_gap *w = gaps->list; w < gaps->list + count; w++)
        if (address == w->gap.address && (!w->gap.bits || (value & w->gap.bits)))
            report(gaps, w->gap.what, w->harmless);
    check_adc_trigger(gaps, address);
}

static void add(mcu_gaps *gaps, mcu_gap gap, bool harmless) {
    gaps->list[gaps->count++] = (watched_gap){gap, harmless};
    if (gap.address)
        gaps->listed[AVR_DATA_TO_IO(gap.address)] = true;
    registers_hold(gaps->io, gap.address);
}

static void add_bit(mcu_gaps *gaps, avr_regbit_t bit, const char *what) {
    add(gaps, (mcu_gap){bit.reg, (uint8_t)(1u << bit.bit), what}, true);
}

void gaps_init(mcu_gaps *gaps, io_registers *io) {
    *gaps = (mcu_gaps){.io = io, .adc = (avr_adc_t *)mcu_module(io->avr, "adc", NULL)};
    for (const mcu_gap *gap = io->pins->type->family->gaps; gap->address; gap++)
        add(gaps, *gap, false);

    const avr_acomp_t *comparator = (const avr_acomp_t *)mcu_module(io->avr, "ac", NULL);
    const avr_twi_t *twi = gaps->twi = (const avr_twi_t *)mcu_module(io->avr, "twi", NULL);
    if (gaps->adc) {
        add_bit(gaps, gaps->adc->adsc, "it uses the ADC, whose input pins are all at 0 V here");
        registers_hold(io, gaps->adc->adts[0].reg);
    }
    if (comparator) {
        static const char what[] = "it uses the comparator, whose input pins are at 0 V here";
        add_bit(gaps, comparator->ac.enable, what);
        add_bit(gaps, comparator->acic, what);
    }
    if (twi)
        add(gaps,
            (mcu_gap){twi->r_twar, 0xFF,
                      "it gives the TWI an address of its own, but no master will call it"},
            true);
}
