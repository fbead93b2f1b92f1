/* The way to `panelsim exec`, which also makes libc's clock and sleeps the board's. */
#include "sim/adapters/sdk/core/core.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { BAD_INPUT = 2 };

static int device = -1;
static uint64_t origin;

static uint64_t monotonic(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SDK_S + (uint64_t)now.tv_nsec;
}

/* On first use, since a C++ constructor may come before ours. */
static void attach(void) {
    if (device >= 0)
        return;
    device = open(PSIM_MCU_DEVICE, O_RDWR | O_CLOEXEC);
    if (device < 0) {
        fprintf(stderr,
                "%s needs a virtual board; run it as: panelsim exec --chip 'NAME PART' -- %s\n",
                program_invocation_short_name, program_invocation_name);
        _exit(BAD_INPUT);
    }
    origin = monotonic();
    psim_sdk_start_watching();
    /* A UART keeps nothing back, and --until kills the program. */
    setvbuf(stdout, NULL, _IOLBF, 0);
}

int psim_sdk_request(unsigned long request, void *argument) {
    attach();
    psim_sdk_enter();
    const int result = ioctl(device, request, argument);
    psim_sdk_leave();
    if (result < 0)
        psim_sdk_panic("panelsim has gone, or cannot make this transfer: %m");
    return result;
}

uintptr_t psim_sdk_stack(void) {
    attach();
    const int stack = ioctl(device, PSIM_MCU_GET_STACK);
    return stack > 0 ? (uintptr_t)stack : 0;
}

void psim_sdk_use_stack(uintptr_t stack) {
    ioctl(device, PSIM_MCU_USE_STACK, stack);
}

uint64_t psim_sdk_clock(void) {
    attach();
    psim_sdk_enter();
    const uint64_t now = monotonic() - origin;
    psim_sdk_leave();
    return now;
}

/* No more than a day: panelsim takes a sleep beyond its clock's end to wait for a signal. */
void psim_sdk_sleep(uint64_t duration) {
    attach();
    duration = sdk_least(duration, 86400 * SDK_S);
    struct timespec left = {(time_t)(duration / SDK_S), (long)(duration % SDK_S)};
    psim_sdk_enter();
    while (nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
    psim_sdk_leave();
}

void psim_sdk_notice(unsigned kind, const char *format, ...) {
    psim_mcu_notice notice = {.kind = kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice.text, sizeof notice.text, format, arguments);
    va_end(arguments);
    psim_sdk_request(PSIM_MCU_NOTICE, &notice);
}

void psim_sdk_panic(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    fflush(NULL);
    abort();
}
