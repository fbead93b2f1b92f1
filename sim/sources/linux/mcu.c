/* The device of panelsim_mcu.h: a microcontroller's pins, and its I2C and SPI controllers. */
#include "sim/sources/linux/kernel.h"

#include "bus/lines.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

/* ---- Pins ---- */

static uint64_t if_set(uint64_t pins, unsigned number, uint64_t line) {
    return pins >> number & 1 ? line : 0;
}

/* The wires alone cannot tell the rest of a transfer from one for another device. */
static void check_stream(kernel *os, psim_lines before) {
    const psim_lines moved =
        (before ^ psim_board_driven(os->board)) & (PSIM_SDC | (~before & PSIM_SCE));
    if (!moved)
        return;
    const wiring_name pin =
        wiring_line_name(&os->gpio.wires, os->gpio.wires.line[__builtin_ctz(moved)]);
    account_raise(os->account, LINUX_SDK_TOO_SOON,
                  "%s %s while an SPI transfer by interrupt or DMA was under way", pin.text,
                  moved & PSIM_SCE ? "raised SCE" : "moved D/C");
}

static long set_pins(kernel *os, const psim_mcu_pins *given) {
    const uint64_t active = given->high | given->low | given->pull_up | given->pull_down;
    uint64_t lines = 0;
    line_levels drive = {0}, bias = {0};
    for (uint64_t rest = given->pins; rest; rest &= rest - 1) {
        const unsigned number = (unsigned)__builtin_ctzll(rest);
        const uint64_t line =
            line_bit(wiring_line_of(&os->gpio.wires, given->port, number, active >> number & 1));
        lines |= line;
        drive.high |= if_set(given->high, number, line);
        drive.low |= if_set(given->low, number, line);
        bias.high |= if_set(given->pull_up, number, line);
        bias.low |= if_set(given->pull_down, number, line);
    }
    const psim_lines before = psim_board_driven(os->board);
    gpio_put(os, lines, drive, bias);
    if (os->mcu.streaming)
        check_stream(os, before);
    return 0;
}

static long pins_ioctl(kernel *os, caller *from) {
    psim_mcu_pins given;
    if (!CALLER_GET(from, given))
        return -EFAULT;
    if (from->call.command == PSIM_MCU_SET_PINS)
        return set_pins(os, &given);
    if (!given.pins)
        return -EINVAL;
    const int line =
        wiring_line_of(&os->gpio.wires, given.port, (unsigned)__builtin_ctzll(given.pins), false);
    return line != WIRING_NONE && gpio_sense(os, line);
}

/* ---- I2C ---- */

static bool set_i2c_clock(kernel *os, psim_mcu_i2c_clock clock) {
    if (clock.t_low && memcmp(&clock, &os->mcu.i2c, sizeof clock) == 0)
        return true;
    char text[160], hold[32] = "";
    if (clock.t_hd_dat)
        snprintf(hold, sizeof hold, "t_hd_dat=%uns", clock.t_hd_dat);
    snprintf(text, sizeof text, "i2c %.3fHz hs=0 t_low=%uns t_high=%uns %s",
             1e9 / ((double)clock.t_low + clock.t_high), clock.t_low, clock.t_high, hold);
    if (psim_clock(os->board, text) != PSIM_OK)
        return false;
    os->mcu.i2c = clock;
    return true;
}

/* A START and a write go as one message, so that a chip that refuses it can tell data from a poll.
 */
static psim_status open_message(psim_board *board, psim_mcu_i2c *piece, size_t count,
                                size_t *done) {
    const uint8_t first = piece->bytes[0];
    if (count == 0 || (piece->flags & PSIM_MCU_PAST_NACK) || ((first & 1) && count > 1))
        return psim_i2c_start(board);
    return psim_board_i2c_open(
        board, &(psim_i2c_message){first >> 1, first & 1, piece->bytes + 1, count - 1}, done);
}

static long i2c_piece(kernel *os, psim_mcu_i2c *piece, size_t count) {
    psim_board *board = os->board;
    if (!set_i2c_clock(os, piece->clock))
        return -EINVAL;
    size_t done = 0;
    psim_status status =
        piece->flags & PSIM_MCU_BEGIN ? open_message(board, piece, count, &done) : PSIM_OK;
    for (; status == PSIM_OK && done < count; done += status == PSIM_OK) {
        const bool ack = done + 1 < count || (piece->flags & PSIM_MCU_ACK_LAST);
        status = piece->flags & PSIM_MCU_READ ? psim_i2c_recv(board, &piece->bytes[done], ack)
                                              : psim_i2c_send(board, piece->bytes[done]);
        if (status == PSIM_NACK && (piece->flags & PSIM_MCU_PAST_NACK))
            status = PSIM_OK;
    }
    const bool open = !(psim_board_driven(board) & PSIM_SCL);
    if (open && (status == PSIM_NACK || (status == PSIM_OK && (piece->flags & PSIM_MCU_END)))) {
        const psim_status ending = psim_i2c_stop(board);
        status = status == PSIM_OK ? ending : status;
    }
    const int ending = status == PSIM_OK                                  ? PSIM_MCU_OK
                       : status == PSIM_NACK                              ? PSIM_MCU_NACK
                       : psim_board_stuck_cause(board) == PSIM_STUCK_LOST ? PSIM_MCU_LOST
                                                                          : PSIM_MCU_STUCK;
    return (long)done * PSIM_MCU_ENDINGS + ending;
}

