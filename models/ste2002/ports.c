/* Bytes from the three buses: control bytes, read-back, and data into RAM. */
#include "models/ste2002/ste2002.h"

#include <string.h>

void psim_ste_review(psim_chip *chip) {
    ste2002 *s = ste_of(chip);
    const bool plain = !psim_ste_busy_until(chip) && !s->res_pending && !ste_past_carriage(s);
    s->plain_until = plain ? psim_ste_heedless_until(chip) : 0;
}

static uint8_t reversed(uint8_t byte) {
    unsigned bits = byte;
    bits = (bits & 0xF0U) >> 4U | (bits & 0x0FU) << 4U;
    bits = (bits & 0xCCU) >> 2U | (bits & 0x33U) << 2U;
    return (uint8_t)((bits & 0xAAU) >> 1U | (bits & 0x55U) << 1U);
}

/* True if it wrapped. */
PSIM_INLINE bool step(unsigned *pointer, unsigned carriage, unsigned last) {
    const bool wraps = *pointer == carriage || *pointer == last;
    *pointer = PSIM_UNLIKELY(wraps) ? 0 : *pointer + 1;
    return wraps;
}

/* Returns the cell. */
PSIM_INLINE unsigned store(ste2002 *s, uint8_t byte) {
    const unsigned cell = s->y * STE_COLUMNS + (s->x ^ s->mirror);
    const uint8_t value = s->data_order ? reversed(byte) : byte;
    if (!s->v) {
        if (step(&s->x, s->x_carriage, STE_COLUMNS - 1))
            step(&s->y, s->look.y_carriage, STE_BANKS - 1);
    } else if (step(&s->y, s->look.y_carriage, STE_BANKS - 1)) {
        step(&s->x, s->x_carriage, STE_COLUMNS - 1);
    }
    s->stored++;
    s->ram[cell] = value;
    s->defined[cell] = 1;
    return cell;
}

static void tell_modes(psim_chip *chip, psim_time t) {
    const ste2002 *s = ste_of(chip);
    STE_MODE(chip, t, STE_MODE_ADDRESSING + s->v + 2 * (s->mirror != 0));
    STE_MODE(chip, t, STE_MODE_DO + s->data_order);
}

static void store_with_care(psim_chip *chip, uint8_t byte, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (ste_past_carriage(s))
        STE_RAISE(chip, STE_PAST_CARRIAGE, t, "section 3",
                  "data at X=%u, Y=%u, beyond the carriage at X=%u, Y=%u", s->x, s->y,
                  s->x_carriage, s->look.y_carriage);
    tell_modes(chip, t);
    PSIM_CHIP_ACTION(chip, t, "write data", byte);
    const unsigned cell = store(s, byte);
    PSIM_EMIT(chip->host, PSIM_EVENT_RAM, chip->index, t, .cell = cell, .value = s->ram[cell]);
    psim_ste_heed_stored(chip, cell, byte, t);
    psim_ste_review(chip);
}

static void report_in_reset(psim_chip *chip, bool harmless, psim_time t) {
    const psim_finding finding = {&psim_ste_diags[STE_IN_RESET], chip->index, t,
                                  "STE2002 section 4.1", harmless};
    PSIM_RAISE(chip->host, finding, "%s ignores the bus while RES is low, as it has been for %s",
               chip->name, psim_show_time(t - ste_of(chip)->res_fall.t).text);
}

static PSIM_COLD void drop(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    const ste2002 *s = ste_of(chip);
    const char *what = dc ? "data" : "command";
    PSIM_CHIP_ACTION(chip, t, "dropped", byte);
    if (s->in_reset)
        report_in_reset(chip, false, t);
    else if (s->procedure == STE_NO_PROCEDURE)
        STE_RAISE(chip, STE_BUSY, t, "Table 27",
                  "%s 0x%02X dropped: %s needs 5 us after RES rises, %s more", what, byte,
                  chip->name, psim_show_time(s->ready_at - t).text);
    else if (psim_ste_busy_until(chip) == PSIM_NEVER)
        STE_RAISE(chip, STE_BUSY, t, "sections 4.3 and 4.4",
                  "%s 0x%02X dropped: %s needs %u more clock cycles to fill its RAM", what, byte,
                  chip->name, STE_CELLS - s->procedure_done);
    else
        STE_RAISE(chip, STE_BUSY, t, "sections 4.3 and 4.4",
                  "%s 0x%02X dropped: %s is %s for another %s", what, byte, chip->name,
                  s->procedure == STE_BLANKING ? "blanking its RAM" : "drawing the checker board",
                  psim_show(psim_seconds(psim_ste_busy_until(chip) - t), PSIM_UNIT_SECOND).text);
}

