#include "viewer/ui/keys.h"

#include <stdio.h>
#include <string.h>

#define BOTH_WAYS(back, forward, kind)        \
    {back, step, STEP_BY(kind, BACK)}, {      \
        forward, step, STEP_BY(kind, FORWARD) \
    }

const key_line key_lines[] = {
    {"Step back and forward", "Edge", {BOTH_WAYS("E", "e", STOP_EDGE)}},
    {NULL, "Byte", {BOTH_WAYS("B", "b", STOP_BYTE), BOTH_WAYS("Left", "Right", STOP_BYTE)}},
    {NULL, "Transaction", {BOTH_WAYS("T", "t", STOP_TRANSACTION)}},
    {NULL, "Source line", {BOTH_WAYS("L", "l", STOP_LINE), BOTH_WAYS("Up", "Down", STOP_LINE)}},
    {NULL, "Frame", {BOTH_WAYS("F", "f", STOP_FRAME)}},
    {NULL, "Diagnostic or failure", {BOTH_WAYS("D", "d", STOP_FINDING)}},
    {NULL, "Start, end", {{"Home", go_to_end, BACK}, {"End", go_to_end, FORWARD}}},
    {"Run", "Play or pause", {{"Space", play, FORWARD}}},
    {NULL, "Play backwards", {{"Backspace", play, BACK}}},
    {NULL, "Slower, faster", {{"<", change_speed, -1}, {">", change_speed, 1}}},
    {NULL, "A live program flat out, or paced", {{"m", toggle_pace}}},
    {NULL, "Until a condition or a time", {{"u", show_overlay, UNTIL_OVERLAY}}},
    {NULL,
     "Find bytes or an instruction",
     {{"/", show_overlay, FIND_OVERLAY}, {"Ctrl+F", show_overlay, FIND_OVERLAY}}},
    {NULL, "The same search again", {{"N", search_again, BACK}, {"n", search_again, FORWARD}}},
    {"Look", "Optical or logical panel", {{"o", show_logical, -1}}},
    {NULL, "Marks of a failed frame", {{"x", toggle_difference}}},
    {NULL, "Next chip", {{"Tab", show_chip, -1}}},
    {NULL, "Zoom out, in", {{"-", zoom, -1}, {"+", zoom, 1}, {"=", zoom, 1}}},
    {NULL, "Whole run", {{"0", zoom, 0}}},
    {NULL, "Pan", {{"PageUp", pan, BACK}, {"PageDown", pan, FORWARD}}},
    {NULL, "Cursor A, cursor B", {{"[", set_marker, MARKER_A}, {"]", set_marker, MARKER_B}}},
    {NULL, "Clear them; cancel loading", {{"Escape", dismiss}}},
    {"Hide or show",
     "Panel, RAM, registers",
     {{"1", toggle_pane, GLASS_PANE},
      {"2", toggle_pane, RAM_PANE},
      {"3", toggle_pane, REGISTERS_PANE}}},
    {NULL,
     "Waveforms, source, diagnostics",
     {{"4", toggle_pane, WAVES_PANE},
      {"5", toggle_pane, SOURCE_PANE},
      {"6", toggle_pane, FINDINGS_PANE}}},
    {NULL, "All panes as they were", {{"9", reset_panes}}},
    {"Files", "Open", {{"Ctrl+O", show_overlay, OPEN_OVERLAY}}},
    {NULL, "PNG of the window, the panel", {{"s", save_screenshot}, {"S", save_glass}}},
    {NULL, "GIF from A to B", {{"g", save_animation}}},
    {NULL, "Reload", {{"r", reload}}},
    {NULL, "This help", {{"?", show_overlay, HELP_OVERLAY}, {"F1", show_overlay, HELP_OVERLAY}}},
    {NULL, "Quit", {{"q", quit}}},
    {NULL, NULL}};

