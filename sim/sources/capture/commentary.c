#include "sim/sources/capture/commentary.h"

#include <stdarg.h>

void psim_say(const psim_replay_options *options, const char *format, ...) {
    if (!options->say)
        return;
    psim_problem line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line.text, sizeof line.text, format, arguments);
    va_end(arguments);
    options->say(options->context, line.text);
}

static void say_basis(const psim_replay_options *options, const psim_mapping *mapping,
                      psim_basis basis, const char *how) {
    psim_problem list = {""};
    for (psim_pin pin = 0; pin < PSIM_ROLE_COUNT; pin++) {
        const psim_role *role = &mapping->roles[pin];
        if (role->basis == basis && role->slots)
            psim_append(&list, "%s%s=%s%s", list.text[0] ? ", " : "",
                        psim_pin_name(mapping->board, pin), role->inverted ? "!" : "",
                        psim_slot_label(mapping, psim_first_slot(role->slots)).text);
    }
    if (list.text[0])
        psim_say(options, "channels %s: %s", how, list.text);
}

static void tell_choices(const psim_replay_options *options, const psim_mapping *mapping) {
    for (psim_pin pin = 0; pin < PSIM_ROLE_COUNT && options->chose; pin++) {
        const psim_role *role = &mapping->roles[pin];
        if (!role->slots)
            continue;
        psim_problem text;
        psim_fail(&text, "%s%s", role->inverted ? "!" : "",
                  psim_slot_label(mapping, psim_first_slot(role->slots)).text);
        options->chose(options->context, pin, text.text, role->basis != PSIM_BY_NAME);
    }
}

void psim_say_channels(const psim_replay_options *options, const psim_mapping *mapping,
                       psim_glimpse glimpse) {
    tell_choices(options, mapping);
    say_basis(options, mapping, PSIM_BY_MAP, "from --map");
    say_basis(options, mapping, PSIM_BY_NAME, "by name");
    say_basis(options, mapping, PSIM_BY_BEHAVIOUR, "by behaviour");

    psim_problem list = {""};
    uint64_t unused = psim_moving_slots(glimpse) & ~psim_mapped_slots(mapping);
    for (; unused; unused &= unused - 1)
        psim_append(&list, "%s%s", list.text[0] ? ", " : "",
                    psim_slot_label(mapping, psim_first_slot(unused)).text);
    if (list.text[0])
        psim_say(options, "channels that move but are not used: %s", list.text);
}

void psim_say_unknowns(const psim_replay_options *options, const psim_mapping *mapping,
                       psim_glimpse glimpse, const psim_recording *recording, unsigned dropped) {
    const psim_lines present = recording->present;
    if (present & PSIM_SCL && psim_starts_inside_i2c(glimpse, psim_line_slot(mapping, PSIM_SCL),
                                                     psim_line_slot(mapping, PSIM_SDA)))
        psim_say(options, "the capture starts in mid-transfer: what comes before the first START "
                          "is unknown, and skipped");
    if (dropped > 0)
        psim_say(options,
                 "the capture starts in mid-transfer, with %u of a byte's 8 bits: that byte is "
                 "unknown, and skipped",
                 dropped);
    else if (present & PSIM_SCE & ~recording->initial)
        psim_say(options, "the capture starts with SCE low, perhaps in mid-transfer: the first "
                          "clock is taken to begin a byte");
    if (present & PSIM_SCLK && !(present & PSIM_SCE))
        psim_say(options, "SCE was not recorded, so it is taken to be low");
}

void psim_tally_event(void *context, const psim_event *event) {
    psim_tally *tally = context;
    switch (event->type) {
    case PSIM_EVENT_I2C_BYTE:
        ++*(event->address ? &tally->addresses : &tally->data);
        tally->nacks += !event->ack;
        break;
    case PSIM_EVENT_SERIAL_BYTE:
        tally->bytes[PSIM_BUS_SERIAL][event->dc]++;
        break;
    case PSIM_EVENT_PARALLEL_BYTE:
        tally->bytes[PSIM_BUS_PARALLEL][event->dc]++;
        break;
    case PSIM_EVENT_BURST:
        *(event->burst->bus == PSIM_BUS_I2C ? &tally->data : &tally->bytes[event->burst->bus][1]) +=
            event->burst->count;
        break;
    default:
        tally->inside_i2c = event->type == PSIM_EVENT_I2C_START;
        tally->starts += tally->inside_i2c;
    }
}

static const char *plural(unsigned long long count) {
    return count == 1 ? "" : "s";
}

void psim_say_tally(const psim_replay_options *options, const psim_mapping *mapping,
                    const psim_tally *tally, psim_lines lines, psim_time span) {
    if (tally->inside_i2c || psim_mapped_lines(mapping) & PSIM_SCE & ~lines)
        psim_say(options, "the capture ends in mid-transfer: the rest is unknown");
    psim_problem list = {""};
    if (tally->starts > 0)
        psim_append(
            &list, "; I2C: %llu START%s, %llu address byte%s, %llu data byte%s, %llu NACK%s",
            tally->starts, plural(tally->starts), tally->addresses, plural(tally->addresses),
            tally->data, plural(tally->data), tally->nacks, plural(tally->nacks));
    for (psim_bus_kind bus = PSIM_BUS_SERIAL; bus < PSIM_BUS_COUNT; bus++) {
        const unsigned long long all = psim_tally_bytes(tally, bus);
        if (all > 0)
            psim_append(&list, "; %s: %llu byte%s, %llu of them data", psim_bus_names[bus], all,
                        plural(all), tally->bytes[bus][1]);
    }
    psim_say(options, "decoded %s%s", psim_show_time(span).text, list.text);
}