/* False if the chip dropped the byte. */
static __attribute__((noinline)) bool take(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (psim_ste_busy_until(chip))
        psim_ste_follow_recording(chip, t);
    if (psim_ste_busy_until(chip)) {
        drop(chip, byte, dc, t);
        return false;
    }
    /* A NOP loses nothing, and is what E makes as it goes to its idle level beside RES. */
    if (s->res_pending && (dc || byte != 0) && s->byte_after_fall.by == PSIM_BY_NOTHING)
        s->byte_after_fall = psim_cause_at(chip, dc ? PSIM_BY_DATA : PSIM_BY_COMMAND, byte, t);
    if (chip->watched)
        psim_ste_catch_up(chip, t);
    psim_ste_heed_byte(chip, byte, dc, t);
    if (dc)
        store_with_care(chip, byte, t);
    else
        psim_ste_execute(chip, byte, t);
    return true;
}

/* A glass that is watched has to see each byte at its time, but only while it is scanned. */
bool psim_ste_minds_time(psim_chip *chip) {
    return PSIM_UNLIKELY(chip->watched) && ste_running(chip);
}

PSIM_INLINE bool only_stores(psim_chip *chip, bool dc) {
    return __builtin_expect(dc && ste_of(chip)->stored < ste_of(chip)->plain_until, true);
}

/* For a byte that comes alone. */
PSIM_INLINE bool needs_no_care(psim_chip *chip, bool dc) {
    return only_stores(chip, dc) && !psim_stores_are_heard(chip) && !psim_ste_minds_time(chip);
}

size_t psim_ste_only_stores(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    const bool dc = chip->port.bus != PSIM_BUS_I2C || psim_control_streams_data(&s->control);
    const bool acknowledges = chip->port.bus != PSIM_BUS_I2C || !chip->port.mute;
    const uint64_t count = acknowledges && only_stores(chip, dc) ? s->plain_until - s->stored : 0;
    return count < SIZE_MAX ? (size_t)count : SIZE_MAX;
}

/* Up to the carriage at most; returns how many. */
static size_t copy_into_bank(ste2002 *s, const uint8_t *bytes, size_t count) {
    const size_t cell = (size_t)s->y * STE_COLUMNS + s->x;
    count = psim_min(count, s->x_carriage + 1 - s->x);
    s->stored += count;
    s->x += (unsigned)count - 1;
    if (step(&s->x, s->x_carriage, STE_COLUMNS - 1))
        step(&s->y, s->look.y_carriage, STE_BANKS - 1);
    memset(&s->defined[cell], 1, count);
    memcpy(&s->ram[cell], bytes, count);
    return count;
}

void psim_ste_store(psim_chip *chip, const uint8_t *bytes, size_t count, psim_time t) {
    ste2002 *s = ste_of(chip);
    const uint8_t *const end = bytes + count;
    if (psim_wants(chip->host, PSIM_EVENT_FEATURE))
        tell_modes(chip, t);
    if (count > 1 && !s->v && !s->mirror && !s->data_order)
        while (bytes < end)
            bytes += copy_into_bank(s, bytes, (size_t)(end - bytes));
    while (bytes < end)
        store(s, *bytes++);
}

static uint8_t address_byte(psim_chip *chip, const char *section, unsigned mode, psim_time t) {
    const uint8_t byte = (uint8_t)(chip->port.address << 1U);
    STE_MODE(chip, t, mode);
    PSIM_CHIP_RAISE(chip, &psim_ste_diags[STE_READ_BACK], t, section,
                    "%s's address reads back as 0x%02X, by our reading", chip->name, byte);
    return byte;
}

static __attribute__((noinline)) int take_and_reply(psim_chip *chip, uint8_t byte, bool dc,
                                                    psim_time t) {
    const bool replies =
        take(chip, byte, dc, t) && !dc && byte == 0x00 && chip->port.bus == PSIM_BUS_SERIAL;
    return replies ? chip->port.address << 1U : PSIM_NO_REPLY;
}

int psim_ste_write(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    if (needs_no_care(chip, dc))
        store(ste_of(chip), byte);
    else if (dc || !psim_ste_only_addresses(chip, byte, t))
        return take_and_reply(chip, byte, dc, t);
    return PSIM_NO_REPLY;
}

