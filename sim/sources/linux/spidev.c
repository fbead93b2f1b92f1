/* /dev/spidevB.C, after the kernel's Documentation/spi/spidev.rst and its struct spi_transfer. The
 * controller has 8-bit words, 9-bit ones too for a chip on three-wire SPI, and one data line each
 * way. */
#include "sim/sources/linux/kernel.h"

#include "sim/board/forms.h"
#include "sim/support/interrupt.h"

#include <limits.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <string.h>

enum {
    TOP_SPEED = 125000000,
    WORD_BITS = 8,
    MAX_TRANSFERS = (1 << _IOC_SIZEBITS) / sizeof(struct spi_ioc_transfer)
};

#define CLOCK_MODES ((uint32_t)(SPI_CPHA | SPI_CPOL | SPI_LSB_FIRST))
#define MODES ((uint32_t)(CLOCK_MODES | SPI_CS_HIGH | SPI_NO_CS | SPI_3WIRE))
/* The kernel drops these for a controller that lacks them; it refuses any others. */
#define WIDE_MODES                                                                     \
    ((uint32_t)(SPI_TX_DUAL | SPI_TX_QUAD | SPI_TX_OCTAL | SPI_RX_DUAL | SPI_RX_QUAD | \
                SPI_RX_OCTAL))
/* How long the kernel leaves the chip deselected for cs_change. */
#define CS_CHANGE_DELAY PSIM_US(10)

/* ---- The controller ---- */

void spi_init(kernel *os, unsigned bus, unsigned chip) {
    os->spi = (spi_device){.speed = os->host->spi_speed,
                           .word_bits = WORD_BITS,
                           .select_line = host_select_line(os->host, bus, chip)};
}

void spi_last_close(kernel *os) {
    os->spi.speed = os->host->spi_speed;
    os->spi.speed_set = false;
}

static uint32_t rate_for(const host_profile *host, uint32_t speed) {
    enum { LARGEST_DIVIDER = 65536 };
    if (!host->core_hertz)
        return speed < TOP_SPEED ? speed : TOP_SPEED;
    return host->core_hertz / (uint32_t)psim_min(host_divider(host, speed), LARGEST_DIVIDER);
}

static bool has_serial_chip(const psim_board *board) {
    for (int i = 0; i < psim_board_chip_count(board); i++)
        if (psim_board_chip(board, i)->port.bus == PSIM_BUS_SERIAL)
            return true;
    return false;
}

static void note_unset_speed(const kernel *os) {
    if (!has_serial_chip(os->board))
        return;
    account_raise(os->account, LINUX_SPI_SPEED, "the SPI speed was never set, so it is %s%s",
                  psim_show(os->spi.speed, PSIM_UNIT_HERTZ).text,
                  os->host->name ? "" : " here; a Raspberry Pi 4 starts at 125 MHz");
}

int spi_set_clock(kernel *os, serial_clock wish) {
    if (wish.hertz && wish.hertz == os->serial.hertz && wish.mode == os->serial.mode &&
        wish.lsb_first == os->serial.lsb_first)
        return 0;
    char text[64];
    snprintf(text, sizeof text, "serial %uHz mode=%u order=%s", wish.hertz, wish.mode,
             wish.lsb_first ? "lsb" : "msb");
    if (psim_clock(os->board, text) != PSIM_OK)
        return -EINVAL;
    os->serial = wish;
    return 1;
}

static bool set_clock(kernel *os, uint32_t speed) {
    const spi_device *spi = &os->spi;
    const serial_clock wish = {rate_for(os->host, speed ? speed : spi->speed),
                               spi->mode & SPI_MODE_3, spi->mode & SPI_LSB_FIRST};
    return spi_set_clock(os, wish) >= 0;
}

/* A select that is a GPIO line of the kernel's reaches SCE only by its wire. Otherwise, a driver
 * that holds SCE's line as an output selects the chip itself. */
static void drive_select(kernel *os, bool selected) {
    const int line = os->gpio.wires.line[__builtin_ctz(PSIM_SCE)];
    const gpio_line *wire = line == WIRING_NONE ? NULL : &os->gpio.lines[line];
    const bool taken = wire && (os->spi.select_line != WIRING_NONE
                                    ? line != os->spi.select_line
                                    : wire->output && (gpio_in_use(wire) || os->host->name));
    if (!taken && !(os->spi.mode & SPI_NO_CS))
        psim_serial_select(os->board, selected != !!(os->spi.mode & SPI_CS_HIGH));
}

static void select_chip(kernel *os, bool selected) {
    if (os->spi.selected != selected)
        drive_select(os, selected);
    os->spi.selected = selected;
}

