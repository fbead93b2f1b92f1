/* Tells the server of hardware that the program asks for and that is not simulated. */
#include "sim/sources/linux/preload/preload.h"

#include <string.h>

static const char *const hardware[] = {
    "/dev/i2c",     "/dev/spi",      "/dev/gpio",       "/dev/mem",       "/dev/serial",
    "/dev/ttyS",    "/dev/ttyA",     "/dev/ttyUSB",     "/dev/fb",        "/dev/hidraw",
    "/dev/parport", "/dev/bus/usb/", "/sys/class/gpio", "/sys/class/pwm", NULL};

/* Ordinary programs look for these, and do without. */
static const char *const plumbing[] = {"/dev/shm/", "/dev/pts/", "/dev/fd/", "/dev/std", NULL};

static bool starts_with_any(const char *path, const char *const *starts) {
    for (; *starts; starts++)
        if (strncmp(path, *starts, strlen(*starts)) == 0)
            return true;
    return false;
}

bool other_is_hardware(const char *path) {
    return starts_with_any(path, hardware);
}

static bool is_worth_telling(const char *path, bool failed) {
    return other_is_hardware(path) ||
           (failed && strncmp(path, "/dev/", strlen("/dev/")) == 0 &&
            !starts_with_any(path, plumbing) && strcmp(path, "/dev/tty") != 0);
}

void other_name_used(const char *path, bool failed) {
    const int error = errno;
    if (!this_run()->active || is_null(path) || (failed && error == EFAULT) ||
        !is_worth_telling(path, failed))
        return;
    const link_call call = {.operation = LINK_OTHER_DEVICE,
                            .command = failed ? (uint32_t)error : 0,
                            .address = (uintptr_t)path};
    link_request(call, strlen(path));
    errno = error;
}
