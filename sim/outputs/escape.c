#include "sim/outputs/escape.h"

#include "sim/support/utf8.h"

#include <stdbool.h>

static bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0);
}

static const char *xml_entity(uint32_t code, bool in_attribute) {
    switch (code) {
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '&':
        return "&amp;";
    case '"':
        return "&quot;";
    case '\r':
        return "&#13;";
    case '\n': /* in an attribute, a parser would turn it into a space */
        return in_attribute ? "&#10;" : "\n";
    case '\t':
        return in_attribute ? "&#9;" : "\t";
    default:
        return NULL;
    }
}

/* Writes the syntax's own escape for `code`, if it has one. */
static bool write_escape(FILE *stream, uint32_t code, psim_syntax syntax) {
    if (syntax == PSIM_IN_JSON_STRING) {
        const bool quoted = code == '"' || code == '\\';
        /* Some readers of JSON lines also split at U+2028 and U+2029. */
        const bool numbered = is_control(code) || code == 0x2028 || code == 0x2029;
        if (quoted)
            fprintf(stream, "\\%c", (int)code);
        else if (numbered)
            fprintf(stream, "\\u%04x", (unsigned)code);
        return quoted || numbered;
    }
    if (syntax != PSIM_IN_XML_ATTRIBUTE && syntax != PSIM_IN_XML_TEXT)
        return false;
    const char *entity = xml_entity(code, syntax == PSIM_IN_XML_ATTRIBUTE);
    if (entity)
        fputs(entity, stream);
    return entity != NULL;
}

static bool may_stand(uint32_t code, psim_syntax syntax) {
    if (is_control(code) || code == 0xFFFE || code == 0xFFFF)
        return false;
    if (syntax == PSIM_IN_VCD_NAME)
        return code > ' ' && code < 0x80 && code != '$';
    return syntax != PSIM_IN_VCD_COMMENT || code != '$';
}

/* The characters that stand for themselves in every syntax. */
static size_t count_plain(const char *text) {
    size_t count = 0;
    for (char c = *text; c > '&' && c <= '~' && c != '<' && c != '>' && c != '\\';)
        c = text[++count];
    return count;
}

void psim_write_escaped(FILE *stream, const char *text, psim_syntax syntax) {
    while (*text) {
        const size_t plain = count_plain(text);
        fwrite(text, 1, plain, stream);
        text += plain;
        if (!*text)
            return;
        uint32_t code = 0;
        const size_t size = psim_utf8_decode(text, &code);
        if (size && write_escape(stream, code, syntax)) {
            text += size;
        } else if (size && may_stand(code, syntax)) {
            fwrite(text, 1, size, stream);
            text += size;
        } else {
            fprintf(stream, syntax == PSIM_IN_JSON_STRING ? "\\\\x%02X" : "\\x%02X",
                    (unsigned char)*text++);
        }
    }
}
