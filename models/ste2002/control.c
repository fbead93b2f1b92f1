/* Power, the resets, the two procedures, and the one timer that they share with the picture. */
#include "models/ste2002/ste2002.h"

#include <math.h>

static psim_time procedure_end(const ste2002 *s) {
    return ste_board_time(&s->clock, s->procedure_start +
                                         (STE_CELLS - s->procedure_from) * s->procedure_cycle);
}

psim_time psim_ste_busy_until(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    if (s->in_reset)
        return PSIM_NEVER;
    return s->procedure != STE_NO_PROCEDURE ? procedure_end(s) : s->ready_at;
}

void psim_ste_schedule(psim_chip *chip) {
    psim_chip_schedule(chip, psim_min(ste_of(chip)->due, ste_of(chip)->advice.writes.due));
}

void psim_ste_update(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    psim_time due = psim_ste_tend_clock(chip, t);
    const psim_time busy_until = psim_ste_busy_until(chip);
    due = psim_min(due, psim_ste_judge_picture(chip, t));
    psim_ste_meter(chip, t);
    if (busy_until)
        due = psim_min(due, busy_until);
    if (s->res_pending)
        due = psim_min(due, s->res_fall.t + STE_T_RES_REJECTED);
    s->due = due;
    psim_ste_schedule(chip);
    psim_chip_output(chip, STE_PIN_BSY, busy_until || !chip->port.powered ? PSIM_LOW : PSIM_HIGH,
                     t);
    psim_ste_review(chip);
}

void psim_ste_changed(psim_chip *chip, const ste_look *before, const psim_cause *cause,
                      psim_time t) {
    const ste_look *now = &ste_of(chip)->look;
    const bool same_lines = before->mux == now->mux && before->pe == now->pe &&
                            (!now->pe || (before->pdc == now->pdc && before->pdy1 == now->pdy1 &&
                                          before->pdy2 == now->pdy2));
    if (!same_lines || before->pd != now->pd || before->fr != now->fr)
        psim_ste_restart_scan(chip, t);
    psim_ste_check_generator(chip, before, t);
    psim_ste_heed_look(chip, before, cause);
    if (ste_showing(chip)) {
        STE_MODE(chip, t, STE_MODE_MY + now->my);
        STE_MODE(chip, t, STE_MODE_ICON + (chip->option[STE_OPT_ICON_MODE] != 0));
    }
    if (ste_running(chip) && chip->option[STE_OPT_VLCD_IN] != 0)
        STE_MODE(chip, t, STE_MODE_EXTERNAL_VLCD);
    if (ste_running(chip) && chip->option[STE_OPT_OSC] != 0)
        STE_MODE(chip, t, STE_MODE_EXTERNAL_OSC);
    psim_ste_update(chip, t);
}

static void fill_cells(ste2002 *s, psim_time reached) {
    for (unsigned cell = s->procedure_done; cell < reached; cell++, s->procedure_done++) {
        s->ram[cell] = s->procedure == STE_BLANKING ? 0x00 : cell % 2 ? 0x55 : 0xAA;
        s->defined[cell] = 1;
    }
}

void psim_ste_run_procedure(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (s->procedure == STE_NO_PROCEDURE)
        return;
    const psim_time reading = ste_clock_time(&s->clock, t);
    if (reading > s->procedure_start)
        fill_cells(s,
                   psim_min(s->procedure_from + (reading - s->procedure_start) / s->procedure_cycle,
                            STE_CELLS));
}

void psim_ste_catch_up(psim_chip *chip, psim_time t) {
    psim_ste_scan_until(chip, t);
    psim_ste_run_procedure(chip, t);
}

/* The cells are announced together, so that the events do not depend on who looked when. */
static void end_procedure(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    for (unsigned cell = 0; cell < s->procedure_done && psim_wants(chip->host, PSIM_EVENT_RAM);
         cell++)
        PSIM_EMIT(chip->host, PSIM_EVENT_RAM, chip->index, t, .cell = cell, .value = s->ram[cell],
                  .name = "procedure");
    s->procedure = STE_NO_PROCEDURE;
    s->procedure_done = s->procedure_from = 0;
}

