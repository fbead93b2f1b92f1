/* The board's record of diagnostics: raising, counting, doubting and waiving them. */
#include "bus/checks.h"
#include "sim/board/board_state.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *chip_name(const psim_board *board, int chip) {
    return chip == PSIM_NO_CHIP ? "" : psim_board_chip(board, chip)->name;
}

static bool is_waived(const psim_board *board, const psim_diag_record *record) {
    char qualified[128];
    snprintf(qualified, sizeof qualified, "%s:%s", chip_name(board, record->chip),
             record->kind->id);
    for (size_t i = 0; i < board->waivers.count; i++) {
        const char *glob = board->waivers.items[i];
        if (psim_glob_match(glob, strchr(glob, ':') ? qualified : record->kind->id))
            return true;
    }
    return false;
}

psim_status psim_waive(psim_board *board, const char *glob) {
    if (!board)
        return PSIM_INVALID;
    glob = glob ? glob : "";
    const char *colon = strchr(glob, ':');
    if (!psim_diag_glob_ok(board, colon ? colon + 1 : glob, &board->error))
        return PSIM_INVALID;
    if (psim_strings_intern(&board->waivers, glob) < 0)
        return psim_out_of_memory(board);
    psim_apply_waivers(board);
    return PSIM_OK;
}

void psim_apply_waivers(psim_board *board) {
    for (size_t i = 0; i < board->records.count; i++)
        board->records.items[i].waived = is_waived(board, &board->records.items[i]);
}

psim_diag psim_describe_record(const psim_board *board, const psim_diag_record *record) {
    const psim_named_origin origin = psim_name_origin(board, record->origin);
    return (psim_diag){.id = record->kind->id,
                       .severity = record->severity,
                       .chip = chip_name(board, record->chip),
                       .message = record->message,
                       .section = record->section,
                       .remedy = record->remedy ? record->remedy : record->own_remedy,
                       .t = record->t,
                       .file = origin.file,
                       .line = origin.line,
                       .count = record->count,
                       .accepted = record->expected || record->waived};
}

/* `t` is when this raising takes effect, and `since` when its cause was. */
static void count(psim_board *board, psim_diag_record *record, psim_time t, psim_time since) {
    record->count++;
    if (!psim_wants(&board->host, PSIM_EVENT_DIAG))
        return;
    const psim_diag diag = psim_describe_record(board, record);
    PSIM_EMIT(&board->host, PSIM_EVENT_DIAG, record->chip, t, .diag = &diag, .since = since,
              .stack = psim_name_origin(board, record->origin).stack);
}

static psim_severity severity_of(const psim_finding *finding) {
    return finding->as_note ? PSIM_NOTE : finding->kind->severity;
}

/* All of a record but its place, its count and its message. */
static void identify(psim_diag_record *record, const psim_finding *finding, const char *format) {
    record->kind = finding->kind;
    record->format = format;
    record->topic = finding->topic;
    record->chip = finding->chip;
    record->severity = severity_of(finding);
}

static bool matches(const psim_diag_record *a, const psim_diag_record *b) {
    return a->format == b->format && a->kind == b->kind && a->chip == b->chip &&
           a->topic == b->topic && a->severity == b->severity;
}

static psim_diag_record *find_record(psim_board *board, const psim_diag_record *like) {
    const uintptr_t hash = (uintptr_t)like->kind / sizeof *like->kind * 33 + (uintptr_t)like->chip;
    uint16_t *hint = &board->record_hints[hash % PSIM_COUNT(board->record_hints)];
    if (*hint < board->records.count && matches(&board->records.items[*hint], like))
        return &board->records.items[*hint];
    for (size_t i = 0; i < board->records.count; i++) {
        if (matches(&board->records.items[i], like)) {
            *hint = (uint16_t)i;
            return &board->records.items[i];
        }
    }
    return NULL;
}

/* The record that counts raisings like `first`, which it starts from if there is none yet. One
 * that was expected has had its say, and makes room. NULL when out of memory. */
