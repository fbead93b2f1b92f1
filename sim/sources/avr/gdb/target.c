#include "sim/sources/avr/gdb/target.h"

#include "bus/units.h"

#include <sim_core.h>
#include <stdlib.h>
#include <string.h>

enum { SIGNATURE_END = 0x850000 };

bool target_init(debug_target *target, avr_cpu *cpu) {
    *target = (debug_target){.cpu = cpu, .breaks = calloc(cpu->avr->flashend / 2 + 1, 1)};
    return target->breaks != NULL;
}

void target_free(debug_target *target) {
    free(target->breaks);
    free(target->points.items);
    if (target->loaded.path)
        firmware_close(&target->loaded);
}

void target_reset(debug_target *target) {
    cpu_raise_failure(target->cpu);
    cpu_reset(target->cpu);
    target->leaving = target->calling = false;
}

/* ---- Registers ---- */

static uint8_t status_register(const avr_t *avr) {
    unsigned value = 0;
    for (unsigned bit = 0; bit < 8; bit++)
        value |= (unsigned)avr->sreg[bit] << bit;
    return (uint8_t)value;
}

static void set_status_register(avr_t *avr, uint8_t value) {
    for (uint8_t bit = 0; bit < 8; bit++)
        avr_sreg_set(avr, bit, value >> bit & 1);
}

void target_get_registers(const debug_target *target, uint8_t image[IMAGE_SIZE]) {
    const avr_t *avr = target->cpu->avr;
    memcpy(image, avr->data, IMAGE_SREG);
    image[IMAGE_SREG] = status_register(avr);
    memcpy(image + IMAGE_SP, avr->data + R_SPL, 2);
    for (unsigned i = 0; i < 4; i++)
        image[IMAGE_PC + i] = (uint8_t)(avr->pc >> 8 * i);
}

bool target_set_registers(debug_target *target, const uint8_t image[IMAGE_SIZE]) {
    avr_t *avr = target->cpu->avr;
    uint32_t pc = 0;
    for (unsigned i = 0; i < 4; i++)
        pc |= (uint32_t)image[IMAGE_PC + i] << 8 * i;
    if (pc != avr->pc && (pc > avr->flashend || pc % 2))
        return false;
    memcpy(avr->data, image, IMAGE_SREG);
    set_status_register(avr, image[IMAGE_SREG]);
    target->calling |= memcmp(avr->data + R_SPL, image + IMAGE_SP, 2) != 0;
    memcpy(avr->data + R_SPL, image + IMAGE_SP, 2);
    if (pc != avr->pc) {
        cpu_jump(target->cpu, pc);
        target->leaving = false;
    }
    return true;
}

/* ---- Memories ---- */

/* The bytes from `address` to the end of its memory; NULL if there are none. */
static uint8_t *locate(const debug_target *target, uint32_t address, size_t *room) {
    const avr_t *avr = target->cpu->avr;
    const avr_eeprom_t *eeprom = target->cpu->around.eeprom.registers;
    const struct {
        uint32_t start, size;
        uint8_t *bytes;
    } memories[] = {{0, avr->flashend + 1, avr->flash},
                    {RAM_BASE, avr->ramend + 1u, avr->data},
                    {EEPROM_BASE, eeprom->size, eeprom->eeprom}};
    for (size_t i = 0; i < PSIM_COUNT(memories); i++) {
        const uint32_t offset = address - memories[i].start;
        *room = memories[i].size - offset;
        if (offset < memories[i].size)
            return memories[i].bytes + offset;
    }
    return NULL;
}

static bool is_io_register(const debug_target *target, uint32_t address) {
    return address >= RAM_BASE + 32 && address - RAM_BASE <= target->cpu->avr->ioend &&
           AVR_DATA_TO_IO(address - RAM_BASE) < MAX_IOs;
}

size_t target_read(const debug_target *target, uint32_t address, uint8_t *bytes, size_t count) {
    size_t room;
    const uint8_t *memory = locate(target, address, &room);
    if (!memory)
        return 0;
    count = count < room ? count : room;
    for (uint32_t i = 0; i < count; i++) {
        const avr_io_addr_t io = (avr_io_addr_t)(address + i);
        bytes[i] = !is_io_register(target, address + i) ? memory[i]
                   : io == R_SREG                       ? status_register(target->cpu->avr)
                                  : registers_peek(&target->cpu->around.io, io);
    }
    return count;
}

/* A programmer holds the MCU in reset, and `load` begins with the vectors. */
static void note_programming(debug_target *target, uint32_t address, uint32_t count) {
    cpu_note_flash(target->cpu, address, count);
    if (address == 0) {
        target->reloaded = true;
        target_reset(target);
    }
}

bool target_write(debug_target *target, uint32_t address, const uint8_t *bytes, size_t count) {
    size_t room;
    uint8_t *memory = locate(target, address, &room);
    /* `load` sends the fuses, lock bits and signature too, which are not simulated. */
    if (count == 0 || (address >= FUSE_BASE && address < SIGNATURE_END))
        return true;
    if (!memory || count > room)
        return false;
    /* Downwards, since a 16-bit register takes its high byte first. */
    for (uint32_t i = (uint32_t)count; i-- > 0;) {
        if (!is_io_register(target, address + i))
            memory[i] = bytes[i];
        else if (address + i == RAM_BASE + R_SREG)
            set_status_register(target->cpu->avr, bytes[i]);
        else
            cpu_poke(target->cpu, (avr_io_addr_t)(address + i), bytes[i]);
    }
    if (address < RAM_BASE)
        note_programming(target, address, (uint32_t)count);
    return true;
}

/* ---- A program that the debugger has loaded ---- */

static bool is_in_flash(const avr_cpu *cpu, const firmware_file *file, uint32_t *end) {
    psim_problem ignored;
    avr_t *spare = mcu_new(cpu->pins.type, cpu->pins.clock.hertz);
    const bool same = spare && firmware_load(file, cpu->pins.type, spare, end, &ignored) &&
                      memcmp(spare->flash, cpu->avr->flash, *end) == 0;
    mcu_free(spare);
    return same;
}

/* Most often the file was built again. Any other program goes without names, as a HEX file does. */
void target_adopt_program(debug_target *target) {
    avr_cpu *cpu = target->cpu;
    if (!target->reloaded)
        return;
    target->reloaded = false;
    const char *path = cpu->trail->file->path;
    psim_problem ignored;
    firmware_file file;
    uint32_t end = 0;
    if (!firmware_open(&file, path, &ignored) || !is_in_flash(cpu, &file, &end)) {
        firmware_close(&file);
        end = cpu->end;
        if (!firmware_from_flash(&file, path, cpu->avr->flash, end))
            return;
    }
    firmware_file earlier = target->loaded;
    target->loaded = file;
    if (!cpu_change_program(cpu, &target->loaded, end)) {
        target->loaded = earlier;
        earlier = file;
    }
    if (earlier.path)
        firmware_close(&earlier);
}