void psim_ste_replied(psim_chip *chip, uint8_t ignored, bool dc, psim_time t) {
    if (psim_ste_heed_read_back(chip, ignored, dc, t))
        address_byte(chip, "STE2002 section 5.2", STE_MODE_SERIAL_READ, t);
}

uint8_t psim_ste_parallel_read(psim_chip *chip, psim_time t) {
    return address_byte(chip, "STE2002 section 5.3", STE_MODE_PARALLEL_READ, t);
}

uint8_t psim_ste_status(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    return (uint8_t)(s->look.pd << 7U | s->a1_a2 << 5U | s->look.d << 4U | s->look.e << 3U |
                     (s->mirror != 0) << 2U | s->look.my << 1U | s->data_order);
}

bool psim_ste_i2c_begin(psim_chip *chip, bool read, psim_time t) {
    ste2002 *s = ste_of(chip);
    psim_control_begin(&s->control, s->stored);
    s->only_addressed = !read && !chip->host->probing && !chip->host->scanning;
    /* A poll or a scan loses nothing. */
    const psim_host *host = chip->host;
    if (s->in_reset)
        report_in_reset(chip, read || host->probing || (host->scanning && !host->writing), t);
    return !s->in_reset;
}

/* From its edges alone, a master that gives up looks like one that only probes. */
static void report_no_ack(psim_chip *chip, bool certain, psim_time t) {
    const psim_finding finding = {&psim_ste_diags[STE_NO_ACK], chip->index, t,
                                  "STE2002 section 5.1", !certain};
    ste_of(chip)->only_addressed = false;
    PSIM_RAISE(chip->host, finding,
               "%s's SDA_OUT is not connected, so its address got no ACK, and the master %s",
               chip->name, certain ? "dropped the write" : "may have given up for that");
}

void psim_ste_i2c_unheard(psim_chip *chip, psim_refusal refusal, uint8_t byte, psim_time t) {
    (void)byte;
    if (refusal == PSIM_DATA_SENT_ANYWAY && ste_of(chip)->in_reset)
        report_in_reset(chip, false, t);
    else if (refusal == PSIM_DATA_SENT_ANYWAY)
        STE_RAISE(chip, STE_IN_RESET, t, "section 4.1",
                  "RES has ended this transfer, so %s ignores the rest of its bytes", chip->name);
    else if (refusal == PSIM_DATA_DROPPED && chip->port.mute && !ste_of(chip)->in_reset)
        report_no_ack(chip, true, t);
}

static const psim_control_kind control_kind = {
    &psim_ste_diags[STE_CONTROL_BYTE], "STE2002 section 5.1.1", &psim_ste_modes[STE_MODE_CO]};

static __attribute__((noinline)) void take_from_i2c(psim_chip *chip, uint8_t byte, psim_time t) {
    ste2002 *s = ste_of(chip);
    s->only_addressed = false;
    if (!psim_control_take(chip, &s->control, &control_kind, byte, t) &&
        (s->control.dc || !psim_ste_only_addresses(chip, byte, t)))
        take(chip, byte, s->control.dc, t);
}

void psim_ste_i2c_end(psim_chip *chip, bool stop, psim_time t) {
    (void)stop;
    ste2002 *s = ste_of(chip);
    if (chip->port.mute && s->only_addressed)
        report_no_ack(chip, false, t);
    psim_control_end(chip, &s->control, &control_kind, &s->advice.writes, s->stored, t);
}

bool psim_ste_i2c_write(psim_chip *chip, uint8_t byte, psim_time t) {
    ste2002 *s = ste_of(chip);
    if (needs_no_care(chip, psim_control_streams_data(&s->control)))
        store(s, byte);
    else
        take_from_i2c(chip, byte, t);
    return true;
}

uint8_t psim_ste_i2c_read(psim_chip *chip, psim_time t) {
    const uint8_t status = psim_ste_status(chip);
    STE_MODE(chip, t, STE_MODE_STATUS);
    PSIM_CHIP_ACTION(chip, t, "read status", status);
    if (chip->port.mute)
        PSIM_RAISE(chip->host,
                   ((psim_finding){
                       &psim_ste_diags[STE_NO_ACK], chip->index, t, "STE2002 section 5.1", true,
                       .remedy = "join SDA_OUT to SDA_IN, or do without the status byte"}),
                   "%s's SDA_OUT is not connected, so its status byte cannot be read", chip->name);
    if (ste_of(chip)->control.dc)
        STE_RAISE(chip, STE_STATUS_AFTER_DATA, t, "section 5.1.1",
                  "%s gives its status byte after a write with D/C=1, by our reading", chip->name);
    return status;
}
