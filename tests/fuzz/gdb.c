/* The packets of a debugger, served by an MCU that was just reset. A line of the input is one
 * packet's body; the raw input goes through the framing too. */
#include "fuzz.h"
#include "sim/sources/avr/gdb/requests.h"

#include <stdlib.h>
#include <string.h>

static const uint8_t program[] = {0x00, 0x00, 0x01, 0x96, 0xFE, 0xCF}; /* NOP, ADIW, RJMP */
enum { FLASH_SIZE = 32768 };

typedef struct {
    psim_board *board;
    avr_t *avr;
    firmware_file file;
    wiring wires;
    code_trail trail;
    avr_cpu cpu;
    debug_target target;
    uint8_t flash[FLASH_SIZE]; /* as it is at first */
} rig;

static void assemble(rig *r) {
    psim_problem problem;
    const mcu_type *type = mcu_find("atmega328p", &problem);
    cpu_silence_simavr();
    r->board = psim_board_new(1);
    r->avr = mcu_new(type, 16000000);
    memcpy(r->avr->flash, program, sizeof program);
    fuzz_require(psim_add_chip(r->board, "lcd ste2002 bus=serial") == PSIM_OK &&
                     firmware_from_flash(&r->file, "", program, sizeof program) &&
                     wiring_make(&r->wires, (psim_texts){0}, type, r->avr, r->board, &problem) &&
                     trail_init(&r->trail, &r->file, sizeof program, r->board) &&
                     cpu_init(&r->cpu, r->avr, sizeof program, type, &r->wires, &r->trail,
                              (cpu_options){0}) &&
                     target_init(&r->target, &r->cpu),
                 "the MCU can be made");
    memcpy(r->flash, r->avr->flash, FLASH_SIZE);
}

/* A new MCU for each input would take most of the time: the sanitizer has to mark its 16 MB of
 * program space, and to search for what libsimavr never frees. */
static void restore(rig *r) {
    if (r->target.loaded.path || memcmp(r->flash, r->avr->flash, FLASH_SIZE) != 0) {
        memcpy(r->avr->flash, r->flash, FLASH_SIZE);
        fuzz_require(cpu_change_program(&r->cpu, &r->file, sizeof program), "the program is back");
    }
    target_free(&r->target);
    fuzz_require(target_init(&r->target, &r->cpu), "there is a new target");
    memset(r->avr->data, 0, r->avr->ramend + 1u);
    cpu_reset(&r->cpu);
}

static void serve(rig *r, const packet *request) {
    packet reply;
    if (request_serve(&r->target, request, &reply) == THEN_RUN)
        target_run(&r->target, psim_now(r->board) + PSIM_US(20));
    fuzz_require(reply.size <= PACKET_SIZE && strcspn(reply.text, "$#}*") == reply.size,
                 "a reply needs no escapes");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static rig only;
    rig *r = &only;
    if (r->avr)
        restore(r);
    else
        assemble(r);
    packet_reader reader = {0};
    packet line = {0};
    for (size_t i = 0; i < size; i++) {
        if (packet_read(&reader, data[i]) == PACKET_WHOLE)
            serve(r, &reader.body);
        if (data[i] == '\n') {
            line.text[line.size] = '\0';
            serve(r, &line);
            line.size = 0;
        } else if (line.size < PACKET_SIZE) {
            line.text[line.size++] = (char)data[i];
        }
    }
    return 0;
}

/* libsimavr has no way to free its signals. */
const char *__lsan_default_suppressions(void) { // NOLINT
    return "leak:libsimavr";
}
