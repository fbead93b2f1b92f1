#include "sim/outputs/operands.h"

#include "sim/outputs/format.h"

/* Moves past the mark at `*text` and the number after it. */
static unsigned read_number(const char **text) {
    unsigned value = 0;
    for (++*text; **text >= '0' && **text <= '9'; ++*text)
        value = 10 * value + (unsigned)(**text - '0');
    return value;
}

/* Reads "[5:0]+1" or "[2]", and moves past it. */
static unsigned read_field(const char **text, uint8_t byte) {
    const unsigned high = read_number(text);
    const unsigned low = **text == ':' ? read_number(text) : high;
    *text += **text == ']';
    const unsigned bias = **text == '+' ? read_number(text) : 0;
    return ((byte & ((2U << high) - 1)) >> low) + bias;
}

psim_operands psim_show_operands(const char *fields, uint8_t byte) {
    psim_operands shown = {""};
    char *at = shown.text;
    const char *const end = shown.text + sizeof shown.text - 1;
    while (fields && fields[strcspn(fields, "[;")] == '[') {
        at = psim_put_text_before(at, end, at > shown.text ? ", " : "");
        for (fields += *fields == ','; *fields != '['; fields++)
            if (at < end)
                *at++ = *fields;
        char value[sizeof " = " + PSIM_MAX_DIGITS] = " = ";
        psim_put_number(value + strlen(value), read_field(&fields, byte));
        at = psim_put_text_before(at, end, value);
    }
    return shown;
}
