/* panelsim-avr, which `panelsim avr` starts. It stands alone because libsimavr is under the GPL. */
#include "sim/cli/suite.h"
#include "sim/sources/avr/cpu.h"
#include "sim/sources/avr/source.h"

static const double min_hertz = 32e3, max_hertz = 32e6;

static bool read_flags(const cli_args *args, firmware_source *source, psim_problem *problem) {
    const char *mcu = cli_value(args, "--mcu"), *frequency = cli_value(args, "--freq");
    double hertz = 16e6;
    if (frequency && (!psim_parse_value(frequency, PSIM_UNIT_HERTZ, &hertz) || hertz < min_hertz ||
                      hertz > max_hertz))
        return psim_fail(problem, "--freq: '%s' is not a clock from 32kHz to 32MHz, such as 8MHz",
                         frequency);
    source->hertz = (uint32_t)(hertz + 0.5);
    source->type = mcu_find(mcu ? mcu : "atmega328p", problem);
    return source->type || psim_locate(problem, "--mcu", 0);
}

static bool listen_for_gdb(const cli_args *args, gdb_link *link, psim_problem *problem) {
    const char *text = cli_value(args, "--gdb");
    uint64_t port;
    if (!psim_parse_integer(text, &port) || port > UINT16_MAX)
        return psim_fail(problem,
                         "--gdb: '%.80s' is not a port; give a number up to 65535, such as 1234, "
                         "or 0 for any that is free",
                         text);
    return link_listen(link, (uint16_t)port, problem) || psim_locate(problem, "--gdb", 0);
}

static int avr_main(const cli_args *args) {
    const char *path = cli_operands(args)[0];
    typed_input input = {0};
    gdb_link link = {.listener = -1, .peer = -1};
    firmware_source firmware = {.input = &input,
                                .debugger = cli_value(args, "--gdb") ? &link : NULL,
                                .maps = cli_values(args, "--map"),
                                .uart = cli_writes_stdout(args) ? stderr : stdout,
                                .restarts = cli_value(args, "--restarts") != NULL,
                                .every_cycle = cli_value(args, "--every-cycle") != NULL};
    psim_problem problem;
    if (!read_flags(args, &firmware, &problem) || !cli_check_input(args, path, &problem))
        return cli_error("%s", problem.text);

    const bool opened = firmware_open(&firmware.file, path, &problem) &&
                        (!firmware.debugger || listen_for_gdb(args, &link, &problem));
    const psim_source source = firmware_as_source(&firmware);
    const int status = opened ? cli_run_sources(args, &source, 1) : cli_error("%s", problem.text);
    firmware_close(&firmware.file);
    link_close(&link);
    typed_free(&input);
    return status;
}

static const cli_flag avr_flags[] = {
    {"--mcu", "NAME", "the microcontroller (atmega328p)", 0},
    {"--freq", "FREQ", "its clock (16MHz)", 0},
    {"--map", "LINE=PIN,...", "wiring other than an Uno's: sdc=D4,vcom.wp=PB0", CLI_REPEATS},
    {"--restarts", NULL, "let the watchdog or a jump to 0 restart the firmware", 0},
    {"--every-cycle", NULL, "run every turn of waiting loops: slower, same edges", 0},
    {"--gdb", "PORT", "wait for avr-gdb on 127.0.0.1; 0 takes any free port", 0},
    {NULL, NULL, NULL, 0}};

static const cli_command avr_command = {
    .name = "avr",
    .operands = "FIRMWARE.elf|.hex",
    .summary = "Run AVR firmware against the chips, until it halts or for 10 s.",
    .examples = "panelsim avr picture.elf --chip 'lcd ste2002 bus=serial' --frame picture.png\n"
                "panelsim avr vcom.elf --chip 'vcom stvm100' --map vcom.wp=D6 --until 2s\n",
    .flags = {avr_flags, cli_board_flags, cli_around_flags, cli_result_flags, cli_window_flags},
    .min_operands = 1,
    .max_operands = 1,
    .main = avr_main};

int main(int argc, char **argv) {
    cpu_silence_simavr();
    return cli_main(&avr_command, argc, argv);
}

/* LeakSanitizer asks for this. libsimavr has no way to free its signals. */
const char *__lsan_default_suppressions(void) { // NOLINT
    return "leak:libsimavr";
}

const char *__lsan_default_options(void) { // NOLINT
    return "print_suppressions=0";
}
