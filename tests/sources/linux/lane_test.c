/* Writes that are queued, and sleeps that are skipped, look to the program like any others. */
#include "sim/sources/linux/lane.h"
#include "tests/sources/linux/under_exec.h"

#include <linux/spi/spidev.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>

#define FLAG(name) GPIO_V2_LINE_FLAG_##name
#define CALL (5 * US)
#define GLANCE US

enum { FREE = 5, OTHER_FREE = 6, SDC = 24, WARM_UP = 8, PAGE = 65536 };

static int set(int fd, uint64_t mask, uint64_t bits) {
    return ioctl(fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){bits, mask});
}

static uint64_t get(int fd) {
    struct gpio_v2_line_values values = {.mask = 1};
    return ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == 0 ? values.bits : UINT64_MAX;
}

/* Check's own assertions make system calls, so loops gather their results. */
static void toggle(int fd, int count) {
    int failed = 0;
    for (int i = 0; i < count; i++)
        failed |= set(fd, 1, (uint64_t)i & 1);
    ck_assert_int_eq(failed, 0);
}

/* An output, and OTHER_FREE as an input. The thread has a lane afterwards. */
static int request(unsigned offset) {
    struct gpio_v2_line_request wish = {
        .offsets = {offset, OTHER_FREE},
        .config = {FLAG(OUTPUT), 1,
                   .attrs = {{{GPIO_V2_LINE_ATTR_ID_FLAGS, .flags = FLAG(INPUT)}, .mask = 2}}},
        .num_lines = 2};
    const int chip = open_device("/dev/gpiochip0");
    ck_assert_int_eq(ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &wish), 0);
    close(chip);
    toggle(wish.fd, WARM_UP);
    return wish.fd;
}

static lane *own_lane(void) {
    FILE *maps = fopen("/proc/self/maps", "r");
    ck_assert_ptr_nonnull(maps);
    void *start = NULL;
    for (char line[512]; !start && fgets(line, sizeof line, maps);)
        if (strstr(line, "panelsim-lane"))
            ck_assert_int_eq(sscanf(line, "%p", &start), 1);
    fclose(maps);
    ck_assert_ptr_nonnull(start);
    return start;
}

static void await_child(pid_t child) {
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

START_TEST(each_write_takes_the_call_time) {
    enum { COUNT = 5 * LANE_ENTRIES };
    const int fd = request(FREE);
    const int64_t start = now();
    toggle(fd, COUNT);
    ck_assert_uint_eq(get(fd), 1);
    ck_assert_int_eq(now() - start, (COUNT + 1) * CALL + GLANCE);
}
END_TEST

START_TEST(the_server_empties_and_shuts_a_lane_unasked) {
    const int fd = request(FREE);
    lane *shared = own_lane();
    const uint32_t before = shared->tail;
    while (lane_count(shared->head, before) == 0)
        toggle(fd, WARM_UP);
    while (shared->head != shared->tail)
        sched_yield();
    ck_assert_uint_eq(shared->head & LANE_OPEN, 0);
}
END_TEST

START_TEST(a_write_among_queued_ones_still_fails) {
    const int fd = request(FREE);
    assert_fails(set(fd, 2, 0), EPERM);
    assert_fails(set(fd, 3, 0), EPERM);
    assert_fails(set(fd, 4, 0), EINVAL);
    assert_fails(ioctl(fd, GPIOHANDLE_SET_LINE_VALUES_IOCTL, &(struct gpiohandle_data){{0}}),
                 EINVAL);
    assert_fails(ioctl(fd, GPIO_V2_LINE_SET_VALUES_IOCTL, bad_address()), EFAULT);
    ck_assert_int_eq(dup2(open_device("/dev/null"), fd), fd);
    assert_fails(set(fd, 1, 0), ENOTTY);
    close(fd);
    assert_fails(set(fd, 1, 0), EBADF);
}
END_TEST

START_TEST(an_argument_is_checked_on_each_of_its_pages) {
    const int fd = request(FREE);
    char *pages =
        mmap(NULL, PAGE + PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    char *across = pages + PAGE - sizeof(uint64_t);
    memcpy(across, &(struct gpio_v2_line_values){0, 1}, sizeof(struct gpio_v2_line_values));
    ck_assert_int_eq(ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, across), 0);
    ck_assert_int_eq(*across, 1);
    mprotect(pages + PAGE, PAGE, PROT_READ);
    ck_assert_int_eq(ioctl(fd, GPIO_V2_LINE_SET_VALUES_IOCTL, across), 0);
    assert_fails(ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, across), EFAULT);
    mprotect(pages + PAGE, PAGE, PROT_NONE);
    assert_fails(ioctl(fd, GPIO_V2_LINE_SET_VALUES_IOCTL, across), EFAULT);
}
END_TEST

