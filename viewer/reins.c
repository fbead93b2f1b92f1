#include "viewer/reins.h"

#include "viewer/waiting.h"

enum { WAIT_NS = 4000000, MOST_TAPS = 8 };

/* A tap outlasts a driver's debouncing, however slowly the program runs. */
static const psim_time shortest_press = PSIM_MS(60);

static reins *reins_of(psim_onlooker *onlooker) {
    return (reins *)(void *)onlooker;
}

/* ---- On the source's thread ---- */

static bool attach(psim_onlooker *onlooker, psim_board *board) {
    return recorder_attach(reins_of(onlooker)->onto, board);
}

static void failed(psim_onlooker *onlooker, const char *file, unsigned line, const char *message) {
    recorder_note_failure(reins_of(onlooker)->onto, file, line, message);
}

static void leave(psim_onlooker *onlooker) {
    recorder_close(reins_of(onlooker)->onto);
}

static void move_buttons(reins *self, psim_time now, psim_pace *pace) {
    for (size_t i = 0; i < self->onlooker.button_count; i++) {
        rein_button *button = &self->buttons[i];
        const bool moves = button->down ? !button->held || button->taps > 0 : button->taps > 0;
        if (moves && now >= button->settled) {
            button->down = !button->down;
            button->taps -= button->down;
            button->settled = now + shortest_press;
        }
        if (now < button->settled)
            pace->until = psim_min(pace->until, button->settled);
        pace->high |= (uint32_t)(button->down == button->pulls_high) << i;
    }
}

/* With a limit on the tape, the program goes in slices that are short beside the time since its
 * last edge, so that it stops soon after the next. */
static psim_time limit_of(const reins *self, psim_time now) {
    const tape_place *end = &self->onto->reel.end;
    if (self->allowed.step == UINT64_MAX)
        return self->allowed.until;
    if (end->when.step >= self->allowed.step)
        return now;
    const psim_time slice = psim_min((now - end->when.t) / 8 + PSIM_US(1), PSIM_MS(1));
    return psim_min(self->allowed.until, now + slice);
}

static bool pace(psim_onlooker *onlooker, bool in_debugger, psim_pace *result) {
    reins *self = reins_of(onlooker);
    const bool keeps_up = recorder_publish(self->onto);
    const psim_time now = psim_now(self->onto->board);
    self->in_debugger = in_debugger;
    pthread_mutex_lock(&self->lock);
    if (!self->closed && (!keeps_up || limit_of(self, now) <= now))
        steady_cond_wait(&self->loosened, &self->lock, WAIT_NS);
    *result = (psim_pace){keeps_up ? limit_of(self, now) : now};
    self->held_at = limit_of(self, now) <= now ? now : PSIM_NEVER;
    move_buttons(self, now, result);
    const bool open = !self->closed;
    pthread_mutex_unlock(&self->lock);
    return open;
}

/* ---- On the window's ---- */

void reins_init(reins *self) {
    *self = (reins){{.attach = attach, .failed = failed, .pace = pace, .leave = leave}};
    steady_cond_init(&self->loosened);
    pthread_mutex_init(&self->lock, NULL);
}

void reins_free(reins *self) {
    pthread_cond_destroy(&self->loosened);
    pthread_mutex_destroy(&self->lock);
}

void reins_allow(reins *self, leeway allowed) {
    pthread_mutex_lock(&self->lock);
    self->allowed = allowed;
    pthread_cond_signal(&self->loosened);
    pthread_mutex_unlock(&self->lock);
}

void reins_press(reins *self, size_t index, bool held) {
    rein_button *button = &self->buttons[index];
    pthread_mutex_lock(&self->lock);
    button->taps += held && !button->held && button->taps < MOST_TAPS;
    button->held = held;
    pthread_mutex_unlock(&self->lock);
}

void reins_close(reins *self) {
    pthread_mutex_lock(&self->lock);
    self->closed = true;
    pthread_cond_signal(&self->loosened);
    pthread_mutex_unlock(&self->lock);
}
