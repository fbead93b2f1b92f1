/* The packets are those of GDB's manual, "GDB Remote Serial Protocol". An empty reply says that one
 * is not supported. */
#include "sim/sources/avr/gdb/requests.h"

#include "sim/board/board.h"
#include "sim/support/words.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    debug_target *target;
    const char *rest, *end; /* of the request */
    packet *reply;
} exchange;

static request_outcome verdict(exchange *x, bool done) {
    packet_add(x->reply, done ? "OK" : "E01");
    return THEN_REPLY;
}

static bool take_pair(exchange *x, uint32_t *first, uint32_t *second) {
    return packet_take_number(&x->rest, first) && packet_take(&x->rest, ",") &&
           packet_take_number(&x->rest, second);
}

static bool take_last_bytes(exchange *x, uint8_t *bytes, size_t count) {
    return packet_take_hex(&x->rest, bytes, count) && x->rest == x->end;
}

/* ---- Registers ---- */

static request_outcome read_registers(exchange *x) {
    uint8_t image[IMAGE_SIZE];
    target_get_registers(x->target, image);
    packet_add_hex(x->reply, image, sizeof image);
    return THEN_REPLY;
}

static request_outcome write_registers(exchange *x) {
    uint8_t image[IMAGE_SIZE];
    return verdict(x, take_last_bytes(x, image, sizeof image) &&
                          target_set_registers(x->target, image));
}

static bool take_register(exchange *x, size_t *offset, size_t *size) {
    enum { SP = 33, PC = 34 };
    uint32_t number;
    if (!packet_take_number(&x->rest, &number) || number > PC)
        return false;
    *offset = number == PC ? IMAGE_PC : number;
    *size = number == PC ? 4 : number == SP ? 2 : 1;
    return true;
}

static request_outcome read_register(exchange *x) {
    uint8_t image[IMAGE_SIZE];
    size_t offset, size;
    if (!take_register(x, &offset, &size))
        return verdict(x, false);
    target_get_registers(x->target, image);
    packet_add_hex(x->reply, image + offset, size);
    return THEN_REPLY;
}

static request_outcome write_register(exchange *x) {
    uint8_t image[IMAGE_SIZE];
    size_t offset, size;
    target_get_registers(x->target, image);
    return verdict(x, take_register(x, &offset, &size) && packet_take(&x->rest, "=") &&
                          take_last_bytes(x, image + offset, size) &&
                          target_set_registers(x->target, image));
}

/* ---- Memory ---- */

static request_outcome read_memory(exchange *x) {
    uint8_t bytes[PACKET_SIZE / 2];
    uint32_t address, count;
    if (!take_pair(x, &address, &count))
        return verdict(x, false);
    const size_t found =
        target_read(x->target, address, bytes, count < sizeof bytes ? count : sizeof bytes);
    packet_add_hex(x->reply, bytes, found);
    return found > 0 ? THEN_REPLY : verdict(x, false);
}

static request_outcome write_memory(exchange *x) {
    uint8_t bytes[PACKET_SIZE / 2];
    uint32_t address, count;
    return verdict(x, take_pair(x, &address, &count) && packet_take(&x->rest, ":") &&
                          count <= sizeof bytes && take_last_bytes(x, bytes, count) &&
                          target_write(x->target, address, bytes, count));
}

static request_outcome write_binary(exchange *x) {
    uint32_t address, count;
    return verdict(x, take_pair(x, &address, &count) && packet_take(&x->rest, ":") &&
                          count == (size_t)(x->end - x->rest) &&
                          target_write(x->target, address, (const uint8_t *)x->rest, count));
}

/* ---- Running ---- */

static request_outcome set_point(exchange *x, bool present) {
    uint32_t kind, address, size;
    if (!packet_take_number(&x->rest, &kind) || kind > POINT_ACCESS)
        return THEN_REPLY;
    return verdict(x, packet_take(&x->rest, ",") && take_pair(x, &address, &size) &&
                          target_set_point(x->target, (debug_point){kind, address, size}, present));
}

