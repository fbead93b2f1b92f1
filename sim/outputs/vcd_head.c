/* A VCD's definitions and initial levels. */
#include "sim/outputs/escape.h"
#include "sim/outputs/vcd.h"

#include <inttypes.h>
#include <stdlib.h>

static psim_lines lines_in_use(const vcd *self) {
    psim_lines used = 0;
    for (int bus = 0; bus < PSIM_BUS_COUNT; bus++)
        if (self->moved & psim_bus_lines[bus])
            used |= psim_bus_lines[bus];
    for (int i = 0; i < psim_board_chip_count(self->trace.board); i++)
        used |= psim_bus_lines[psim_board_chip(self->trace.board, i)->port.bus];
    return used ? used : PSIM_I2C_LINES; /* readers refuse a file without wires */
}

static void write_statement(FILE *stream, const char *statement) {
    fputs("$comment panelsim chip ", stream);
    psim_write_escaped(stream, statement, PSIM_IN_VCD_COMMENT);
    fputs(" $end\n", stream);
}

static bool stands_too(const psim_board *board, const psim_diag *accepted) {
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        if (!diag.accepted && diag.severity != PSIM_NOTE && strcmp(diag.id, accepted->id) == 0 &&
            strcmp(diag.chip, accepted->chip) == 0)
            return true;
    return false;
}

/* The wires do not show all that a run is blamed for, nor what it was let off. */
static void write_verdict(FILE *stream, const vcd *self) {
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(self->trace.board, i, &diag); i++) {
        if (diag.severity == PSIM_NOTE)
            continue;
        if (diag.accepted && !stands_too(self->trace.board, &diag))
            fprintf(stream, "$comment panelsim accepted %s:%s $end\n", diag.chip, diag.id);
        if (diag.accepted)
            continue;
        fprintf(stream, "$comment panelsim raised %" PRIu64 " %s:%s ", diag.t, diag.chip, diag.id);
        psim_write_escaped(stream, diag.message, PSIM_IN_VCD_COMMENT);
        fputs(" $end\n", stream);
    }
}

static bool shows_pin(const vcd *self, const psim_chip *chip, unsigned pin) {
    const psim_pin_info *info = &chip->part->pins[pin];
    return !info->rare || self->pin_moved[chip->index][pin] || chip->pin[pin] != info->initial;
}

static void declare_probes(FILE *stream, const vcd *self) {
    for (size_t i = 0; i < self->sampler.names.count; i++) {
        if (!self->sampler.probes[i].found)
            continue;
        fprintf(stream, "$var real 64 v%zu ", i);
        psim_write_escaped(stream, self->sampler.names.items[i], PSIM_IN_VCD_NAME);
        fputs(" $end\n", stream);
    }
}

static void declare_pins(FILE *stream, const vcd *self, const psim_chip *chip) {
    for (unsigned pin = 0; chip->part->pins[pin].name; pin++) {
        if (!shows_pin(self, chip, pin))
            continue;
        fprintf(stream, "$var wire 1 p%d ", psim_chip_pin(chip->index, pin));
        psim_write_escaped(stream, chip->name, PSIM_IN_VCD_NAME);
        fprintf(stream, ".%s $end\n", chip->part->pins[pin].name);
    }
}

static void write_definitions(FILE *stream, const vcd *self, psim_lines used) {
    const psim_board *board = self->trace.board;
    fprintf(stream, "$version panelsim %s $end\n", psim_version());
    if (self->resolution)
        fprintf(stream, "$comment panelsim resolution %" PRIu64 " ps $end\n", self->resolution);
    for (int i = 0; i < psim_board_chip_count(board); i++)
        write_statement(stream, psim_board_statement(board, i));
    fprintf(stream, "$comment panelsim seed %" PRIu64 " $end\n", psim_board_seed(board));
    write_verdict(stream, self);
    fputs("$timescale 1 ns $end\n$scope module board $end\n", stream);
    for (int bit = 0; bit < PSIM_LINE_COUNT; bit++)
        if (used >> bit & 1)
            fprintf(stream, "$var wire 1 %c %s $end\n", 'A' + bit, psim_line_names[bit]);
    for (int i = 0; i < psim_board_chip_count(board); i++)
        declare_pins(stream, self, psim_board_chip(board, i));
    declare_probes(stream, self);
    fputs("$upscope $end\n$enddefinitions $end\n", stream);
}

static void write_initial_levels(FILE *stream, const vcd *self, psim_lines used) {
    char text[LONGEST_RECORD];
    fprintf(stream, "#%" PRIu64 "\n$dumpvars\n", self->first_ns);
    fwrite(text, 1, (size_t)(put_lines(text, used, self->initial) - text), stream);
    for (int i = 0; i < psim_board_chip_count(self->trace.board); i++) {
        const psim_chip *chip = psim_board_chip(self->trace.board, i);
        char *at = text;
        for (unsigned pin = 0; chip->part->pins[pin].name; pin++)
            if (shows_pin(self, chip, pin))
                at = put_pin(at, psim_chip_pin(i, pin), self->initial_pins[i][pin]);
        fwrite(text, 1, (size_t)(at - text), stream);
    }
    fputs("$end\n", stream);
}

char *psim_vcd_head(const vcd *self, size_t *size) {
    char *text = NULL;
    FILE *stream = open_memstream(&text, size);
    if (!stream)
        return NULL;
    const psim_lines used = lines_in_use(self);
    write_definitions(stream, self, used);
    write_initial_levels(stream, self, used);
    const bool failed = ferror(stream);
    if (fclose(stream) == 0 && !failed)
        return text;
    free(text);
    return NULL;
}
