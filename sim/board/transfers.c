/* Whole transfers and their pieces, over the built-in masters. */
#include "bus/i2c_scan.h"
#include "bus/master.h"
#include "sim/board/board_state.h"

#include <string.h>

/* The masters count bits, which must not overflow. No real buffer comes near the limit. */
static bool can_take(psim_board *board, bool has_bytes, size_t length) {
    const size_t limit = SIZE_MAX / 16;
    if (board && length > limit)
        return psim_fail(&board->error, "the length %zu is over the limit of %zu; is it negative?",
                         length, limit);
    if (board && length > 0 && !has_bytes)
        return psim_fail(&board->error, "the transfer has a length, and its pointer is NULL");
    return board != NULL;
}

psim_stuck_cause psim_board_stuck_cause(const psim_board *board) {
    return board->stuck_cause;
}

/* Inside a transfer, a START or a STOP has waited for SCL as a bit does. */
static psim_status stuck_unless(psim_board *board, bool was_free, bool inside) {
    if (was_free || psim_board_stopped(board))
        return psim_time_status(board);
    board->stuck_cause =
        inside && !(psim_levels(board) & PSIM_SCL) ? PSIM_STUCK_STRETCHED : PSIM_STUCK_NOT_FREE;
    psim_fail(&board->error, "%s is held low, so the bus is not free",
              psim_levels(board) & PSIM_SCL ? "SDA" : "SCL");
    return PSIM_BUS_STUCK;
}

psim_status psim_i2c_start(psim_board *board) {
    if (!board)
        return PSIM_INVALID;
    const bool inside = !(psim_board_driven(board) & PSIM_SCL);
    return stuck_unless(board, psim_master_i2c_start(&board->bus, false), inside);
}

psim_status psim_i2c_stop(psim_board *board) {
    if (!board)
        return PSIM_INVALID;
    return stuck_unless(board, psim_master_i2c_stop(&board->bus), true);
}

/* Of a byte's nine clocks. */
static psim_status status_of(psim_board *board, unsigned seen) {
    if (!(seen & PSIM_MASTER_GAVE_UP))
        return PSIM_OK;
    board->stuck_cause = seen & PSIM_MASTER_LOST ? PSIM_STUCK_LOST : PSIM_STUCK_STRETCHED;
    psim_fail(&board->error, "the master gave up: %s",
              seen & PSIM_MASTER_LOST ? "it lost arbitration" : "SCL is held low");
    return PSIM_BUS_STUCK;
}

/* One byte, and `*more` of those that follow it. */
static psim_status send_some(psim_board *board, uint8_t first, const uint8_t *bytes, size_t length,
                             size_t *more) {
    const unsigned seen = psim_master_i2c_write(&board->bus, first, bytes, length, more);
    return seen & 1U ? PSIM_NACK : status_of(board, seen);
}

static psim_status send(psim_board *board, uint8_t byte) {
    size_t none = 0;
    return send_some(board, byte, NULL, 0, &none);
}

static psim_status receive(psim_board *board, uint8_t *byte, bool ack) {
    const unsigned seen = psim_master_i2c_bits(&board->bus, 0x1FEU | !ack, 9, 0x001);
    *byte = (uint8_t)(seen >> 1U);
    return status_of(board, seen);
}

psim_status psim_i2c_send(psim_board *board, uint8_t byte) {
    if (!board)
        return PSIM_INVALID;
    const psim_status status = send(board, byte);
    if (status == PSIM_NACK)
        psim_fail(&board->error, "0x%02X got a NACK", byte);
    return psim_board_stopped(board) ? psim_time_status(board) : status;
}

psim_status psim_i2c_recv(psim_board *board, uint8_t *byte, bool ack) {
    if (!board)
        return PSIM_INVALID;
    if (!byte)
        return PSIM_REFUSE(board, "there is no room for the byte: the pointer is NULL");
    const psim_status status = receive(board, byte, ack);
    return psim_board_stopped(board) ? psim_time_status(board) : status;
}

psim_status psim_i2c_recover(psim_board *board) {
    if (!board)
        return PSIM_INVALID;
    return stuck_unless(board, psim_master_i2c_recover(&board->bus), false);
}

void psim_board_i2c_bit(psim_board *board, bool bit) {
    psim_master_i2c_bits(&board->bus, bit, 1, 0);
}