START_TEST(a_line_that_another_process_made_an_input_refuses_the_next_write) {
    const int fd = request(FREE);
    const pid_t child = fork();
    if (child == 0)
        _exit(ioctl(fd, GPIO_V2_LINE_SET_CONFIG_IOCTL, &(struct gpio_v2_line_config){FLAG(INPUT)}));
    await_child(child);
    assert_fails(set(fd, 1, 0), EPERM);
}
END_TEST

typedef struct {
    int fd, wrong;
    sem_t turns[2];
} relay;

/* Each side must find the level that the other left. */
static void take_turns(relay *shared, unsigned side) {
    for (int round = 0; round < 100; round++) {
        sem_wait(&shared->turns[side]);
        shared->wrong += get(shared->fd) == side;
        for (int i = 0; i < WARM_UP; i++)
            shared->wrong += set(shared->fd, 1, i + 1 == WARM_UP ? side : !side) != 0;
        sem_post(&shared->turns[!side]);
    }
}

static void *second_side(void *shared) {
    take_turns(shared, 1);
    return NULL;
}

static relay *new_relay(void) {
    relay *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    shared->fd = request(FREE);
    sem_init(&shared->turns[0], true, 1);
    sem_init(&shared->turns[1], true, 0);
    return shared;
}

START_TEST(threads_see_each_others_writes) {
    relay *shared = new_relay();
    pthread_t other;
    pthread_create(&other, NULL, second_side, shared);
    take_turns(shared, 0);
    pthread_join(other, NULL);
    ck_assert_int_eq(shared->wrong, 0);
}
END_TEST

START_TEST(processes_see_each_others_writes) {
    relay *shared = new_relay();
    const pid_t child = fork();
    take_turns(shared, child == 0);
    if (child == 0)
        _exit(0);
    await_child(child);
    ck_assert_int_eq(shared->wrong, 0);
}
END_TEST

START_TEST(closing_every_other_descriptor_loses_no_write) {
    const int fd = request(FREE);
    for (uint64_t level = 0; level < 20; level++) {
        closefrom(100);
        toggle(fd, WARM_UP);
        ck_assert_int_eq(set(fd, 1, level & 1), 0);
        ck_assert_uint_eq(get(fd), level & 1);
    }
}
END_TEST

START_TEST(bytes_from_stdio_keep_their_place_among_writes) {
    const int spi = open_device("/dev/spidev0.0"), fd = request(SDC);
    int64_t taken[3];
    for (int way = 0; way < 3; way++) {
        const int64_t start = now();
        int sent = 0;
        for (int i = 0; i < 50; i++) {
            sent += way == 2 ? dprintf(spi, "  ") : (int)write(spi, "  ", 2);
            sent += set(fd, 1, 0) + set(fd, 1, 0);
        }
        taken[way] = now() - start;
        ck_assert_int_eq(sent, 100);
    }
    ck_assert_int_eq(taken[2], taken[1]);
}
END_TEST

START_TEST(bytes_from_stdio_keep_their_place_among_sleeps_and_looks_at_the_clock) {
    const int spi = open_device("/dev/spidev0.0");
    int64_t taken[3];
    for (int way = 0; way < 3; way++) {
        const int64_t start = now();
        int sent = 0;
        for (int i = 0; i < 90; i++) {
            sent += way == 2 ? dprintf(spi, " ") : (int)write(spi, " ", 1);
            if (i % 3 == 2)
                poll(NULL, 0, 1);
            else
                usleep(i % 3 ? 5 : 100);
        }
        sent += way == 2 ? dprintf(spi, " ") : (int)write(spi, " ", 1);
        taken[way] = now() - start;
        ck_assert_int_eq(sent, 91);
    }
    ck_assert_int_eq(taken[2], taken[1]);
}
END_TEST