static psim_time oscillator_cycle(psim_chip *chip) {
    return psim_time_from(1 / ste_of(chip)->clock.pace);
}

void psim_ste_start_procedure(psim_chip *chip, unsigned procedure, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (s->look.pd) {
        const psim_finding finding = {&psim_ste_diags[STE_NEEDS_POWER_UP], chip->index, t,
                                      "STE2002 sections 4.3 and 4.4", psim_ste_set_up_unseen(chip)};
        PSIM_RAISE(chip->host, finding, "%s needs PD=0, and %s is in power-down",
                   procedure == STE_BLANKING ? "memory blank" : "the checker board", chip->name);
        return;
    }
    if (procedure == STE_CHECKERING)
        STE_RAISE(chip, STE_CHECKER_PHASE, t, "section 4.4",
                  "%s's checker board starts with a dark pixel, by our reading", chip->name);
    s->procedure = procedure;
    s->procedure_cause = psim_cause_at(chip, PSIM_BY_COMMAND, 0x01, t);
    s->procedure_cycle = oscillator_cycle(chip);
    s->procedure_start =
        (ste_clock_time(&s->clock, t) / s->procedure_cycle + 2) * s->procedure_cycle;
    psim_ste_update(chip, t);
}

/* Section 4.3 and Table 27. A `fosc` that is not the typical one is taken to be known. */
static psim_time shortest_procedure(psim_chip *chip) {
    const ste_clock *clock = &ste_of(chip)->clock;
    if (clock->kind != STE_STEADY)
        return PSIM_NEVER;
    const double fosc = clock->pace;
    const bool known = chip->option[STE_OPT_OSC] != 0 || fosc != STE_FOSC;
    return psim_certain_minimum(chip->host,
                                psim_time_from((1 + STE_CELLS) / (known ? fosc : 83e3)));
}

void psim_ste_follow_recording(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    const bool after_res = s->procedure == STE_NO_PROCEDURE;
    const psim_time waited = after_res ? t + STE_T_LOGIC - s->ready_at : t - s->procedure_cause.t;
    if (!chip->host->recording || s->in_reset || (!after_res && waited < shortest_procedure(chip)))
        return;
    STE_RAISE(chip, STE_EARLY, t, "section 4.3 and Table 27",
              "a byte came %s after %s; %s may be ready by then, and we take it that it was",
              psim_show(psim_seconds(waited), PSIM_UNIT_SECOND).text,
              after_res ? "RES rose" : "a procedure was started", chip->name);
    s->ready_at = 0;
    if (!after_res) {
        psim_ste_catch_up(chip, t);
        fill_cells(s, STE_CELLS);
        end_procedure(chip, t);
        psim_ste_heed_look(chip, &s->look, &s->procedure_cause);
    }
    psim_ste_update(chip, t);
}

void psim_ste_reset_registers(psim_chip *chip) {
    ste2002 *s = ste_of(chip);
    const bool mux_49 = ste_extended(chip) && chip->option[STE_OPT_RESET_MUX] != 0;
    s->look = (ste_look){.pd = 1, .mux = mux_49 ? 49 : 65, .y_carriage = 8, .fr = 2};
    s->x = s->y = s->mirror = 0;
    s->x_carriage = STE_COLUMNS - 1;
    s->v = s->data_order = false;
    s->h = s->a1_a2 = 0;
    psim_ste_heed_reset(chip);
}

static void hard_reset(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    end_procedure(chip, t);
    psim_ste_reset_registers(chip);
    s->control.dc = s->res_pending = false;
    s->ready_at = 0;
    psim_chip_interrupt(chip);
}

static void fill_ram(psim_chip *chip) {
    const psim_page_ram ram = ste_ram(chip);
    psim_ram_fill(chip, &ram, chip->option[STE_OPT_RAM] != 0);
}

