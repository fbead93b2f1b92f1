/* The statements that move bytes. */
#include "sim/sources/vector/program.h"

#include <string.h>
#include <strings.h>

enum { NO_ANSWER = -1 };
typedef enum { ANY_NUMBER, AT_LEAST_ONE, JUST_ONE } byte_count;

static psim_statement *read_transfer(psim_reader *reader, psim_action *run, const char *text,
                                     bool masked, byte_count wanted) {
    psim_statement *statement = psim_add_statement(reader, run, text);
    if (!statement || !psim_read_bytes(reader, masked))
        return NULL;
    statement->transfer.answer = NO_ANSWER;
    const uint32_t length = statement->transfer.length;
    reader->list_open &= wanted != JUST_ONE;
    if (wanted == JUST_ONE ? length == 1 : length > 0 || reader->list_open || wanted == ANY_NUMBER)
        return statement;
    psim_fail(reader->problem, "there are %u bytes; give %s, such as 0x21", length,
              wanted == JUST_ONE ? "one" : "at least one");
    return NULL;
}

static const psim_byte_run *runs_of(const psim_runner *runner, const psim_statement *statement) {
    return statement->transfer.run_count
               ? &runner->vector->runs.items[statement->transfer.first_run]
               : NULL;
}

static __attribute__((noinline)) uint8_t *expand(psim_runner *runner,
                                                 const psim_statement *statement) {
    const psim_byte_run *runs = runs_of(runner, statement);
    uint8_t *next = runner->bytes;
    size_t listed = statement->transfer.first_listed;
    for (uint32_t i = 0; i < statement->transfer.run_count; next += runs[i++].count) {
        if (runs[i].listed)
            memcpy(next, &runner->vector->listed.items[listed], runs[i].count);
        else
            memset(next, runs[i].value, runs[i].count);
        listed += runs[i].listed ? runs[i].count : 0;
    }
    return runner->bytes;
}

/* For a write. Bytes that were all spelt out need no copy. */
static const uint8_t *bytes_of(psim_runner *runner, const psim_statement *statement) {
    return statement->transfer.run_count == 1 && runs_of(runner, statement)->listed
               ? &runner->vector->listed.items[statement->transfer.first_listed]
               : expand(runner, statement);
}

/* Holds what was read into the runner's bytes against the statement's. */
static bool compare(psim_runner *runner, const psim_statement *statement) {
    const psim_byte_run *run = runs_of(runner, statement);
    for (uint32_t i = 0, index = 0; i < statement->transfer.run_count; i++, run++) {
        for (uint32_t n = 0; n < run->count; n++, index++) {
            const uint8_t actual = runner->bytes[index];
            if (!((actual ^ run->value) & run->mask))
                continue;
            if (run->mask == 0xFF)
                return psim_run_failure(runner, statement,
                                        "byte %u that was read: expected 0x%02X, actual 0x%02X",
                                        index + 1, run->value, actual);
            return psim_run_failure(runner, statement,
                                    "byte %u that was read: expected 0x%02X/0x%02X, actual 0x%02X",
                                    index + 1, run->value, run->mask, actual);
        }
    }
    return true;
}

/* ---- I2C ---- */

static bool run_transaction(psim_runner *runner, const psim_statement *statement, bool read) {
    const int32_t nack = statement->transfer.answer;
    const psim_i2c_message message = {statement->transfer.target, read, expand(runner, statement),
                                      statement->transfer.length};
    size_t completed = 0;
    const psim_status status = nack == NO_ANSWER
                                   ? psim_i2c_transfer(runner->board, &message, 1, &completed)
                                   : psim_board_i2c_attempt(runner->board, &message, &completed);
    if (status == PSIM_NACK && nack == NO_ANSWER)
        return psim_run_failure(runner, statement, "expected an ACK, actual %s",
                                psim_error(runner->board));
    if (status == PSIM_NACK && completed != (size_t)nack)
        return psim_run_failure(runner, statement, "expected the first NACK at byte %d, actual %s",
                                nack, psim_error(runner->board));
    if (status == PSIM_OK && nack != NO_ANSWER)
        return psim_run_failure(runner, statement,
                                "expected a NACK at byte %d, actual ACKs throughout", nack);
    /* A stuck bus has its diagnostic. */
    return status == PSIM_OK && read ? compare(runner, statement) : psim_run_status(runner, status);
}