static psim_chip *chip_at(const psim_board *board, uint8_t address) {
    PSIM_EACH_CHIP(i, board->bus.s.listeners[PSIM_BUS_I2C]) {
        if (psim_port_has(board->bus.slaves[i].port, address))
            return board->bus.slaves[i].chip;
    }
    return NULL;
}

/* `index` is 0 for the address. */
static psim_status explain_nack(psim_board *board, uint8_t address, size_t index) {
    psim_chip *chip = chip_at(board, address);
    char reason[PSIM_REASON_SIZE] = "";
    if (board->bus.s.i2c[0].spoilt)
        psim_fail(&board->error, "NACK at byte %zu: an injected fault", index);
    else if (!chip)
        psim_fail(&board->error, "NACK at byte %zu: no chip answers at 0x%02X; %s", index, address,
                  psim_explain_absence(&board->bus, address).text);
    else if (chip->part->why_refusing && chip->part->why_refusing(chip, reason, psim_now(board)))
        psim_fail(&board->error, "NACK at byte %zu: %s refuses, because %s", index, chip->name,
                  reason);
    else
        psim_fail(&board->error, "NACK at byte %zu: %s did not answer", index, chip->name);
    return PSIM_NACK;
}

/* A message, with a byte that goes before its own. */
typedef struct {
    const psim_i2c_message *message;
    const uint8_t *prefix;
    bool nack_foreseen;
    bool stays_open; /* no STOP follows */
    bool heedless;   /* of the ACKs, which this chip cannot give */
} i2c_job;

/* Enough to know the message again when it is retried. */
static uint32_t intent_of(i2c_job job) {
    enum { TELLING_BYTES = 8 };
    const psim_i2c_message *message = job.message;
    if (message->read || message->length == 0)
        return PSIM_INTENT_NO_DATA;
    uint32_t hash = (uint32_t)message->length * 256 + (job.prefix ? *job.prefix : 0);
    for (size_t i = 0; i < message->length && i < TELLING_BYTES; i++)
        hash = hash * 16777619U + message->bytes[i];
    return hash < PSIM_INTENT_HASHES ? PSIM_INTENT_HASHES : hash;
}

static psim_status as_heeded(i2c_job job, psim_status status) {
    return status == PSIM_NACK && job.heedless ? PSIM_OK : status;
}

static psim_status send_address(psim_board *board, i2c_job job) {
    const psim_i2c_message *message = job.message;
    board->bus.s.watch.intent = intent_of(job);
    board->host.probing = message->read || (message->length == 0 && !job.prefix);
    board->host.writing = !board->host.probing;
    const psim_status status =
        as_heeded(job, send(board, (uint8_t)(message->address << 1U | message->read)));
    board->bus.s.watch.intent = PSIM_INTENT_UNKNOWN;
    board->host.probing = board->host.writing = false;
    if (status != PSIM_NACK)
        return status;
    psim_chip *chip = board->bus.s.i2c[0].spoilt ? NULL : chip_at(board, message->address);
    const bool lost = message->length > 0 && !job.nack_foreseen;
    board->host.dropped = message;
    if (chip && chip->part->slave.i2c_unheard && !message->read)
        chip->part->slave.i2c_unheard(chip, lost ? PSIM_DATA_DROPPED : PSIM_NOTHING_LOST,
                                      lost ? message->bytes[0] : 0, psim_now(board));
    board->host.dropped = NULL;
    return explain_nack(board, message->address, 0);
}

/* The message's byte at `index`, and `*more` of the others before `end`. */
static psim_status move_bytes(psim_board *board, i2c_job job, size_t index, size_t end,
                              size_t *more) {
    uint8_t *bytes = job.message->bytes + index;
    *more = 0;
    if (job.message->read)
        return receive(board, bytes, index + 1 < job.message->length);
    return as_heeded(job, send_some(board, *bytes, bytes + 1, end - index - 1, more));
}

