#include "sim/sources/linux/account.h"

#include "sim/sources/linux/miswiring.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void account_begin(program_account *account, psim_board *board) {
    *account = (program_account){.reach = psim_reach_begin(board)};
    line_use_begin(&account->lines, board);
}

void account_other_device(program_account *account, const char *path, int error) {
    other_device device = {.error = error};
    snprintf(device.path, sizeof device.path, "%s", path);
    for (char *letter = device.path; *letter; letter++)
        if (*letter < ' ' || *letter > '~')
            *letter = '?';
    for (size_t i = 0; i < account->other_count; i++)
        if (strcmp(account->others[i].path, device.path) == 0)
            return;
    if (account->other_count < ACCOUNT_DEVICES)
        account->others[account->other_count++] = device;
    else
        account->more_others = true;
}

void account_raise(const program_account *account, linux_diag which, const char *format, ...) {
    psim_problem message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    psim_board *board = account->reach.board;
    const psim_finding finding = {.kind = &psim_linux_diags[which],
                                  .chip = PSIM_NO_CHIP,
                                  .t = psim_now(board),
                                  .section = which < LINUX_SDK_REFUSED
                                                 ? "the guide to Linux programs"
                                                 : "the guide to vendors' APIs",
                                  .topic = format};
    PSIM_RAISE(psim_board_host(board), finding, "%s", message.text);
}

/* ---- Other devices ---- */

static void add_advice(psim_problem *text, const char *path) {
    static const struct {
        const char *start, *flag;
    } numbered[] = {
        {"/dev/i2c-", "--i2c"}, {"/dev/spidev", "--spi"}, {"/dev/gpiochip", "--gpiochip"}};
    for (size_t i = 0; i < PSIM_COUNT(numbered); i++) {
        const size_t length = strlen(numbered[i].start);
        if (strncmp(path, numbered[i].start, length) != 0)
            continue;
        const char *number = path + length;
        if (*number && !number[strspn(number, "0123456789.")])
            psim_append(text, "; try %s %s", numbered[i].flag, number);
        return;
    }
    if (strcmp(path, "/sys/class/gpio/gpioN/edge") == 0)
        psim_append(text, "; /dev/gpiochipN has edge events");
    else if (strstr(path, "/sys/class/gpio"))
        psim_append(text, "; try --host rpi4");
    else if (strstr(path, "gpio") || strcmp(path, "/dev/mem") == 0)
        psim_append(text, "; GPIO is simulated only as /dev/gpiochipN");
}

static psim_problem describe_others(const program_account *account) {
    psim_problem text = {""};
    for (size_t i = 0; i < account->other_count; i++) {
        const other_device *device = &account->others[i];
        psim_append(&text, "%s%s (%s", i ? ", " : "", device->path,
                    device->error ? strerror(device->error) : "not simulated");
        add_advice(&text, device->path);
        psim_append(&text, ")");
    }
    if (account->more_others)
        psim_append(&text, " and more");
    return text;
}

/* ---- The verdict ---- */

/* Such as gpioset on a reset pin: it did reach the chip, and had nothing to send. */
static bool only_moved_pins(const program_account *account, const wiring *wires) {
    const uint64_t driven = account->lines.driven;
    return driven && !(driven & ~wires->to_chip_inputs) && !account->opened_a_bus &&
           account->other_count == 0;
}

void account_judge(const program_account *account, const char *program) {
    const wiring *wires = &account->wires;
    psim_board *board = account->reach.board;
    psim_board_settle(board);
    psim_set_origin(board, program, 0);
    const uint64_t spare = miswiring_judge(&account->lines, wires, board);
    const psim_problem lines = miswiring_describe(spare, wires, board);
    const psim_problem devices = describe_others(account);
    psim_problem instead = {""};
    if (psim_reach_none(&account->reach)) {
        if (devices.text[0])
            psim_append(&instead, "it asked for %s", devices.text);
        if (spare)
            psim_append(&instead, "%sit drove %s, which --map PIN=LINE can change",
                        devices.text[0] ? "; " : "", lines.text);
    } else {
        if (devices.text[0])
            account_raise(account, LINUX_OTHER_DEVICE, "the program asked for %s", devices.text);
        if (spare && psim_board_chip_count(board) > 0)
            account_raise(account, LINUX_SPARE_LINE, "the program drives %s", lines.text);
    }
    if (!only_moved_pins(account, wires))
        psim_reach_judge(&account->reach,
                         (psim_reach_words){.kind = &psim_linux_diags[LINUX_WIRING],
                                            .file = program,
                                            .subject = "the program",
                                            .extra = instead.text});
}
