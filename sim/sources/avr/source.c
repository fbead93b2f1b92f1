#include "sim/sources/avr/source.h"

#include "sim/sources/avr/gdb/server.h"
#include "sim/sources/avr/unwired.h"
#include "sim/support/interrupt.h"
#include "sim/support/words.h"

#include <stdlib.h>

static const psim_time default_duration = PSIM_S(10);

/* All that one run needs. */
typedef struct {
    avr_t *avr;
    wiring wires;
    code_trail trail;
    avr_cpu cpu;
    gdb_server gdb;
    mcu_pin buttons[PSIM_MAX_BUTTONS];
    size_t button_count;
} machine;

static bool find_buttons(machine *m, const mcu_type *type, psim_session *session) {
    const psim_onlooker *onlooker = session->source->onlooker;
    for (size_t i = 0; onlooker && i < onlooker->button_count; i++) {
        const mcu_pin pin = mcu_find_pin(type, onlooker->pins[i]);
        if (pin == MCU_NO_PIN || !m->cpu.pins.pin[pin].port)
            return psim_fail(&session->problem, "--key: the %s has no pin '%s'; write it like %s",
                             type->name, onlooker->pins[i],
                             type->pinout->arduino ? "PD2, D2 or A0" : "PB2");
        for (size_t other = 0; other < i; other++)
            if (m->buttons[other] == pin)
                return psim_fail(&session->problem, PSIM_SAME_BUTTON, onlooker->pins[other],
                                 onlooker->pins[i]);
        m->buttons[m->button_count++] = pin;
    }
    return true;
}

static bool assemble(machine *m, const firmware_source *source, psim_session *session) {
    psim_problem *problem = &session->problem;
    m->avr = mcu_new(source->type, source->hertz);
    if (!m->avr)
        return psim_fail(problem, "cannot make an %s: out of memory", source->type->name);
    uint32_t end;
    if (!firmware_load(&source->file, source->type, m->avr, &end, problem) ||
        !wiring_make(&m->wires, source->maps, source->type, m->avr, session->board, problem))
        return false;

    const cpu_options options = {.uart = session->corner ? NULL : source->uart,
                                 .restarts = source->restarts,
                                 .every_cycle = source->every_cycle};

    if (!trail_init(&m->trail, &source->file, end, session->board) ||
        !cpu_init(&m->cpu, m->avr, end, source->type, &m->wires, &m->trail, options))
        return psim_fail(problem, "out of memory");
    if (!find_buttons(m, source->type, session))
        return false;
    uarts_connect(&m->cpu.around.uarts, source->input);
    return !source->debugger || session->corner ||
           gdb_begin(&m->gdb, source->debugger, &m->cpu, session->out) ||
           psim_fail(problem, "out of memory");
}

static bool goes_on(machine *m, psim_session *session, psim_time end) {
    const bool runs = m->cpu.state == CPU_RUNNING && m->gdb.state != GDB_KILLED;
    return (runs || gdb_has_control(&m->gdb)) && psim_now(session->board) < end &&
           !psim_board_stopped(session->board) && psim_session_may_go_on(session, -1);
}

/* How far a window lets the next slice go. */
static psim_time keep_pace(machine *m, psim_session *session, psim_time end) {
    const psim_pace pace = psim_session_pace(session, m->gdb.state == GDB_STOPPED);
    for (size_t i = 0; i < m->button_count && !session->closed; i++)
        m->cpu.loops.changes += pins_press(&m->cpu.pins, m->buttons[i], pace.high >> i & 1);
    return session->closed ? 0 : pace.until < end ? pace.until : end;
}

/* In slices, so that Ctrl-C is seen and what the UART sends appears as it comes. */
static void run_slice(machine *m, psim_session *session, psim_time end) {
    const psim_time until = keep_pace(m, session, end);
    if (gdb_has_control(&m->gdb))
        gdb_run(&m->gdb, until);
    else if (until > psim_now(session->board))
        cpu_run(&m->cpu, until);
    fflush(stdout);
}

static void run_until(machine *m, psim_session *session, psim_time end) {
    while (goes_on(m, session, end))
        run_slice(m, session, end);
}

static bool is_about_time(const char *id) {
    static const char *const globs[] = {"*.t_*", "i2c.f_scl", "*.reset_short", "*.busy",
                                        "*.write_lost"};
    for (size_t i = 0; i < PSIM_COUNT(globs); i++)
        if (psim_glob_match(globs[i], id))
            return !psim_same_word(id, "i2c.t_r"); /* which the wires decide, not the CPU */
    return false;
}

/* A firmware file does not say what F_CPU was, so a wrong --freq can be the whole mistake. */
static void add_clock(void *context, const psim_diag_kind *kind, char *end, size_t room) {
    const machine *m = context;
    const mcu_clock *clock = &m->cpu.pins.clock;
    if (!is_about_time(kind->id))
        return;
    const bool no_rate = psim_glob_match("i2c.*", kind->id) && twi_lacks_rate(&m->cpu.around.twi);
    snprintf(end, room, "; this assumes a CPU clock of %s (--freq%s)%s",
             psim_show((double)clock->hertz / (1u << clock->shift), PSIM_UNIT_HERTZ).text,
             clock->shift ? ", divided by CLKPR" : "",
             no_rate
                 ? ", and the TWI's bit rate was never set: call Wire.begin() or write TWBR first"
                 : "");
}

