#include "sim/sources/session.h"

#include "sim/sources/suspects/pick.h"
#include "sim/sources/suspects/suspects.h"
#include "sim/sources/vector/vector.h"
#include "sim/support/interrupt.h"
#include "sim/support/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* ---- The board ---- */

bool psim_session_apply(psim_session *session, psim_texts texts,
                        psim_status (*function)(psim_board *, const char *)) {
    for (size_t i = 0; i < texts.count; i++)
        if (function(session->board, texts.items[i]) != PSIM_OK)
            return psim_fail(&session->problem, "%s '%.200s': %s", texts.label, texts.items[i],
                             psim_error(session->board));
    return true;
}

static bool new_board(psim_session *session) {
    session->board = psim_board_new(session->setup.seed);
    if (!session->board)
        return psim_fail(&session->problem, "out of memory");
    psim_board_stop_at(session->board, session->setup.until);
    psim_board_master_alone(session->board);
    return psim_session_apply(session, session->setup.waivers, psim_waive);
}

/* A check of the set-up comes before any part is picked. */
static bool add_chips(psim_session *session) {
    const psim_texts chips = session->setup.chips;
    for (size_t i = 0; i < chips.count; i++) {
        const char *text = psim_is_auto(chips.items[i]) ? session->picked : chips.items[i];
        if ((text != session->picked || *text) && psim_add_chip(session->board, text) != PSIM_OK)
            return psim_fail(&session->problem, "%s '%.200s': %s", chips.label, chips.items[i],
                             psim_error(session->board));
    }
    return true;
}

static bool populate(psim_session *session) {
    const psim_source *source = session->source;
    /* Later overrides win: the user's over the source's, and a corner over both. */
    if ((source->prepare && !source->prepare(session, source->context)) ||
        !psim_session_apply(session, session->setup.overrides, psim_board_override))
        return false;
    if (session->corner && *session->corner &&
        psim_board_override(session->board, session->corner) != PSIM_OK)
        return psim_fail(&session->problem, "%s", psim_error(session->board));
    return add_chips(session) && psim_session_apply(session, session->setup.wires, psim_wires) &&
           psim_session_apply(session, session->setup.faults, psim_board_plan_fault);
}

bool psim_session_make_board(psim_session *session) {
    return new_board(session) && populate(session);
}

bool psim_session_may_go_on(psim_session *session, double fraction) {
    const psim_audience *audience = session->audience;
    return !psim_interrupted() && (!audience->go_on || audience->go_on(session, fraction));
}

psim_pace psim_session_pace(psim_session *session, bool in_debugger) {
    psim_onlooker *onlooker = session->source->onlooker;
    psim_pace pace = {PSIM_NEVER};
    if (onlooker && !onlooker->pace(onlooker, in_debugger, &pace) && !psim_interrupted()) {
        session->closed = true;
        psim_board_stop_at(session->board, psim_now(session->board));
        psim_advance(session->board, psim_now(session->board) + 1);
    }
    return pace;
}

/* ---- Vectors ---- */

static void note_failure(void *context, const char *file, unsigned line, const char *message) {
    const psim_session *session = context;
    psim_onlooker *onlooker = session->source->onlooker;
    session->audience->failed(context, file, line, message);
    if (onlooker)
        onlooker->failed(onlooker, file, line, message);
}

static bool go_on(void *context) {
    psim_session *session = context;
    if (++session->statements % 64 == 0)
        psim_progress(session->source->name, -1);
    return psim_session_may_go_on(session, -1);
}

static bool run_vector(psim_session *session, const char *path, bool is_source) {
    const psim_audience *audience = session->audience;
    const psim_vector_hooks hooks = {
        .context = session,
        .failed = note_failure,
        .said = audience->said,
        .frame_differs = audience->frame_differs,
        .go_on = go_on,
        .update_frames = session->setup.update_frames && !session->corner,
        .write_mismatches = audience->keeps_evidence && !session->corner};
    psim_vector *vector = NULL;
    const bool read = psim_vector_read(&vector, path, session->board, &session->problem);
    bool ok = vector != NULL;
    for (size_t i = 0; ok && psim_vector_input(vector, i); i++)
        ok = audience->admit(session, psim_vector_input(vector, i));
    ok = ok && read;
    if (ok && is_source && psim_vector_is_empty(vector))
        ok = psim_fail(
            &session->problem,
            "%s: the vector has no statement, so it proves nothing; add some, or remove it", path);
    ok = ok && psim_vector_run(vector, session->board, &hooks, &session->problem);
    psim_vector_free(vector);
    return ok;
}

static bool run_vectors(psim_session *session, psim_texts paths) {
    for (size_t i = 0; i < paths.count; i++)
        if (!run_vector(session, paths.items[i], false))
            return false;
    return true;
}

static bool play_vector(psim_session *session, void *context) {
    (void)context;
    return run_vector(session, session->source->name, true);
}

psim_source psim_vector_source(const char *path) {
    struct stat status;
    const bool is_stream =
        strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
    return (psim_source){
        .name = path, .play = play_vector, .repeatable = !is_stream, .is_vector = true};
}

/* ---- The order ---- */

static bool run_in_order(psim_session *session, psim_tape *tape) {
    const psim_source *source = session->source;
    if (!populate(session) || !run_vectors(session, session->setup.before))
        return false;
    psim_tape_source_begins(tape);
    if (!source->play(session, source->context))
        return false;
    psim_tape_end(tape);
    /* `until` ends the source; what is to come after it still happens. */
    if (session->setup.after.count > 0)
        psim_board_stop_at(session->board, PSIM_TIME_LIMIT);
    if (!run_vectors(session, session->setup.after) ||
        (source->conclude && !source->conclude(session, source->context)) ||
        !psim_board_faults_found(session->board, &session->problem))
        return false;
    psim_finish(session->board);
    if (source->review)
        source->review(session, source->context);
    if (!session->heard_enough)
        psim_try_suspects(tape, &session->wires, session->setup.seed);
    return true;
}

bool psim_session_run(psim_session *session) {
    if (!psim_pick_chip(session) || !new_board(session) || !session->audience->attach(session))
        return false;
    psim_onlooker *onlooker = session->source->onlooker;
    psim_tape tape;
    const bool ran = psim_tape_begin(&tape, session->board) &&
                             (!onlooker || onlooker->attach(onlooker, session->board))
                         ? run_in_order(session, &tape)
                         : psim_fail(&session->problem, "out of memory");
    if (onlooker)
        onlooker->leave(onlooker);
    psim_tape_free(&tape);
    free(session->wires.items);
    session->wires = (psim_wire_names){0};
    return ran;
}

void psim_session_name_wire(psim_session *session, psim_pin pin, const char *label, bool needed) {
    psim_wire_name *name = PSIM_PUSH(session->wires);
    if (!name)
        return;
    *name = (psim_wire_name){.pin = pin, .needed = needed};
    snprintf(name->label, sizeof name->label, "%s", label);
}
