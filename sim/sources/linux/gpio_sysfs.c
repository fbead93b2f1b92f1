/* /sys/class/gpio, after the kernel's Documentation/userspace-api/gpio/sysfs.rst. Its folders and
 * names are real ones in the run's folder; the library brings us the files that do something. */
#include "sim/sources/linux/gpio_abi.h"

#include "sim/support/words.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const attributes[] = {LINK_SYSFS_NAMES, NULL};
enum { EXPORT, UNEXPORT, DIRECTION, VALUE, ACTIVE_LOW, EDGE };

typedef struct {
    char text[64];
} sysfs_name;

static sysfs_name name_in(const char *kind, unsigned number, const char *file) {
    sysfs_name name;
    snprintf(name.text, sizeof name.text, LINK_GPIO_CLASS "/%s%u/%s", kind, number, file);
    return name;
}

static bool put_chip_file(const kernel *os, const char *file, const char *word, unsigned number) {
    char text[GPIO_MAX_NAME_SIZE + 1];
    if (word)
        snprintf(text, sizeof text, "%s\n", word);
    else
        snprintf(text, sizeof text, "%u\n", number);
    return folder_put(os->folder, name_in("gpiochip", os->host->sysfs_base, file).text, text,
                      strlen(text));
}

bool sysfs_init(const kernel *os) {
    const host_profile *host = os->host;
    return !host->sysfs_base || (folder_put(os->folder, LINK_GPIO_CLASS "/export", "", 0) &&
                                 folder_put(os->folder, LINK_GPIO_CLASS "/unexport", "", 0) &&
                                 put_chip_file(os, "base", NULL, host->sysfs_base) &&
                                 put_chip_file(os, "ngpio", NULL, host->line_count) &&
                                 put_chip_file(os, "label", host->gpio_label, 0));
}

/* ---- Exporting ---- */

static long export_line(kernel *os, unsigned offset) {
    gpio_line *line = &os->gpio.lines[offset];
    if (gpio_in_use(line))
        return -EBUSY;
    for (int i = DIRECTION; attributes[i]; i++)
        if (!folder_put(os->folder,
                        name_in("gpio", os->host->sysfs_base + offset, attributes[i]).text, "", 0))
            return -errno;
    line->exported = true;
    snprintf(line->consumer, sizeof line->consumer, "sysfs");
    gpio_announce(os, &(gpio_request){1, 0, {(uint8_t)offset}}, GPIO_V2_LINE_CHANGED_REQUESTED);
    return 0;
}

static long unexport_line(kernel *os, unsigned offset) {
    gpio_line *line = &os->gpio.lines[offset];
    if (!line->exported)
        return -EINVAL;
    folder_drop(os->folder, name_in("gpio", os->host->sysfs_base + offset, "").text);
    line->exported = false;
    line->flags = 0;
    memset(line->consumer, 0, sizeof line->consumer);
    gpio_announce(os, &(gpio_request){1, 0, {(uint8_t)offset}}, GPIO_V2_LINE_CHANGED_RELEASED);
    return 0;
}

static bool parse_number(const char *text, long *number) {
    char *end;
    *number = strtol(text, &end, 0);
    return end != text && !*end;
}

static long write_number(kernel *os, int attribute, const char *text) {
    const long base = os->host->sysfs_base;
    const long count = os->host->line_count;
    long number;
    if (!parse_number(text, &number))
        return -EINVAL;
    if (number >= 0 && number < count && attribute == EXPORT)
        account_raise(os->account, LINUX_SYSFS_NUMBER,
                      "the program exports %ld, but this kernel's numbers start at %ld: GPIO%ld is "
                      "%ld",
                      number, base, number, base + number);
    if (number < base || number >= base + count)
        return -EINVAL;
    const unsigned offset = (unsigned)(number - base);
    return attribute == EXPORT ? export_line(os, offset) : unexport_line(os, offset);
}

/* ---- A line's files ---- */

/* "high" and "low" are levels on the wire, whatever active_low says. */
static long write_direction(kernel *os, const gpio_request *one, const char *text) {
    gpio_line *line = &os->gpio.lines[one->offsets[0]];
    const bool input = strcmp(text, "in") == 0;
    const bool high = strcmp(text, "high") == 0;
    if (!input && !high && strcmp(text, "out") != 0 && strcmp(text, "low") != 0)
        return -EINVAL;
    line->flags = (line->flags & ~DIRECTIONS) | (input ? FLAG(INPUT) : FLAG(OUTPUT));
    gpio_configure(os, one, 1, high != !!(line->flags & FLAG(ACTIVE_LOW)));
    return 0;
}