/* Without `out` it sends zeros. Without `in` as well, the kernel passes over the transfer. */
static void shift(psim_board *board, const struct spi_ioc_transfer *transfer, const uint8_t *out,
                  uint8_t *in) {
    static const uint8_t zeros[LINK_SPI_BUFFER];
    const size_t most = transfer->word_delay_usecs ? 1 : sizeof zeros;
    for (size_t done = 0, size; (out || in) && done < transfer->len; done += size) {
        size = transfer->len - done < most ? transfer->len - done : most;
        if (done)
            psim_wait(board, PSIM_US(transfer->word_delay_usecs));
        if (psim_serial_shift(board, out ? out + done : zeros, in ? in + done : NULL, size) !=
                PSIM_OK ||
            (done && psim_interrupted()))
            return;
    }
    psim_wait(board, PSIM_US(transfer->delay_usecs));
}

static unsigned word_bits(const spi_device *spi, const struct spi_ioc_transfer *transfer) {
    return transfer->bits_per_word ? transfer->bits_per_word : spi->word_bits;
}

/* Each word is the low nine bits of a uint16_t. Nothing answers, so what is read stays 0. */
static void shift_nine(kernel *os, const struct spi_ioc_transfer *transfer, const uint8_t *out) {
    for (size_t done = 0; (out || transfer->rx_buf) && done < transfer->len; done += 2) {
        uint16_t word = 0;
        if (out)
            memcpy(&word, out + done, sizeof word);
        const uint8_t lsb_first[] = {(uint8_t)word, (uint8_t)(word >> 8U)};
        const uint8_t msb_first[] = {(uint8_t)(word >> 1U), (uint8_t)(word << 7U)};
        if (done)
            psim_wait(os->board, PSIM_US(transfer->word_delay_usecs));
        psim_board_serial_bits(os->board, os->spi.mode & SPI_LSB_FIRST ? lsb_first : msb_first,
                               NULL, 9);
    }
    psim_wait(os->board, PSIM_US(transfer->delay_usecs));
}

/* `out` and `in` hold the transfers' buffers end to end. */
static long run_message(kernel *os, const struct spi_ioc_transfer *transfers, size_t count,
                        const uint8_t *out, uint8_t *in) {
    for (size_t i = 0; i < count; i++) {
        const struct spi_ioc_transfer *transfer = &transfers[i];
        if (transfer->len && !transfer->speed_hz && !os->spi.speed_set)
            note_unset_speed(os);
        if (!set_clock(os, transfer->speed_hz)) {
            select_chip(os, false);
            return -EINVAL;
        }
        if (transfer->len && !transfer->tx_buf && !transfer->rx_buf)
            account_raise(os->account, LINUX_REFUSED,
                          "an SPI transfer of %u bytes has neither buffer, so it makes no clocks",
                          transfer->len);
        select_chip(os, true);
        if (word_bits(&os->spi, transfer) == 9)
            shift_nine(os, transfer, transfer->tx_buf ? out : NULL);
        else
            shift(os->board, transfer, transfer->tx_buf ? out : NULL, transfer->rx_buf ? in : NULL);
        out += transfer->tx_buf ? transfer->len : 0;
        in += transfer->rx_buf ? transfer->len : 0;
        /* cs_change asks for the opposite of the usual: a gap within, or none after the last. */
        const bool last = i + 1 == count;
        if (last != !!transfer->cs_change)
            select_chip(os, false);
        if (!last && transfer->cs_change)
            psim_wait(os->board, CS_CHANGE_DELAY);
    }
    return 0;
}

/* ---- The device file ---- */

static bool has_words_of(const kernel *os, unsigned bits) {
    return bits == WORD_BITS ||
           (bits == 9 && !os->host->spi_bcm2835 && psim_board_nine_bits(os->board));
}

static bool supported(const kernel *os, const struct spi_ioc_transfer *transfer) {
    const spi_device *spi = &os->spi;
    const unsigned bits = word_bits(spi, transfer);
    return has_words_of(os, bits) && (bits == WORD_BITS || transfer->len % 2 == 0) &&
           !(transfer->tx_buf && transfer->tx_nbits > 1) &&
           !(transfer->rx_buf && transfer->rx_nbits > 1) &&
           !((spi->mode & SPI_3WIRE) && transfer->tx_buf && transfer->rx_buf);
}

static uint64_t room_for(const kernel *os, size_t size) {
    const uint64_t unit = os->host->spi_alignment;
    return (size + unit - 1) / unit * unit;
}

static long message(kernel *os, caller *from, const struct spi_ioc_transfer *transfers,
                    size_t count) {
    uint8_t out[LINK_SPI_BUFFER];
    uint8_t in[LINK_SPI_BUFFER] = {0};
    uint64_t total = 0;
    size_t sent = 0;
    uint64_t out_room = 0;
    uint64_t in_room = 0;
    bool valid = true;
    for (const struct spi_ioc_transfer *next = transfers; next < transfers + count; next++) {
        const size_t sends = next->tx_buf ? next->len : 0;
        const size_t receives = next->rx_buf ? next->len : 0;
        total += next->len;
        out_room += room_for(os, sends);
        in_room += room_for(os, receives);
        if (total > INT_MAX || out_room > sizeof out || in_room > sizeof in)
            return -EMSGSIZE;
        if (!caller_read(from, next->tx_buf, out + sent, sends))
            return -EFAULT;
        sent += sends;
        valid = valid && supported(os, next);
    }
    if (!valid || run_message(os, transfers, count, out, in) != 0)
        return -EINVAL;
    size_t received = 0;
    for (const struct spi_ioc_transfer *next = transfers; next < transfers + count; next++) {
        const size_t receives = next->rx_buf ? next->len : 0;
        caller_write(from, next->rx_buf, in + received, receives);
        received += receives;
    }
    return (long)total;
}