static psim_status run_message(psim_board *board, i2c_job job, size_t *completed) {
    enum { BETWEEN_ASKING = 2048 }; /* bytes */
    const psim_i2c_message *message = job.message;
    psim_status status = send_address(board, job);
    if (status != PSIM_OK)
        return status;
    size_t done = 0;
    size_t end = message->length < BETWEEN_ASKING ? message->length : BETWEEN_ASKING;
    if (job.prefix)
        status = as_heeded(job, send_some(board, *job.prefix, message->bytes, end, &done));
    *completed += 1 + done;
    while (status == PSIM_OK && done < message->length && !psim_board_stopped(board)) {
        if (done == end && !psim_bus_may_go_on(&board->bus))
            break;
        if (done == end)
            end = message->length - end < BETWEEN_ASKING ? message->length : end + BETWEEN_ASKING;
        size_t more = 0;
        status = move_bytes(board, job, done, end, &more);
        *completed += status == PSIM_OK ? 1 + more : 0;
        done += 1 + more;
    }
    return status == PSIM_NACK ? explain_nack(board, message->address, done + (job.prefix != NULL))
                               : status;
}

static psim_status transfer(psim_board *board, i2c_job job, size_t count, size_t *completed) {
    size_t ignored = 0;
    completed = completed ? completed : &ignored;
    *completed = 0;
    if (!can_take(board, job.message, count))
        return PSIM_INVALID;
    for (size_t i = 0; i < count; i++) {
        if (job.message[i].address > 0x7F)
            return PSIM_REFUSE(board, "0x%02X is not a 7-bit address; without R/W it is 0x%02X",
                               job.message[i].address, job.message[i].address >> 1U);
        if (!can_take(board, job.message[i].bytes, job.message[i].length))
            return PSIM_REFUSE(board, "message %zu: %s", i, board->error.text);
    }
    psim_status status = PSIM_OK;
    for (size_t i = 0; i < count && status == PSIM_OK; i++, job.message++) {
        if (!psim_master_i2c_start(&board->bus, true))
            return stuck_unless(board, false, i > 0);
        status = run_message(board, job, completed);
    }
    const psim_status ending =
        count > 0 && status != PSIM_BUS_STUCK && !job.stays_open ? psim_i2c_stop(board) : PSIM_OK;
    return ending != PSIM_OK ? ending : status;
}

psim_status psim_i2c_transfer(psim_board *board, const psim_i2c_message *messages, size_t count,
                              size_t *completed) {
    return transfer(board, (i2c_job){.message = messages}, count, completed);
}

psim_status psim_board_i2c_attempt(psim_board *board, const psim_i2c_message *message,
                                   size_t *completed) {
    return transfer(board, (i2c_job){.message = message, .nack_foreseen = true}, 1, completed);
}

psim_status psim_board_i2c_open(psim_board *board, const psim_i2c_message *message,
                                size_t *completed) {
    return transfer(board, (i2c_job){.message = message, .stays_open = true}, 1, completed);
}

psim_status psim_i2c_write(psim_board *board, uint8_t address, const uint8_t *bytes,
                           size_t length) {
    return psim_i2c_transfer(board, &(psim_i2c_message){address, false, (uint8_t *)bytes, length},
                             1, NULL);
}

psim_status psim_i2c_read(psim_board *board, uint8_t address, uint8_t *bytes, size_t length) {
    return psim_i2c_transfer(board, &(psim_i2c_message){address, true, bytes, length}, 1, NULL);
}

static psim_status serial(psim_board *board, psim_serial_job job) {
    psim_master_serial(&board->bus, &job);
    return psim_time_status(board);
}

psim_status psim_serial_transfer(psim_board *board, bool dc, const uint8_t *out, uint8_t *in,
                                 size_t length) {
    if (!can_take(board, true, length))
        return PSIM_INVALID;
    return serial(board, (psim_serial_job){out, in, 8 * length, dc, true, true});
}

psim_status psim_serial_select(psim_board *board, bool selected) {
    if (!board)
        return PSIM_INVALID;
    return serial(board,
                  (psim_serial_job){.dc = PSIM_KEEP_DC, .select = selected, .deselect = !selected});
}

psim_status psim_serial_shift(psim_board *board, const uint8_t *out, uint8_t *in, size_t length) {
    if (!can_take(board, true, length))
        return PSIM_INVALID;
    return serial(board, (psim_serial_job){out, in, 8 * length, PSIM_KEEP_DC});
}

void psim_board_serial_bits(psim_board *board, const uint8_t *out, uint8_t *in, size_t bits) {
    serial(board, (psim_serial_job){out, in, bits, PSIM_KEEP_DC});
}

