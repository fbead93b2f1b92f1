/* Which calls a thread may queue, and their running. */
#include "sim/sources/linux/kernel.h"

#include <string.h>

static lane_permit request_permit(const kernel *os, const gpio_request *request, uint32_t command) {
    lane_permit permit = {.command = command};
    for (unsigned i = 0; i < request->count; i++) {
        permit.lines |= UINT64_C(1) << i;
        permit.writable |= (uint64_t)os->gpio.lines[request->offsets[i]].output << i;
    }
    return permit;
}

static lane_permit register_permit(const kernel *os) {
    const uint64_t lines = UINT64_MAX >> (GPIO_LINE_COUNT - os->host->line_count);
    lane_permit permit = {.command = LINK_REGISTER_IOCTL, .lines = lines, .writable = lines};
    for (const open_file *file = os->files; file; file = file->next)
        if (file->kind == LINK_GPIO_HANDLE || file->kind == LINK_GPIO_LINES)
            for (unsigned i = 0; i < file->request.count; i++)
                permit.writable &= ~line_bit(file->request.offsets[i]);
    return permit;
}

static lane_permit permit_for(const kernel *os, const open_file *file) {
    switch (file->kind) {
    case LINK_GPIO_HANDLE:
        return request_permit(os, &file->request, GPIOHANDLE_SET_LINE_VALUES_IOCTL);
    case LINK_GPIO_LINES:
        return request_permit(os, &file->request, GPIO_V2_LINE_SET_VALUES_IOCTL);
    case LINK_GPIO_CHIP:
        return os->host->name ? register_permit(os) : (lane_permit){0};
    case LINK_MCU:
        return (lane_permit){.command = PSIM_MCU_SET_PINS};
    default:
        return (lane_permit){0};
    }
}

void queued_allow(kernel *os, queue *own, const link_call *latest) {
    if (!own->shared || gpio_sends_events(os))
        return;
    for (const open_file *file = os->files; file; file = file->next) {
        lane_permit permit = permit_for(os, file);
        permit.file = file->id;
        permit.call_time = kernel_call_time(os, file);
        own->shared->permits[file->id % LANE_PERMITS] = permit;
    }
    os->queuer.socket = os->queuer.new_fd = -1;
    os->queuer.call = (link_call){.operation = LINK_IOCTL, .address = 1, .thread = latest->thread};
    memcpy(os->queuer.call.program, latest->program, sizeof latest->program);
    os->queue = own;
    queue_open(own);
}

static void run(kernel *os, queue *own, uint32_t count) {
    if (count == 0)
        return;
    for (; count > 0; count--)
        if (queue_pop(own, &os->queuer))
            kernel_run_queued(os, &os->queuer);
    queue_give_back(own);
    kernel_publish(os, kernel_now(os));
}

void queued_run(kernel *os) {
    if (os->queue)
        run(os, os->queue, queue_count(os->queue));
}

void queued_end(kernel *os) {
    queue *own = os->queue;
    os->queue = NULL;
    if (own)
        run(os, own, queue_shut(own));
}