long spi_read_write(kernel *os, caller *from) {
    if (from->call.size > LINK_SPI_BUFFER)
        return -EMSGSIZE;
    if (from->call.size && !from->call.address)
        return -EFAULT;
    const bool reading = from->call.operation == LINK_READ;
    const struct spi_ioc_transfer transfer = {.tx_buf = reading ? 0 : from->call.address,
                                              .rx_buf = reading ? from->call.address : 0,
                                              .len = (uint32_t)from->call.size};
    return message(os, from, &transfer, 1);
}

static long message_ioctl(kernel *os, caller *from) {
    struct spi_ioc_transfer transfers[MAX_TRANSFERS];
    const size_t size = _IOC_SIZE(from->call.command);
    if (from->call.command != _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, size))
        return -ENOTTY;
    if (size % sizeof *transfers != 0)
        return -EINVAL;
    if (!caller_read(from, from->call.address, transfers, size))
        return -EFAULT;
    return message(os, from, transfers, size / sizeof *transfers);
}

/* As the kernel's spi_setup(), which leaves the chip deselected. */
static long set_mode(kernel *os, uint32_t mode) {
    spi_device *spi = &os->spi;
    const bool two_widths = ((mode & SPI_TX_DUAL) && (mode & SPI_TX_QUAD)) ||
                            ((mode & SPI_RX_DUAL) && (mode & SPI_RX_QUAD)) ||
                            ((mode & SPI_3WIRE) && (mode & WIDE_MODES));
    if ((mode & ~(MODES | WIDE_MODES)) || two_widths ||
        (os->host->spi_bcm2835 && (mode & SPI_LSB_FIRST)))
        return -EINVAL;
    if (spi->select_line != WIRING_NONE)
        mode &= ~(uint32_t)SPI_CS_HIGH;
    select_chip(os, false);
    const bool flipped = (mode ^ spi->mode) & SPI_CS_HIGH;
    spi->mode = mode & MODES;
    if (flipped)
        drive_select(os, false);
    return 0;
}

static long write_setting(kernel *os, caller *from) {
    spi_device *spi = &os->spi;
    uint8_t byte = 0;
    uint32_t word = 0;
    if (!(_IOC_SIZE(from->call.command) == 1 ? CALLER_GET(from, byte) : CALLER_GET(from, word)))
        return -EFAULT;
    switch (from->call.command) {
    case SPI_IOC_WR_LSB_FIRST:
        return set_mode(os, (spi->mode & ~(uint32_t)SPI_LSB_FIRST) | (byte ? SPI_LSB_FIRST : 0));
    case SPI_IOC_WR_BITS_PER_WORD:
        if (byte && !has_words_of(os, byte))
            return -EINVAL;
        spi->word_bits = byte ? byte : WORD_BITS;
        return set_mode(os, spi->mode);
    case SPI_IOC_WR_MAX_SPEED_HZ:
        if (word == 0)
            return -EINVAL;
        spi->speed = word;
        spi->speed_set = true;
        return set_mode(os, spi->mode);
    default:
        return set_mode(os, word | byte);
    }
}

static long read_setting(caller *from, uint32_t word) {
    const uint8_t byte = (uint8_t)word;
    if (_IOC_SIZE(from->call.command) == 1)
        CALLER_PUT(from, byte);
    else
        CALLER_PUT(from, word);
    return 0;
}

long spi_ioctl(kernel *os, caller *from) {
    switch (from->call.command) {
    case SPI_IOC_RD_MODE:
    case SPI_IOC_RD_MODE32:
        return read_setting(from, os->spi.mode);
    case SPI_IOC_RD_LSB_FIRST:
        return read_setting(from, !!(os->spi.mode & SPI_LSB_FIRST));
    case SPI_IOC_RD_BITS_PER_WORD:
        return read_setting(from, os->spi.word_bits);
    case SPI_IOC_RD_MAX_SPEED_HZ:
        return read_setting(from, os->spi.speed);
    case SPI_IOC_WR_MODE:
    case SPI_IOC_WR_MODE32:
    case SPI_IOC_WR_LSB_FIRST:
    case SPI_IOC_WR_BITS_PER_WORD:
    case SPI_IOC_WR_MAX_SPEED_HZ:
        return write_setting(os, from);
    default:
        return message_ioctl(os, from);
    }
}
