/* One thread starts no other; none outlives a call; callbacks stay on the caller; fork is safe. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "spacer.h"

static int started, joined;

/* The library's calls of these two come here first. */
int pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*work)(void *), void *data) {
    ++started;
    return (__extension__(__typeof__(pthread_create) *) dlsym(RTLD_NEXT, "pthread_create"))(
        thread, how, work, data);
}

int pthread_join(pthread_t thread, void **result) {
    ++joined;
    return (__extension__(__typeof__(pthread_join) *) dlsym(RTLD_NEXT, "pthread_join"))(thread, result);
}

static int32_t checking(const double *x, int32_t n, double *y, int32_t m, void *caller) {
    CHECK(pthread_equal(pthread_self(), *(pthread_t *)caller) && started == joined);
    return spacer_simulator(x, n, y, m, NULL);
}

int main(void) {
    finish(spacer_problem());
    CHECK(started == 0);

    pthread_t self = pthread_self();
    egro_problem *p = spacer_problem();
    CHECK_OK(p, egro_set_int(p, "threads", 2));
    CHECK_OK(p, egro_set_simulator(p, checking, &self));
    for (int i = 0; i < INITIAL_SAMPLES + 3; ++i) CHECK_OK(p, egro_step(p));
    CHECK(started > 0 && started == joined);

    const pid_t child = fork();
    finish(p);
    int status = 0;
    if (child != 0) CHECK(waitpid(child, &status, 0) == child && status == 0);
    return 0;
}