static request_outcome insert_point(exchange *x) {
    return set_point(x, true);
}

static request_outcome remove_point(exchange *x) {
    return set_point(x, false);
}

/* There is one thread, so the first action is the only one. A signal has nowhere to go. */
static request_outcome resume(exchange *x) {
    uint32_t from = 0, to = 0;
    const bool continues = packet_take(&x->rest, "c") || packet_take(&x->rest, "C");
    if (!continues && !packet_take(&x->rest, "s") && !packet_take(&x->rest, "S") &&
        !(packet_take(&x->rest, "r") && take_pair(x, &from, &to)))
        return verdict(x, false);
    target_resume(x->target, !continues, from, to);
    return THEN_RUN;
}

/* The packets from before vCont are its actions, alone. */
static request_outcome resume_plainly(exchange *x) {
    x->rest--;
    return resume(x);
}

/* ---- The session ---- */

static request_outcome monitor(exchange *x) {
    char command[64] = "", answer[256];
    const size_t length = (size_t)(x->end - x->rest) / 2;
    if (length >= sizeof command || !take_last_bytes(x, (uint8_t *)command, length))
        command[0] = '\0';
    const avr_cpu *cpu = x->target->cpu;
    if (psim_same_word(command, "reset") || psim_same_word(command, "reset halt")) {
        target_reset(x->target);
        snprintf(answer, sizeof answer,
                 "The MCU is reset. `maintenance flush register-cache` shows its registers.\n");
    } else if (psim_same_word(command, "time")) {
        snprintf(answer, sizeof answer, "%s, cycle %llu\n",
                 psim_show_time(psim_now(cpu->pins.board)).text,
                 (unsigned long long)cpu->avr->cycle);
    } else {
        snprintf(answer, sizeof answer,
                 "monitor reset   resets the MCU, and not the chips\n"
                 "monitor time    shows the simulated time\n");
    }
    packet_add_hex(x->reply, answer, strlen(answer));
    return THEN_REPLY;
}

static request_outcome list_features(exchange *x) {
    packet_add(x->reply, "PacketSize=%x;QStartNoAckMode+;vContSupported+", PACKET_SIZE);
    return THEN_REPLY;
}

static const struct {
    const char *start;
    request_outcome (*serve)(exchange *x);
    const char *reply; /* these two, where there is no function */
    request_outcome outcome;
} requests[] = {
    {"g", read_registers},
    {"G", write_registers},
    {"p", read_register},
    {"P", write_register},
    {"m", read_memory},
    {"M", write_memory},
    {"X", write_binary},
    {"Z", insert_point},
    {"z", remove_point},
    {"vCont;", resume},
    {"c", resume_plainly},
    {"C", resume_plainly},
    {"s", resume_plainly},
    {"S", resume_plainly},
    {"qRcmd,", monitor},
    {"qSupported", list_features},
    {"vCont?", NULL, "vCont;c;C;s;S;r"},
    {"?", NULL, "S05"},
    {"H", NULL, "OK"},
    {"T", NULL, "OK"},
    {"qAttached", NULL, "1"}, /* so that `quit` detaches */
    {"QStartNoAckMode", NULL, "OK", THEN_STOP_ACKS},
    {"D", NULL, "OK", THEN_DETACH},
    {"vKill", NULL, "OK", THEN_KILL},
    {"k", NULL, "X09", THEN_KILL},
};

request_outcome request_serve(debug_target *target, const packet *request, packet *reply) {
    exchange x = {target, request->text, request->text + request->size, reply};
    reply->text[reply->size = 0] = '\0';
    for (size_t i = 0; i < PSIM_COUNT(requests); i++) {
        if (!packet_take(&x.rest, requests[i].start))
            continue;
        if (requests[i].serve)
            return requests[i].serve(&x);
        packet_add(reply, "%s", requests[i].reply);
        return requests[i].outcome;
    }
    return THEN_REPLY;
}