START_TEST(a_release_keeps_its_place_among_writes) {
    const int chip = open_device("/dev/gpiochip0"), fd = request(SDC);
    ck_assert_int_eq(
        ioctl(chip, GPIO_V2_GET_LINEINFO_WATCH_IOCTL, &(struct gpio_v2_line_info){.offset = FREE}),
        0);
    for (int round = 0; round < 20; round++) {
        struct gpio_v2_line_request wish = {.offsets = {FREE}, .num_lines = 1};
        struct gpio_v2_line_info_changed news[2];
        int failed = ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &wish);
        failed |= set(fd, 1, 0) | close(wish.fd);
        toggle(fd, WARM_UP);
        ck_assert_int_eq(failed, 0);
        ck_assert_int_eq(read(chip, news, sizeof news), sizeof news);
        ck_assert_uint_eq(news[1].timestamp_ns - news[0].timestamp_ns, CALL);
    }
}
END_TEST

/* The server cannot read a buffer at a bad address, and so asks for it on the socket. It must not
 * find there the word of a timed wait that came before the call. */
START_TEST(a_call_does_not_overtake_a_timed_wait) {
    const int spi = open_device("/dev/spidev0.0");
    const struct spi_ioc_transfer transfer = {.tx_buf = (uintptr_t)bad_address(), .len = 2};
    const struct timespec later = {.tv_sec = time(NULL) + 100};
    enum { ROUNDS = 3000 };
    sem_t plenty;
    sem_init(&plenty, false, ROUNDS);
    int wrong = 0;
    for (int i = 0; i < ROUNDS; i++) {
        wrong += sem_timedwait(&plenty, &later) != 0;
        wrong += ioctl(spi, SPI_IOC_MESSAGE(1), &transfer) != -1 || errno != EFAULT;
    }
    ck_assert_int_eq(wrong, 0);
}
END_TEST

static int handler_fd;
static volatile sig_atomic_t handled, handler_failed;

static void write_in_handler(int signal) {
    (void)signal;
    handler_failed |= set(handler_fd, 1, 0) != 0 || get(handler_fd) != 0;
    handled++;
}

START_TEST(a_signal_handler_may_call_in_the_middle_of_a_write) {
    handler_fd = request(FREE);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = write_in_handler}, NULL);
    for (int round = 0; round < 100; round++) {
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 200}, NULL);
        while (handled == round)
            toggle(handler_fd, 100);
    }
    ck_assert_int_eq(handler_failed, 0);
}
END_TEST

/* As a wild pointer would. Times and permits are left alone, or the program would only fool itself.
 */
START_TEST(a_lane_that_is_overwritten_does_the_server_no_harm) {
    const int fd = request(FREE);
    lane *shared = own_lane();
    unsigned seed = 1;
    for (int round = 0; round < 50; round++) {
        for (lane_entry *entry = shared->entries; entry < shared->entries + LANE_ENTRIES; entry++)
            *entry = (lane_entry){.file = (uint32_t)rand_r(&seed) % 64,
                                  .command = round & 1 ? GPIO_V2_LINE_SET_VALUES_IOCTL : seed,
                                  .stack = seed,
                                  .argument.second_abi = {seed, seed >> 8}};
        shared->head += (uint32_t)rand_r(&seed) % (4 * LANE_ENTRIES);
        ck_assert_uint_le(get(fd), 1);
        ck_assert_int_eq(set(fd, 1, (uint64_t)round & 1), 0);
        ck_assert_uint_eq(get(fd), (uint64_t)round & 1);
    }
}
END_TEST

static void *compute_then_look(void *seen) {
    for (const int64_t start = now_on(CLOCK_THREAD_CPUTIME_ID);
         now_on(CLOCK_THREAD_CPUTIME_ID) < start + 5 * MS;)
        continue;
    *(int64_t *)seen = now();
    return NULL;
}

/* The first sleep finds the thread alone, and the others are skipped. */
static void sleep_often(void) {
    for (int i = 0; i < 10; i++)
        usleep(100);
}

