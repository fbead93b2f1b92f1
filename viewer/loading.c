#include "viewer/loading.h"

#include "sim/cli/suite.h"
#include "sim/support/interrupt.h"
#include "viewer/waiting.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { NAP_NS = 1000000, LONGEST_WAIT_NS = 16000000 };

double wall_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void nap(void) {
    nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
}

static void *load(void *context) {
    loading *job = context;
    recorder *onto = &job->past->recorder;
    if (job->program) {
        job->program->status = cli_run_sources(job->args, &job->program->source, 1);
        job->ok = true;
        fflush(stdout);
        recorder_close(onto);
    } else {
        job->ok =
            document_run(job->args, job->path, onto, &job->inputs, &job->progress, &job->problem);
    }
    pthread_mutex_lock(&job->lock);
    job->done = true;
    pthread_cond_signal(&job->ended);
    pthread_mutex_unlock(&job->lock);
    return NULL;
}

/* Only a signal ends a wait for a pipe. */
static void wake_up(int signal) {
    (void)signal;
}

/* A file's thread leaves the other signals to the threads that sleep until one comes. */
static void start(loading *job) {
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGURG);
    if (!job->program)
        sigaction(SIGURG, &(struct sigaction){.sa_handler = wake_up}, NULL);
    pthread_sigmask(SIG_SETMASK, job->program ? &job->program->signals : &blocked, &before);
    job->started = true;
    job->threaded = pthread_create(&job->thread, NULL, load, job) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (job->threaded)
        return;
    psim_fail(&job->problem, "cannot start a thread to run %s", job->path);
    recorder_close(&job->past->recorder);
    job->done = true;
}

loading *loading_new(const cli_args *args, const char *path, watched_program *program,
                     size_t most_bytes) {
    loading *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    job->args = args;
    pthread_mutex_init(&job->lock, NULL);
    steady_cond_init(&job->ended);
    job->path = strdup(path);
    job->progress.percent = -1;
    if (!document_new(&job->doc, path, most_bytes) || !job->path) {
        loading_free(job);
        return NULL;
    }
    job->past = job->doc.past;
    job->program = program;
    job->past->recorder.has_time = program != NULL;
    if (program)
        program->reins.onto = &job->past->recorder;
    return job;
}

void loading_cancel(loading *job) {
    job->progress.cancelled = true;
    if (job->program)
        reins_close(&job->program->reins);
    else if (job->threaded && !job->done)
        pthread_kill(job->thread, SIGURG);
}

bool loading_work(loading *job) {
    if (!job->started)
        start(job);
    if (job->progress.cancelled || job->past->out_of_memory || psim_interrupted())
        loading_cancel(job); /* again, if it had not begun to wait */
    return history_grow(job->past);
}

bool loading_is_over(const loading *job) {
    return job->done && (job->past->complete || job->past->out_of_memory);
}

static void join(loading *job) {
    if (job->threaded)
        pthread_join(job->thread, NULL);
    job->threaded = false;
}

void loading_wait(loading *job) {
    while (!loading_is_over(job)) {
        loading_work(job);
        pthread_mutex_lock(&job->lock);
        if (!job->done)
            steady_cond_wait(&job->ended, &job->lock, LONGEST_WAIT_NS);
        pthread_mutex_unlock(&job->lock);
    }
    join(job);
    if (job->past->out_of_memory)
        job->ok = psim_fail(&job->problem, "out of memory; keep less of the run with --history");
}

void loading_free(loading *job) {
    if (!job)
        return;
    for (; job->started && !job->done; nap())
        loading_cancel(job);
    join(job);
    document_close(&job->doc);
    document_inputs_free(&job->inputs);
    pthread_cond_destroy(&job->ended);
    pthread_mutex_destroy(&job->lock);
    free(job->path);
    free(job);
}