static psim_diag_record *record_for(psim_board *board, const psim_diag_record *first) {
    psim_diag_record *record = find_record(board, first);
    if (record && !record->expected)
        return record;
    record = record ? record : PSIM_PUSH(board->records);
    board->s.record_lost |= !record;
    if (record) {
        *record = *first;
        record->count = 0;
        record->waived = is_waived(board, record);
    }
    return record;
}

static bool is_doubted(const psim_board *board, const psim_finding *finding) {
    return board->bus.s.doubted & finding->kind->traits;
}

bool psim_count_repeat(psim_host *host, const psim_finding *finding, const char *format) {
    psim_board *board = psim_board_of(host);
    psim_diag_record like;
    identify(&like, finding, format);
    if (is_doubted(board, finding)) {
        for (size_t i = 0; i < board->s.doubt_count; i++)
            if (matches(&board->s.doubts[i], &like))
                return ++board->s.doubts[i].count;
        return false;
    }
    psim_diag_record *record = find_record(board, &like);
    if (!record || record->expected)
        return false;
    count(board, record, finding->held_back ? psim_now(board) : finding->t, finding->t);
    return true;
}

void psim_report(psim_host *host, const psim_finding *finding, const char *format, ...) {
    psim_board *board = psim_board_of(host);
    psim_diag_record first = {
        .explains = finding->explains ? finding->explains : finding->kind->explains,
        .section = finding->section,
        .remedy = finding->remedy ? finding->remedy : finding->kind->remedy,
        .t = finding->t,
        .origin = finding->origin ? *finding->origin : psim_origin_at(host, finding->t),
        .count = 1};
    identify(&first, finding, format);
    if (finding->remedy_is_made) {
        snprintf(first.own_remedy, sizeof first.own_remedy, "%s", finding->remedy);
        first.remedy = NULL;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(first.message, sizeof first.message, format, arguments);
    va_end(arguments);
    const size_t used = strlen(first.message);
    if (board->annotator)
        board->annotator(board->annotator_context, finding->kind, first.message + used,
                         sizeof first.message - used);
    if (is_doubted(board, finding) && board->s.doubt_count < PSIM_MAX_DOUBTS) {
        board->s.doubts[board->s.doubt_count++] = first;
        board->bus.s.withheld |= finding->kind->traits;
        return;
    }
    psim_diag_record *record = record_for(board, &first);
    if (record)
        count(board, record, finding->held_back ? psim_now(board) : finding->t, finding->t);
}

void psim_judge_doubts(psim_host *host, unsigned trait, bool real) {
    psim_board *board = psim_board_of(host);
    size_t kept = 0;
    for (size_t i = 0; i < board->s.doubt_count; i++) {
        const psim_diag_record *doubt = &board->s.doubts[i];
        if (!(doubt->kind->traits & trait)) {
            board->s.doubts[kept++] = *doubt;
            continue;
        }
        psim_diag_record *record = real ? record_for(board, doubt) : NULL;
        for (uint64_t n = 0; record && n < doubt->count; n++)
            count(board, record, doubt->t, doubt->t);
    }
    board->s.doubt_count = kept;
    board->bus.s.withheld &= ~trait;
}

void psim_board_annotate(psim_board *board, psim_annotator *annotator, void *context) {
    board->annotator = annotator;
    board->annotator_context = context;
}

psim_status psim_raise_conflict(psim_board *board, const char *chip, const char *other) {
    const psim_chip *found = board ? psim_board_find_chip(board, chip) : NULL;
    if (!found)
        return PSIM_INVALID;
    if (!other || found->port.bus != PSIM_BUS_I2C)
        return PSIM_REFUSE(board, "a conflict needs a chip on I2C, and the other device's name");
    PSIM_BUS_RAISE(&board->bus, PSIM_DIAG_ADDRESS_CONFLICT, found->index, psim_now(board),
                   "I2C-bus specification, bus protocol",
                   "%s and %.200s both have the address 0x%02X", found->name, other,
                   found->port.address);
    return PSIM_OK;
}
