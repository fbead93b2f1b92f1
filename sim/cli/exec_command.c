/* panelsim exec: a Linux program as the source. */
#include "sim/cli/suite.h"
#include "sim/sources/linux/source.h"

#include <string.h>

enum { LAST_NUMBER = 255 };

static const cli_flag exec_flags[] = {
    {"--state", "FILE", "keep the EEPROMs and their wear between runs", CLI_OUTPUT},
    {"--host", "rpi4", "behave as a Raspberry Pi 4, with RPi.GPIO and /sys/class/gpio"},
    {"--i2c", "N", "the I2C bus is /dev/i2c-N (1)"},
    {"--spi", "B.C", "the serial bus is /dev/spidevB.C (0.0)"},
    {"--gpiochip", "N", "the GPIO lines are /dev/gpiochipN (0)"},
    {"--map", "PIN=LINE,...", "wire pins to GPIO lines, as in sdc=24,lcd.res=25 or sdc=PB6",
     CLI_REPEATS},
    {"--i2c-clock", "FREQ", "the I2C adapter's rate (400kHz; on rpi4, 100kHz)"},
    {"--call-time", "TIME", "what each call on a device takes (5us; of a vendor's API, 100ns)"},
    {"--no-stacks", NULL, "name calls by their numbers, and not by their source lines"},
    {NULL}};

static bool read_number(const char **text, unsigned *number) {
    const size_t digits = strspn(*text, "0123456789");
    *number = 0;
    for (size_t i = 0; i < digits && *number <= LAST_NUMBER; i++)
        *number = 10 * *number + (unsigned)((*text)[i] - '0');
    *text += digits;
    return digits > 0 && *number <= LAST_NUMBER;
}

/* `second` is for the number after a dot, or NULL. */
static bool read_device(const cli_args *args, const char *flag, unsigned *first, unsigned *second,
                        psim_problem *problem) {
    const char *given = cli_value(args, flag);
    const char *rest = given;
    if (!given)
        return true;
    bool ok = read_number(&rest, first);
    if (ok && second)
        ok = *rest++ == '.';
    if (ok && (!second || read_number(&rest, second)) && !*rest)
        return true;
    return psim_fail(problem, "%s '%s': expected %s from 0 to %d, such as %s", flag, given,
                     second ? "two numbers" : "a number", LAST_NUMBER, second ? "1.0" : "2");
}

static bool read_settings(const cli_args *args, exec_settings *settings, psim_problem *problem) {
    const char *host = cli_value(args, "--host");
    *settings =
        (exec_settings){.host = host ? host_find(host, problem) : &host_generic, .i2c_bus = 1};
    if (!settings->host)
        return psim_locate(problem, "--host", 0);
    /* The log's lines keep their places among those that the program prints. */
    settings->lockstep = cli_value(args, "--log");
    settings->no_stacks = cli_value(args, "--no-stacks");
    const char *call_time = cli_value(args, "--call-time");
    if (call_time && (!psim_parse_time(call_time, &settings->call_time) ||
                      settings->call_time < PSIM_NS(100) || settings->call_time > PSIM_S(1)))
        return psim_fail(problem, "--call-time '%s': expected a time from 100ns to 1s, such as 2us",
                         call_time);
    return read_device(args, "--i2c", &settings->i2c_bus, NULL, problem) &&
           read_device(args, "--spi", &settings->spi_bus, &settings->spi_chip, problem) &&
           read_device(args, "--gpiochip", &settings->gpio_chip, NULL, problem);
}

static int exec_main(const cli_args *args) {
    exec_job job = {.argv = cli_operands(args),
                    .i2c_clocks = cli_values(args, "--i2c-clock"),
                    .maps = cli_values(args, "--map"),
                    .state_path = cli_value(args, "--state")};
    psim_problem problem;
    const bool ready = read_settings(args, &job.settings, &problem) && exec_open(&job, &problem);
    const int status =
        ready ? cli_run_sources(args, &job.source, 1) : cli_error("%s", problem.text);
    exec_close(&job);
    return status;
}

const cli_command cli_exec_command = {
    .name = "exec",
    .operands = "-- PROGRAM [ARG...]",
    .summary = "Run a Linux program, or one for a vendor's API, against the chips.",
    .examples = "panelsim exec --chip 'vcom stvm100 wp=1' -- i2cset -y 1 0x4f 0x55\n"
                "panelsim exec --chip 'lcd ste2002 bus=serial' --frame out.png -- ./driver\n",
    .flags = {cli_board_flags, exec_flags, cli_around_flags, cli_result_flags, cli_window_flags},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .operands_end_flags = true,
    .main = exec_main};