/* ---- SPI ---- */

/* The clock goes to its idle level as soon as the controller is set up. */
static bool set_spi_clock(kernel *os, const psim_mcu_spi_setup *setup) {
    const int changed = spi_set_clock(os, (serial_clock){setup->hertz, setup->mode, false});
    if (changed > 0)
        psim_drive(os->board, psim_now(os->board),
                   psim_with(psim_board_driven(os->board), PSIM_SCLK, setup->mode & 2));
    return changed >= 0;
}

static bool moves_select(kernel *os, const psim_mcu_spi_setup *setup) {
    const int line = os->gpio.wires.line[__builtin_ctz(PSIM_SCE)];
    if (line == WIRING_NONE)
        return true;
    if (setup->select == PSIM_MCU_ANY_SELECT)
        return os->gpio.lines[line].drive == PSIM_FLOATING;
    return setup->select >= 0 && wiring_line_of(&os->gpio.wires, setup->select_port,
                                                (unsigned)setup->select, false) == line;
}

static long spi_piece(kernel *os, psim_mcu_spi *piece, size_t count) {
    psim_board *board = os->board;
    if (piece->spare_bits > (count ? 7 : 0) || !set_spi_clock(os, &piece->setup))
        return -EINVAL;
    const bool selects = moves_select(os, &piece->setup);
    if (selects && (piece->flags & PSIM_MCU_BEGIN))
        psim_serial_select(board, true);
    if (count)
        psim_board_serial_bits(board, piece->bytes,
                               piece->flags & PSIM_MCU_READ ? piece->bytes : NULL,
                               8 * count - piece->spare_bits);
    if (selects && (piece->flags & PSIM_MCU_END) && !(psim_board_driven(board) & PSIM_SCE))
        psim_serial_select(board, false);
    os->mcu.streaming =
        (piece->flags & PSIM_MCU_MORE) && (selects || !(psim_board_driven(board) & PSIM_SCE));
    return 0;
}

/* ---- Requests ---- */

static long piece_ioctl(kernel *os, caller *from, bool i2c) {
    union {
        uint32_t flags;
        psim_mcu_i2c i2c;
        psim_mcu_spi spi;
    } piece = {.spi = {0}};
    const size_t header = i2c ? offsetof(psim_mcu_i2c, bytes) : offsetof(psim_mcu_spi, bytes);
    const size_t size = _IOC_SIZE(from->call.command);
    if (size < header || size > header + PSIM_MCU_MAX_BYTES)
        return -EINVAL;
    if (!caller_read(from, from->call.address, &piece, size))
        return -EFAULT;
    const long result =
        i2c ? i2c_piece(os, &piece.i2c, size - header) : spi_piece(os, &piece.spi, size - header);
    if (result >= 0 && (piece.flags & PSIM_MCU_READ) && size > header)
        caller_write(from, from->call.address + header, (char *)&piece + header, size - header);
    return result;
}

static long notice_ioctl(const kernel *os, caller *from) {
    psim_mcu_notice notice;
    if (!CALLER_GET(from, notice))
        return -EFAULT;
    notice.text[sizeof notice.text - 1] = '\0';
    account_raise(os->account,
                  notice.kind == PSIM_MCU_TIMED_OUT ? LINUX_SDK_TIMEOUT : LINUX_SDK_REFUSED, "%s",
                  notice.text);
    return 0;
}

long mcu_ioctl(kernel *os, caller *from) {
    const uint32_t command = from->call.command;
    if (command == PSIM_MCU_SET_PINS || command == PSIM_MCU_GET_PIN)
        return pins_ioctl(os, from);
    if (command == PSIM_MCU_NOTICE)
        return notice_ioctl(os, from);
    const unsigned number = _IOC_NR(command);
    if ((number != PSIM_MCU_I2C && number != PSIM_MCU_SPI) ||
        command != PSIM_MCU_PIECE(number, _IOC_SIZE(command)))
        return -ENOTTY;
    os->account->opened_a_bus = true;
    return piece_ioctl(os, from, number == PSIM_MCU_I2C);
}