static bool run_write(psim_runner *runner, const psim_statement *statement) {
    return run_transaction(runner, statement, false);
}

static bool run_read(psim_runner *runner, const psim_statement *statement) {
    return run_transaction(runner, statement, true);
}

static bool read_transaction(psim_reader *reader, bool read) {
    static const char *const options[] = {"nack", NULL};
    uint64_t address = 0;
    char *word = reader->rest;
    reader->rest += strcspn(word, " \t,");
    if (*reader->rest)
        *reader->rest++ = '\0';
    if (!psim_need_integer(word, "the address", 0xFF, &address, reader->problem))
        return false;
    psim_statement *statement =
        read_transfer(reader, read ? run_read : run_write, NULL, read, ANY_NUMBER);
    if (!statement)
        return false;
    if (address > 0x7F)
        return psim_fail(
            reader->problem,
            "0x%02X is not a 7-bit address: it is the 8-bit form, with R/W; use 0x%02X",
            (unsigned)address, (unsigned)address >> 1U);
    statement->transfer.target = (uint8_t)address;

    word = psim_next_word(&reader->rest);
    if (!word)
        return !read || statement->transfer.length > 0 || reader->list_open ||
               psim_fail(reader->problem,
                         "a read needs the bytes that it expects; 0/0 accepts any");
    const char *value = psim_split_at(word, '=');
    uint64_t nack = 0;
    if (psim_need_word(PSIM_NAMES(options), word, "option", reader->problem) < 0 ||
        !psim_need_integer(value, "nack", read ? 0 : statement->transfer.length, &nack,
                           reader->problem))
        return false;
    statement->transfer.answer = (int32_t)nack;
    return true;
}

static bool read_i2c_write(psim_reader *reader) {
    return read_transaction(reader, false);
}

static bool read_i2c_read(psim_reader *reader) {
    return read_transaction(reader, true);
}

/* A statement without operands is one call on the board. */
#define BARE_STATEMENT(name, call)                                                 \
    static bool run_##name(psim_runner *runner, const psim_statement *statement) { \
        (void)statement;                                                           \
        psim_board *board = runner->board;                                         \
        return psim_run_status(runner, call);                                      \
    }                                                                              \
    static bool read_##name(psim_reader *reader) {                                 \
        return psim_add_statement(reader, run_##name, NULL) != NULL;               \
    }

BARE_STATEMENT(start, psim_i2c_start(board))
BARE_STATEMENT(stop, psim_i2c_stop(board))
BARE_STATEMENT(recover, psim_i2c_recover(board))
BARE_STATEMENT(select, psim_serial_select(board, true))
BARE_STATEMENT(deselect, psim_serial_select(board, false))

static const char *const answers[] = {"ack", "nack", NULL};

static bool read_answered_byte(psim_reader *reader, psim_action *run, bool received) {
    /* The answer is cut off first, so that a misspelt one is not taken for a byte. */
    char *byte = reader->rest;
    char *rest = byte + strcspn(byte, " \t");
    if (*rest)
        *rest++ = '\0';
    psim_statement *statement = read_transfer(reader, run, NULL, received, JUST_ONE);
    if (!statement)
        return false;
    reader->rest = rest;
    const char *word =
        received ? psim_read_word(reader, "ack or nack") : psim_next_word(&reader->rest);
    if (word)
        statement->transfer.answer =
            psim_need_word(PSIM_NAMES(answers), word, "answer", reader->problem);
    return word ? statement->transfer.answer >= 0 : !received;
}