static bool waits_for_input(const machine *m) {
    return m->cpu.state == CPU_RUNNING && m->cpu.input.looked && uarts_unfed(&m->cpu.around.uarts);
}

/* Firmware for other wiring breaks no limit, because the chip never hears from it. */
static void judge_wiring(const machine *m, const psim_reach *reach) {
    const uint32_t missed = psim_reach_missed(reach);
    psim_lines lines = 0;
    for (int i = 0; i < psim_board_chip_count(reach->board); i++)
        if (missed >> i & 1)
            lines |= psim_bus_lines[psim_board_chip(reach->board, i)->port.bus];
    char wires[256], extra[320];
    wiring_describe(&m->wires, m->cpu.pins.type, reach->board, lines, wires, sizeof wires);
    snprintf(extra, sizeof extra, "%sthe wires are %s",
             waits_for_input(m) ? "it waits for serial input; " : "", wires);
    unwired_judge(&m->cpu.pins, reach);
    psim_reach_judge(reach, (psim_reach_words){.kind = &psim_avr_diags[AVR_WIRING],
                                               .file = m->trail.file->path,
                                               .subject = "the firmware",
                                               .extra = extra});
}

static void judge_end(machine *m, const psim_session *session, bool timed) {
    if (cpu_raise_failure(&m->cpu) || session->corner)
        return;
    const char *path = m->trail.file->path;
    const psim_shown now = psim_show_time(psim_now(session->board));
    char place[TRAIL_TEXT_SIZE];
    trail_describe(&m->trail, place);
    if (m->cpu.state == CPU_HALTED)
        fprintf(session->out, "%s: halted at %s\n", path, now.text);
    else if (m->gdb.state == GDB_KILLED)
        fprintf(session->out, "%s: ended by the debugger at %s, %s\n", path, now.text, place);
    else
        fprintf(session->out, "%s: still running at %s, %s%s\n", path, now.text, place,
                timed || session->closed || psim_interrupted() ? ""
                                                               : "; --until sets another limit");
}

static bool holds_i2c_bus(const machine *m) {
    return (psim_board_driven(m->trail.board) & PSIM_I2C_LINES) != PSIM_I2C_LINES;
}

static void run(machine *m, psim_session *session) {
    psim_board *board = session->board;
    const bool timed = session->setup.until != PSIM_NEVER;
    const psim_time end = timed ? session->setup.until : psim_now(board) + default_duration;
    const psim_reach reach = psim_reach_begin(board);
    const psim_time last_quarter = end - (end - psim_now(board)) / 4;
    /* The default limit waits for as long as a debugger or a window stays. */
    while (!timed && (gdb_has_control(&m->gdb) || session->source->onlooker) &&
           goes_on(m, session, PSIM_TIME_LIMIT))
        run_slice(m, session, PSIM_TIME_LIMIT);
    run_until(m, session, last_quarter);
    cpu_watch_input(&m->cpu);
    run_until(m, session, end);
    gdb_end(&m->gdb);
    if (m->cpu.state == CPU_RUNNING)
        psim_board_cut_short(board);

    /* The report may share a terminal with the UART, whose own stream stays as it was sent. */
    if (uarts_finish(&m->cpu.around.uarts))
        fputc('\n', session->out);
    judge_end(m, session, timed);
    if (psim_interrupted())
        return;
    /* A transfer that was open at a halt stays so for good, and time must pass to show that. */
    if (m->cpu.state == CPU_HALTED && (timed || holds_i2c_bus(m)))
        psim_advance(board, end);
    if (waits_for_input(m))
        trail_warn(&m->trail, AVR_NO_INPUT,
                   "the firmware waits for a byte on its UART, and standard input gave none");
    judge_wiring(m, &reach);
}

/* The chips get their power with the MCU, unless a vector has had them first. */
static bool prepare(psim_session *session, void *context) {
    (void)context;
    return session->setup.before.count > 0 ||
           psim_board_default(session->board, "start=cold") == PSIM_OK ||
           psim_fail(&session->problem, "%s", psim_error(session->board));
}

static bool play(psim_session *session, void *context) {
    machine *m = calloc(1, sizeof *m);
    if (!m)
        return psim_fail(&session->problem, "out of memory");
    const bool ready = assemble(m, context, session);
    psim_board_annotate(session->board, add_clock, m);
    if (ready)
        run(m, session);
    psim_board_annotate(session->board, NULL, NULL);
    cpu_free(&m->cpu);
    trail_free(&m->trail);
    gdb_free(&m->gdb);
    mcu_free(m->avr);
    free(m);
    return ready;
}

psim_source firmware_as_source(firmware_source *firmware) {
    return (psim_source){.name = firmware->file.path,
                         .context = firmware,
                         .prepare = prepare,
                         .play = play,
                         .shares_stdout = true};
}