const char *key_for(command *run, int64_t argument) {
    for (const key_line *line = key_lines; line->help; line++)
        for (size_t i = 0; i < PSIM_COUNT(line->keys); i++)
            if (line->keys[i].run == run && line->keys[i].argument == argument)
                return line->keys[i].key;
    return NULL;
}

static bool press(app *a, const char *key) {
    for (const key_line *line = key_lines; line->help; line++) {
        for (size_t i = 0; i < PSIM_COUNT(line->keys) && line->keys[i].key; i++) {
            if (strcmp(line->keys[i].key, key) != 0)
                continue;
            const bool closes_help = a->overlay == HELP_OVERLAY && line->keys[i].run != quit;
            a->notice.text[0] = '\0';
            if (closes_help)
                a->overlay = NO_OVERLAY;
            else
                line->keys[i].run(a, line->keys[i].argument);
            return true;
        }
    }
    return false;
}

/* Up to the end of its first line, if that fits. */
static void add_to_question(app *a, const char *text) {
    const size_t length = strlen(a->question), added = strcspn(text, "\r\n");
    if (length + added < sizeof a->question)
        snprintf(a->question + length, sizeof a->question - length, "%.*s", (int)added, text);
}

static void paste(app *a) {
    char *text = SDL_GetClipboardText();
    if (text && a->overlay == OPEN_OVERLAY && text[0] == '/')
        a->question[0] = '\0';
    add_to_question(a, text ? text : "");
    SDL_free(text);
}

static void move_choice(app *a, int by) {
    a->choice = SDL_clamp(a->choice + by, -1, (int)a->choices.count - 1);
    a->first_row[LIST_OVERLAY] = FOLLOW_CURSOR;
}

static void edit_question(app *a, const SDL_Event *event) {
    size_t length = strlen(a->question);
    if (event->type == SDL_TEXTINPUT) {
        add_to_question(a, event->text.text);
        return;
    }
    const SDL_Keysym *key = &event->key.keysym;
    if (key->sym == SDLK_ESCAPE) {
        a->overlay = NO_OVERLAY;
    } else if (key->sym == SDLK_RETURN || key->sym == SDLK_KP_ENTER) {
        answer(a, key->mod & KMOD_SHIFT ? BACK : FORWARD);
    } else if (key->sym == SDLK_TAB && a->overlay == OPEN_OVERLAY) {
        app_complete_path(a);
    } else if ((key->sym == SDLK_DOWN || key->sym == SDLK_UP) && a->overlay == OPEN_OVERLAY) {
        move_choice(a, key->sym == SDLK_DOWN ? 1 : -1);
    } else if (key->sym == SDLK_v && (key->mod & KMOD_CTRL)) {
        paste(a);
    } else if (key->sym == SDLK_u && (key->mod & KMOD_CTRL)) {
        a->question[0] = '\0';
    } else if (key->sym == SDLK_BACKSPACE) {
        while (length > 1 && (a->question[length - 1] & 0xC0) == 0x80)
            length--;
        a->question[length ? length - 1 : 0] = '\0';
    }
}

/* Characters are taken as text, so that they are the same on every keyboard layout. */
bool keys_handle(app *a, const SDL_Event *event) {
    if (a->overlay != NO_OVERLAY && a->overlay != HELP_OVERLAY) {
        char before[QUESTION_SIZE];
        memcpy(before, a->question, sizeof before);
        edit_question(a, event);
        if (a->overlay == OPEN_OVERLAY && strcmp(before, a->question) != 0)
            app_list_files(a);
        return true;
    }
    if (event->type == SDL_TEXTINPUT)
        return press(a, event->text.text);
    const char *name = SDL_GetKeyName(event->key.keysym.sym);
    char chord[32];
    snprintf(chord, sizeof chord, "Ctrl+%s", name);
    if ((event->key.keysym.mod & KMOD_CTRL) && press(a, chord))
        return true;
    return strlen(name) > 1 && press(a, name);
}