static bool run_send(psim_runner *runner, const psim_statement *statement) {
    const psim_status status = psim_i2c_send(runner->board, *expand(runner, statement));
    const int32_t expected = statement->transfer.answer;
    if (status >= PSIM_OK && expected != NO_ANSWER && expected != (status == PSIM_NACK))
        return psim_run_failure(runner, statement, "0x%02X: expected %s, actual %s",
                                runner->bytes[0], expected ? "NACK" : "ACK",
                                expected ? "ACK" : "NACK");
    return psim_run_status(runner, status);
}

static bool read_send(psim_reader *reader) {
    return read_answered_byte(reader, run_send, false);
}

static bool run_recv(psim_runner *runner, const psim_statement *statement) {
    const psim_status status =
        psim_i2c_recv(runner->board, runner->bytes, statement->transfer.answer == 0);
    return status == PSIM_OK ? compare(runner, statement) : psim_run_status(runner, status);
}

static bool read_recv(psim_reader *reader) {
    return read_answered_byte(reader, run_recv, true);
}

static bool read_bits(psim_reader *reader, psim_action *run) {
    const char *bits = reader->rest;
    const size_t length = strspn(bits, "01 \t_");
    reader->rest += length;
    if (*reader->rest || !strpbrk(bits, "01"))
        return psim_fail(reader->problem, "the bits are '%.80s'; give digits 0 and 1, such as 0101",
                         bits);
    return psim_add_statement(reader, run, bits) && psim_add_work(reader, (double)length / 8);
}

static bool run_i2c_bits(psim_runner *runner, const psim_statement *statement) {
    for (const char *bit = statement->text; (bit = strpbrk(bit, "01")); bit++)
        psim_board_i2c_bit(runner->board, *bit == '1');
    return true;
}

static bool read_i2c_bits(psim_reader *reader) {
    return read_bits(reader, run_i2c_bits);
}

bool psim_read_i2c(psim_reader *reader) {
    static const psim_keyword keywords[] = {
        {"write", read_i2c_write}, {"read", read_i2c_read},   {"start", read_start},
        {"stop", read_stop},       {"send", read_send},       {"recv", read_recv},
        {"bits", read_i2c_bits},   {"recover", read_recover}, {NULL}};
    return psim_read_keyword(reader, keywords, "i2c statement");
}

/* ---- Serial and parallel ---- */

static bool read_with_dc(psim_reader *reader, psim_action *run) {
    uint64_t dc = 0;
    if (!psim_need_integer(psim_next_word(&reader->rest), "the level of D/C", 1, &dc,
                           reader->problem))
        return false;
    psim_statement *statement = read_transfer(reader, run, NULL, false, AT_LEAST_ONE);
    if (statement)
        statement->transfer.target = (uint8_t)dc;
    return statement != NULL;
}

static bool run_serial_write(psim_runner *runner, const psim_statement *statement) {
    return psim_run_status(runner, psim_serial_transfer(runner->board, statement->transfer.target,
                                                        bytes_of(runner, statement), NULL,
                                                        statement->transfer.length));
}

static bool read_serial_write(psim_reader *reader) {
    return read_with_dc(reader, run_serial_write);
}

static bool run_serial_read(psim_runner *runner, const psim_statement *statement) {
    const psim_status status = psim_board_serial_read(runner->board, runner->bytes);
    return status == PSIM_OK ? compare(runner, statement) : psim_run_status(runner, status);
}

static bool read_serial_read(psim_reader *reader) {
    return read_transfer(reader, run_serial_read, NULL, true, JUST_ONE) != NULL;
}

static bool run_serial_send(psim_runner *runner, const psim_statement *statement) {
    return psim_run_status(runner, psim_serial_shift(runner->board, bytes_of(runner, statement),
                                                     NULL, statement->transfer.length));
}

static bool read_serial_send(psim_reader *reader) {
    return read_transfer(reader, run_serial_send, NULL, false, AT_LEAST_ONE) != NULL;
}