/* Table 27. Its note 4 has the I2C limits interpolated up to the bus specification's for 400 pF. */
static void set_limits(psim_chip *chip) {
    static const psim_limits table_27 = {
        .of = {[PSIM_I2C_HD_DAT] = PSIM_NS(40),     [PSIM_SERIAL_CYC] = PSIM_NS(150),
               [PSIM_SERIAL_PWH1] = PSIM_NS(60),    [PSIM_SERIAL_PWL1] = PSIM_NS(60),
               [PSIM_SERIAL_S2] = PSIM_NS(30),      [PSIM_SERIAL_H2] = PSIM_NS(50),
               [PSIM_SERIAL_PWH2] = PSIM_NS(50),    [PSIM_SERIAL_S3] = PSIM_NS(30),
               [PSIM_SERIAL_H3] = PSIM_NS(40),      [PSIM_SERIAL_S4] = PSIM_NS(30),
               [PSIM_SERIAL_H4] = PSIM_NS(40),      [PSIM_SERIAL_S5] = PSIM_NS(100),
               [PSIM_PARALLEL_CY] = PSIM_NS(150),   [PSIM_PARALLEL_W] = PSIM_NS(60),
               [PSIM_PARALLEL_W_LOW] = PSIM_NS(60), [PSIM_PARALLEL_SU_A] = PSIM_NS(30),
               [PSIM_PARALLEL_H_A] = PSIM_NS(40),   [PSIM_PARALLEL_SU_D] = PSIM_NS(30),
               [PSIM_PARALLEL_H_D] = PSIM_NS(30),   [PSIM_PARALLEL_ACC] = PSIM_NS(100)},
        .db_release = PSIM_NS(100)};
    const psim_limits *light = &psim_i2c_spec[PSIM_I2C_HS];
    const psim_limits *heavy = &psim_i2c_spec[PSIM_I2C_HS_400PF];
    const double load = fmax(0, (chip->option[STE_OPT_CB] - 100e-12) / 300e-12);
    psim_limits *limits = &chip->port.limits;
    *limits = table_27;
    limits->spike = light->spike;
    for (unsigned timing = PSIM_I2C_PERIOD; timing <= PSIM_I2C_BUF; timing++)
        limits->of[timing] +=
            light->of[timing] +
            (psim_time)(load * (double)(heavy->of[timing] - light->of[timing]) + 0.5);
    if (chip->option[STE_OPT_VDD1] < 2) /* Hs-mode is given from there up */
        limits->of[PSIM_I2C_PERIOD] = psim_i2c_spec[PSIM_I2C_FAST].of[PSIM_I2C_PERIOD];
}

static void set_delays(psim_chip *chip) {
    chip->port.delays = (psim_delays){psim_time_from(chip->option[STE_OPT_T_ACCESS]),
                                      psim_time_from(chip->option[STE_OPT_T_DISABLE])};
}

void psim_ste_init(psim_chip *chip, psim_time t) {
    chip->port.bus = (psim_bus_kind)chip->option[STE_OPT_BUS];
    chip->port.address = (uint8_t)(0x3C + chip->option[STE_OPT_SA]);
    chip->port.mute = chip->option[STE_OPT_SDA_OUT] != 0;
    set_limits(chip);
    set_delays(chip);
    ste_of(chip)->vdd2_alone_since = PSIM_NEVER;
    psim_ste_check_order(chip, t);
    psim_ste_start_clock(chip, t);
    psim_ste_reset_registers(chip);
    fill_ram(chip);
    psim_ste_heed_start(chip);
    psim_ste_start_history(chip, t);
    psim_ste_check_supplies(chip, t);
    psim_ste_update(chip, t);
}

/* A procedure goes on from the cell that it has reached. */
void psim_ste_change_pace(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    const psim_time reading = ste_clock_time(&s->clock, t);
    s->procedure_cycle = oscillator_cycle(chip);
    s->procedure_from = s->procedure_done;
    s->procedure_start = reading > s->procedure_start ? reading : s->procedure_start;
    psim_ste_restart_scan(chip, t);
}