psim_status psim_board_serial_read(psim_board *board, uint8_t *byte) {
    uint8_t out[2] = {0};
    uint8_t in[2] = {0};
    for (int i = board->chip_count; i-- > 0;) {
        const psim_chip *chip = psim_board_chip(board, i);
        if (chip->port.bus == PSIM_BUS_SERIAL && psim_part_serial_read(chip->part) != PSIM_NO_REPLY)
            out[0] = chip->part->framing.serial_read;
    }
    const psim_status status = psim_serial_transfer(board, false, out, in, sizeof in);
    *byte = in[1];
    return status;
}

psim_status psim_parallel_write(psim_board *board, bool dc, const uint8_t *bytes, size_t length) {
    if (!can_take(board, bytes, length))
        return PSIM_INVALID;
    psim_master_parallel(&board->bus, dc, bytes, NULL, length);
    return psim_time_status(board);
}

static psim_status read_parallel(psim_board *board, bool dc, uint8_t *bytes, size_t length) {
    if (!can_take(board, bytes, length))
        return PSIM_INVALID;
    psim_master_parallel(&board->bus, dc, NULL, bytes, length);
    return psim_time_status(board);
}

psim_status psim_parallel_read(psim_board *board, uint8_t *bytes, size_t length) {
    return read_parallel(board, false, bytes, length);
}

psim_status psim_parallel_read_data(psim_board *board, uint8_t *bytes, size_t length) {
    return read_parallel(board, true, bytes, length);
}

static __attribute__((noinline)) psim_status send_with_control_byte(psim_board *board,
                                                                    const psim_chip *chip, bool dc,
                                                                    const uint8_t *bytes,
                                                                    size_t length) {
    const psim_i2c_message message = {chip->port.address, false, (uint8_t *)bytes, length};
    return transfer(
        board,
        (i2c_job){&message, &chip->part->framing.i2c_control[dc], .heedless = chip->port.mute}, 1,
        NULL);
}

/* A frame ends after a command that would make the chip answer. */
static __attribute__((noinline)) void send_in_frames(psim_board *board, const psim_part *part,
                                                     bool dc, const uint8_t *bytes, size_t length) {
    const bool may_read = !dc && psim_part_serial_read(part) != PSIM_NO_REPLY;
    for (const uint8_t *end = bytes + length; bytes < end && !board->bus.s.stopped;) {
        const uint8_t *read =
            may_read ? memchr(bytes, part->framing.serial_read, (size_t)(end - bytes)) : NULL;
        const uint8_t *next = read ? read + 1 : end;
        psim_master_serial(&board->bus, &(psim_serial_job){bytes, NULL, 8 * (size_t)(next - bytes),
                                                           dc, true, true});
        bytes = next;
    }
}

psim_status psim_board_send(psim_board *board, int index, bool dc, const uint8_t *bytes,
                            size_t length) {
    const psim_chip *chip = board->plugged[index]->chip;
    if (length == 0)
        return PSIM_OK;
    if (chip->port.bus == PSIM_BUS_I2C)
        return send_with_control_byte(board, chip, dc, bytes, length);
    if (chip->port.bus == PSIM_BUS_SERIAL)
        send_in_frames(board, chip->part, dc, bytes, length);
    else
        psim_master_parallel(&board->bus, dc, bytes, NULL, length);
    return board->bus.s.stopped ? psim_time_status(board) : PSIM_OK;
}

static psim_status send_framed(psim_board *board, const char *name, bool dc, const uint8_t *bytes,
                               size_t length) {
    const psim_chip *chip =
        can_take(board, bytes, length) ? psim_board_find_chip(board, name) : NULL;
    if (!chip)
        return PSIM_INVALID;
    if (!chip->part->slave.write)
        return PSIM_REFUSE(board, "the %s takes no commands or RAM data; use 'i2c write 0x%02X'",
                           chip->part->title, chip->port.address);
    return psim_board_send(board, chip->index, dc, bytes, length);
}

psim_status psim_command(psim_board *board, const char *chip, const uint8_t *bytes, size_t length) {
    return send_framed(board, chip, false, bytes, length);
}

psim_status psim_data(psim_board *board, const char *chip, const uint8_t *bytes, size_t length) {
    return send_framed(board, chip, true, bytes, length);
}