static bool run_serial_bits(psim_runner *runner, const psim_statement *statement) {
    for (const char *bit = statement->text; (bit = strpbrk(bit, "01")); bit++)
        psim_board_serial_bits(runner->board, &(uint8_t){*bit == '1' ? 0xFF : 0}, NULL, 1);
    return true;
}

static bool read_serial_bits(psim_reader *reader) {
    return read_bits(reader, run_serial_bits);
}

bool psim_read_serial(psim_reader *reader) {
    static const psim_keyword keywords[] = {{"write", read_serial_write},
                                            {"read", read_serial_read},
                                            {"select", read_select},
                                            {"deselect", read_deselect},
                                            {"send", read_serial_send},
                                            {"bits", read_serial_bits},
                                            {NULL}};
    return psim_read_keyword(reader, keywords, "serial statement");
}

static bool run_parallel_write(psim_runner *runner, const psim_statement *statement) {
    return psim_run_status(runner, psim_parallel_write(runner->board, statement->transfer.target,
                                                       bytes_of(runner, statement),
                                                       statement->transfer.length));
}

static bool read_parallel_write(psim_reader *reader) {
    return read_with_dc(reader, run_parallel_write);
}

static bool run_parallel_read(psim_runner *runner, const psim_statement *statement) {
    const psim_status status =
        psim_parallel_read(runner->board, runner->bytes, statement->transfer.length);
    return status == PSIM_OK ? compare(runner, statement) : psim_run_status(runner, status);
}

static bool run_parallel_read_data(psim_runner *runner, const psim_statement *statement) {
    const psim_status status =
        psim_parallel_read_data(runner->board, runner->bytes, statement->transfer.length);
    return status == PSIM_OK ? compare(runner, statement) : psim_run_status(runner, status);
}

static bool read_parallel_read(psim_reader *reader) {
    char *word = reader->rest + strspn(reader->rest, " \t");
    const bool data = strncasecmp(word, "data", 4) == 0 && strcspn(word, " \t") == 4;
    reader->rest = data ? word + 4 : word;
    return read_transfer(reader, data ? run_parallel_read_data : run_parallel_read, NULL, true,
                         AT_LEAST_ONE) != NULL;
}

bool psim_read_parallel(psim_reader *reader) {
    static const psim_keyword keywords[] = {
        {"write", read_parallel_write}, {"read", read_parallel_read}, {NULL}};
    return psim_read_keyword(reader, keywords, "parallel statement");
}

/* ---- Whichever bus the chip is on ---- */

static PSIM_COLD bool judge_nack(psim_runner *runner, const psim_statement *statement) {
    psim_board *board = runner->board;
    /* A chip in reset raises its diagnostic on every bus alike; a NACK adds nothing to that. */
    psim_chip *chip = psim_board_chip(board, statement->transfer.chip);
    char reason[PSIM_REASON_SIZE];
    if (chip->part->why_refusing && chip->part->why_refusing(chip, reason, psim_now(board)))
        return true;
    return psim_run_failure(runner, statement, "expected an ACK, actual %s", psim_error(board));
}

static bool run_framed(psim_runner *runner, const psim_statement *statement) {
    const psim_status status =
        psim_board_send(runner->board, statement->transfer.chip, statement->transfer.target,
                        bytes_of(runner, statement), statement->transfer.length);
    return status == PSIM_OK ||
           (status == PSIM_NACK ? judge_nack(runner, statement) : psim_run_status(runner, status));
}

static bool read_framed(psim_reader *reader, bool dc) {
    const psim_chip *chip = psim_read_chip_name(reader);
    if (!chip || !psim_read_status(reader, psim_command(reader->board, chip->name, NULL, 0)))
        return false;
    psim_statement *statement = read_transfer(reader, run_framed, NULL, false, AT_LEAST_ONE);
    if (!statement)
        return false;
    statement->transfer.target = dc;
    statement->transfer.chip = (uint8_t)chip->index;
    return true;
}

bool psim_read_cmd(psim_reader *reader) {
    return read_framed(reader, false);
}

bool psim_read_data(psim_reader *reader) {
    return read_framed(reader, true);
}
