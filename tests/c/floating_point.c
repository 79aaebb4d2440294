/* The host's traps, rounding and flags are its own, in callbacks and after every call. */
#define _GNU_SOURCE
#include <fenv.h>

#include "spacer.h"

static int traps;

static int32_t checking(const double *x, int32_t n, double *y, int32_t m, void *user) {
    CHECK(fegetexcept() == traps && fegetround() == *(int *)user);
    return spacer_simulator(x, n, y, m, NULL);
}

int main(void) {
    egro_problem *p = spacer_problem();
    /* Valgrind and some processors ignore these, so what took effect is read back. */
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    fesetround(FE_UPWARD);
    traps = fegetexcept();
    int rounding = fegetround();

    BAD_ARGUMENT(p, egro_add_design(p, "gap", NAN, 1), "gap");
    BAD_ARGUMENT(p, egro_add_design(p, "gap", -1e308, 1e308), "gap");
    CHECK_OK(p, egro_set_int(p, "threads", 2));
    CHECK_OK(p, egro_set_simulator(p, checking, &rounding));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);

    double size;
    feclearexcept(FE_ALL_EXCEPT);
    CHECK_OK(p, egro_get_optimum(p, &size, 1));
    CHECK(fetestexcept(FE_ALL_EXCEPT) == 0 && fegetexcept() == traps && fegetround() == rounding);
    check_optimum(p);
    egro_free(p);
    return 0;
}