static long write_edge(const kernel *os, const char *text) {
    if (strcmp(text, "none") == 0)
        return 0;
    if (strcmp(text, "rising") != 0 && strcmp(text, "falling") != 0 && strcmp(text, "both") != 0)
        return -EINVAL;
    account_other_device(os->account, "/sys/class/gpio/gpioN/edge", 0);
    return -EIO; /* as for a line that has no interrupt */
}

static long write_text(kernel *os, const sysfs_file *file, const char *text) {
    gpio_line *line = &os->gpio.lines[file->line];
    const gpio_request one = {1, 0, {file->line}};
    long number;
    switch (file->attribute) {
    case EXPORT:
    case UNEXPORT:
        return write_number(os, file->attribute, text);
    case DIRECTION:
        return write_direction(os, &one, text);
    case EDGE:
        return write_edge(os, text);
    case VALUE:
        if (!line->output)
            return -EPERM;
        if (!parse_number(text, &number))
            return -EINVAL;
        gpio_set(os, &one, 1, number != 0);
        return 0;
    default:
        if (!parse_number(text, &number))
            return -EINVAL;
        line->flags = (line->flags & ~(uint64_t)FLAG(ACTIVE_LOW)) | (number ? FLAG(ACTIVE_LOW) : 0);
        return 0;
    }
}

static long write_file(kernel *os, const sysfs_file *file, caller *from) {
    char text[128] = "";
    if (from->call.size == 0)
        return 0;
    if (!caller_read(from, from->call.address, text, psim_min(from->call.size, sizeof text - 1)))
        return -EFAULT;
    const size_t length = strlen(text);
    if (length && text[length - 1] == '\n')
        text[length - 1] = '\0';
    const long error = write_text(os, file, text);
    return error ? error : (long)from->call.size;
}

static const char *contents(kernel *os, const sysfs_file *file) {
    const gpio_line *line = &os->gpio.lines[file->line];
    switch (file->attribute) {
    case DIRECTION:
        return line->output ? "out\n" : "in\n";
    case VALUE:
        return gpio_get(os, &(gpio_request){1, 0, {file->line}}, 1) ? "1\n" : "0\n";
    case ACTIVE_LOW:
        return line->flags & FLAG(ACTIVE_LOW) ? "1\n" : "0\n";
    default:
        return "none\n";
    }
}

static long read_file(kernel *os, const sysfs_file *file, caller *from) {
    const char *text = contents(os, file);
    text += psim_min(file->position, strlen(text));
    const size_t size = psim_min(from->call.size, strlen(text));
    caller_write(from, from->call.address, text, size);
    return (long)size;
}

long sysfs_call(kernel *os, sysfs_file *file, caller *from) {
    if (from->call.operation == LINK_SEEK) {
        const uint64_t to = from->call.size + (from->call.command == SEEK_CUR ? file->position : 0);
        if (to > INT32_MAX)
            return -EINVAL;
        file->position = to;
        return (long)to;
    }
    if (from->call.operation == LINK_IOCTL)
        return -ENOTTY;
    if (file->attribute >= DIRECTION && !os->gpio.lines[file->line].exported)
        return -ENODEV;
    const long done =
        from->call.operation == LINK_READ ? read_file(os, file, from) : write_file(os, file, from);
    file->position += done > 0 ? (uint64_t)done : 0;
    return done;
}

/* The call's data is "export" or the like, or "gpio536/value". */
long sysfs_open(kernel *os, caller *from) {
    char path[32] = "";
    memcpy(path, from->copy, psim_min(from->copy_size, sizeof path - 1));
    const char *slash = strchr(path, '/');
    const int attribute = psim_find_word(PSIM_NAMES(attributes), slash ? slash + 1 : path);
    const unsigned long offset =
        slash ? strtoul(path + strlen("gpio"), NULL, 10) - os->host->sysfs_base : 0;
    const int access = (int)(from->call.size & O_ACCMODE);
    if (attribute < 0 || offset >= os->host->line_count)
        return -ENOENT;
    if (attribute < DIRECTION && access != O_WRONLY)
        return -EACCES;
    open_file *file = kernel_open(os, from, LINK_SYSFS, access);
    if (!file)
        return -errno;
    file->sysfs = (sysfs_file){.attribute = (uint8_t)attribute, .line = (uint8_t)offset};
    return 0;
}
