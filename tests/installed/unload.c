/* Loads, uses and unloads the library again and again, on threads that outlive it. */
#include <dlfcn.h>
#include <pthread.h>

#include "../c/check.h"

#define CALL(name) (__extension__(__typeof__(name) *) dlsym(library, #name))

static int32_t wave(const double *x, int32_t n, double *y, int32_t m, void *user) {
    (void)n, (void)m, (void)user;
    y[0] = sin(x[0]);
    return 0;
}

static void *use(void *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    CHECK(library != NULL);
    egro_problem *p = CALL(egro_create)();
    CALL(egro_add_design)(p, "angle", 0, 3);
    CALL(egro_add_objective)(p, "height", EGRO_MAXIMIZE);
    CALL(egro_set_int)(p, "threads", 2);
    CALL(egro_set_simulator)(p, wave, NULL);
    CHECK(CALL(egro_run)(p) == EGRO_DONE);
    CALL(egro_free)(p);
    CHECK(dlclose(library) == 0);
    return NULL;
}

int main(int count, char **words) {
    CHECK(count == 2);
    for (int round = 0; round < 5; ++round) {
        pthread_t thread;
        CHECK(pthread_create(&thread, NULL, use, words[1]) == 0 && pthread_join(thread, NULL) == 0);
    }
    return 0;
}