void psim_ste_option_changed(psim_chip *chip, unsigned option, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (option == STE_OPT_FOSC)
        psim_ste_fosc_changed(chip, t);
    if (option == STE_OPT_T_ACCESS || option == STE_OPT_T_DISABLE)
        set_delays(chip);
    if (option == STE_OPT_VDD1 || option == STE_OPT_VDD2)
        psim_ste_check_order(chip, t);
    if (option == STE_OPT_VDD1 || option == STE_OPT_CB) {
        set_limits(chip);
        psim_chip_rewire(chip);
    }
    const psim_cause cause = psim_cause_at(chip, PSIM_BY_OPTION, option, t);
    psim_ste_check_supplies(chip, t);
    psim_ste_heed_look(chip, &s->look, &cause);
    psim_ste_update(chip, t);
}

static void power_changed(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    const ste_look before = s->look;
    const psim_cause cause =
        psim_cause_at(chip, chip->port.powered ? PSIM_BY_POWER_UP : PSIM_BY_POWER_CUT, 0, t);
    hard_reset(chip, t);
    psim_ste_start_clock(chip, t);
    s->in_reset = chip->port.powered && !psim_chip_input(chip, STE_PIN_RES);
    s->res_fall = cause;
    if (chip->port.powered)
        fill_ram(chip);
    psim_ste_heed_power(chip);
    psim_ste_check_supplies(chip, t);
    psim_ste_changed(chip, &before, &cause, t);
}

static void res_changed(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (!psim_chip_input(chip, STE_PIN_RES)) {
        s->res_fall = psim_cause_at(chip, PSIM_BY_RESET, 0, t);
        s->byte_after_fall.by = PSIM_BY_NOTHING;
        s->res_pending = true;
        return;
    }
    /* The start of a recording hides how long RES had been low. */
    const psim_time width = t - s->res_fall.t;
    const bool whole_pulse_seen =
        s->res_fall.t > 0 || (int)chip->option[STE_OPT_START] != STE_START_UNKNOWN;
    if (width < psim_certain_minimum(chip->host, STE_T_RES) && whole_pulse_seen)
        STE_RAISE(chip, STE_RESET_SHORT, t, "Table 27", "RES low for %s, %s needs 5 us%s",
                  psim_show_time(width).text, chip->name,
                  s->in_reset ? "" : "; it rejected the pulse");
    s->res_pending = false;
    if (s->in_reset) {
        s->in_reset = false;
        s->ready_at = t + STE_T_LOGIC;
        psim_chip_interrupt(chip);
        psim_ste_heed_look(chip, &s->look, &s->res_fall);
    }
}

void psim_ste_pin_changed(psim_chip *chip, unsigned pin, psim_time t) {
    if (pin == PSIM_PIN_POWER) {
        power_changed(chip, t);
    } else if (chip->port.powered && pin == STE_PIN_OSCIN) {
        psim_ste_oscin_changed(chip, t);
    } else if (chip->port.powered) {
        res_changed(chip, t);
        psim_ste_update(chip, t);
    }
}

/* RES has been low for too long to be rejected. */
static void enter_reset(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    const ste_look before = s->look;
    if (s->byte_after_fall.by != PSIM_BY_NOTHING)
        PSIM_RAISE(chip->host, STE_BLAME(chip, STE_IN_RESET, "section 4.1", &s->byte_after_fall),
                   "0x%02X came %s after RES fell, as %s was going into reset",
                   s->byte_after_fall.value,
                   psim_show_time(s->byte_after_fall.t - s->res_fall.t).text, chip->name);
    hard_reset(chip, t);
    s->in_reset = true;
    STE_MODE(chip, t, STE_MODE_RES);
    psim_ste_changed(chip, &before, &s->res_fall, t);
}

void psim_ste_timer(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (t >= s->advice.writes.due)
        psim_ste_heed_tick(chip);
    if (t < s->due) {
        psim_ste_schedule(chip);
        psim_ste_review(chip);
        return;
    }
    psim_ste_catch_up(chip, t);
    if (s->procedure != STE_NO_PROCEDURE && t >= procedure_end(s)) {
        end_procedure(chip, t);
        psim_ste_heed_look(chip, &s->look, &s->procedure_cause);
    }
    if (t >= s->ready_at)
        s->ready_at = 0;
    if (s->res_pending && t >= s->res_fall.t + STE_T_RES_REJECTED)
        enter_reset(chip, t);
    else
        psim_ste_update(chip, t);
}