START_TEST(a_sleep_waits_for_a_new_thread_or_process) {
    int64_t *seen =
        mmap(NULL, sizeof *seen, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (int threaded = 0; threaded < 2; threaded++) {
        const int64_t start = now();
        sleep_often();
        pthread_t other;
        if (threaded) {
            pthread_create(&other, NULL, compute_then_look, seen);
        } else if (fork() == 0) {
            compute_then_look(seen);
            _exit(0);
        }
        usleep(100);
        ck_assert_int_eq(*seen - start, 10 * (100 * US) + GLANCE);
        ck_assert_int_eq(now() - start, 11 * (100 * US) + GLANCE);
        if (!threaded)
            wait(NULL);
    }
}
END_TEST

static sem_t go;

static void *await_then_look(void *seen) {
    sem_wait(&go);
    return compute_then_look(seen);
}

START_TEST(a_sleep_waits_for_a_thread_whose_semaphore_was_posted) {
    int64_t seen = 0;
    pthread_t other;
    sem_init(&go, false, 0);
    pthread_create(&other, NULL, await_then_look, &seen);
    const int64_t start = now();
    sleep_often();
    sem_post(&go);
    usleep(100);
    ck_assert_int_eq(seen - start, 10 * (100 * US) + GLANCE);
}
END_TEST

static int64_t seen_in_handler;

static void look_in_handler(int signal) {
    (void)signal;
    compute_then_look(&seen_in_handler);
}

static void *await_for_ever(void *unused) {
    while (sem_wait(&go) != 0)
        continue;
    return unused;
}

START_TEST(a_sleep_waits_for_a_thread_that_was_sent_a_signal) {
    pthread_t other;
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = look_in_handler}, NULL);
    sem_init(&go, false, 0);
    pthread_create(&other, NULL, await_for_ever, NULL);
    sigset_t mine;
    sigemptyset(&mine);
    sigaddset(&mine, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &mine, NULL);
    for (int way = 0; way < 4; way++) {
        sleep_often();
        const int64_t start = now();
        const long result = way == 0   ? pthread_kill(other, SIGUSR1)
                            : way == 1 ? kill(getpid(), SIGUSR1)
                            : way == 2 ? sigqueue(getpid(), SIGUSR1, (union sigval){0})
                                       : syscall(SYS_kill, getpid(), SIGUSR1);
        usleep(10000);
        ck_assert_int_eq(result, 0);
        ck_assert_int_eq(seen_in_handler - start, GLANCE);
    }
}
END_TEST

/* The program is nobody's child by the time of the sleep, and may still be loading. */
START_TEST(a_sleep_waits_for_a_program_whose_parent_has_gone) {
    int ends[2];
    ck_assert_int_eq(pipe2(ends, O_NONBLOCK), 0);
    for (int round = 0; round < 5; round++) {
        const pid_t child = fork();
        if (child == 0) {
            dup2(ends[1], STDOUT_FILENO);
            sleep_often();
            _exit(posix_spawnp(NULL, "echo", NULL, NULL, (char *[]){"echo", NULL}, environ));
        }
        await_child(child);
        usleep(100);
        ck_assert_int_eq(read(ends[0], &(char){0}, 1), 1);
    }
}
END_TEST

Suite *test_suite(void) {
    return suite_of(
        "lane",
        (const TTest *[]){
            each_write_takes_the_call_time, the_server_empties_and_shuts_a_lane_unasked,
            a_write_among_queued_ones_still_fails, an_argument_is_checked_on_each_of_its_pages,
            a_line_that_another_process_made_an_input_refuses_the_next_write,
            threads_see_each_others_writes, processes_see_each_others_writes,
            closing_every_other_descriptor_loses_no_write,
            bytes_from_stdio_keep_their_place_among_writes,
            bytes_from_stdio_keep_their_place_among_sleeps_and_looks_at_the_clock,
            a_release_keeps_its_place_among_writes, a_call_does_not_overtake_a_timed_wait,
            a_signal_handler_may_call_in_the_middle_of_a_write,
            a_lane_that_is_overwritten_does_the_server_no_harm,
            a_sleep_waits_for_a_new_thread_or_process,
            a_sleep_waits_for_a_thread_whose_semaphore_was_posted,
            a_sleep_waits_for_a_thread_that_was_sent_a_signal,
            a_sleep_waits_for_a_program_whose_parent_has_gone, NULL});
}
