/* Seeded random calls, good and bad: none faults, and every accepted sample is kept. */
#include <float.h>

#include "../check.h"

static uint64_t state;

static int below(int count) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (int)((state >> 33) % (uint64_t)count);
}

#define ANY(list) (list)[below((int)(sizeof(list) / sizeof *(list)))]

static double number(void) {
    static const double odd[] = {0, 1, -1, 1e-300, 1e300, -DBL_MAX, DBL_MAX, NAN, INFINITY, 1e30};
    return below(12) ? below(1000) / 1000.0 : ANY(odd);
}

static const char *name(void) {
    static const char *const names[] = {"a", "b", "c", "e", "y", "h", "z", "a,b", "", "\xff", NULL};
    return ANY(names);
}

static int32_t length(egro_problem *p, const char *key) {
    const int32_t right = integer(p, key);
    return below(10) && right <= 16 ? right : below(5) - 1;
}

static int32_t simulate(const double *x, int32_t n, double *y, int32_t m, void *user) {
    (void)user;
    for (int i = 0; i < m; ++i) y[i] = below(8) ? sin(3 * x[i % n] + i) : number();
    return below(10) ? 0 : below(3) - 1;
}

/* Earlier samples are not counted until they have a value of a new variable. */
static int32_t add_variable(egro_problem *p, int32_t (*add)(egro_problem *, const char *, double, double), double *x) {
    const char *const own = name();
    const int32_t status = add(p, own, -x[0], x[1]);
    return status ? status : egro_set_earlier_value(p, own, x[1]);
}

static int32_t define_something(egro_problem *p, double *x) {
    const int32_t designs = length(p, "designs");
    static const char *const methods[] = {"auto", "egro", "ei_var", "ei_sample", "local", "counterpart"},
                             *const measures[] = {"worst", "mean", "mean_sd", "quantile", "cvar"},
                             *const surrogates[] = {"kriging", "linear", "quadratic"};
    switch (below(16)) {
    case 0: return add_variable(p, egro_add_design, x);
    case 1: return add_variable(p, egro_add_environment, x);
    case 2: return egro_set_tolerance(p, name(), x[0], x[1]);
    case 3: return egro_add_error(p, name(), x, designs);
    case 4: return egro_add_relative_error(p, name(), x, designs);
    case 5: return egro_add_ball(p, name());
    case 6: return egro_add_constraint(p, name(), -x[0], x[1]);
    case 7: return egro_add_linear_constraint(p, name(), x, designs, -x[15], x[14]);
    case 8: return egro_set_measure(p, name(), ANY(measures), x[0]);
    case 9: return egro_set_normal(p, name(), x[0], x[1]);
    case 10: return egro_set_simulation_error(p, name(), x[0], x[1], below(2) ? "box" : "ball");
    case 11: return egro_set_start(p, x, designs);
    case 12: return egro_set_string(p, "surrogate", ANY(surrogates));
    case 13:
        if (below(3) || egro_add_component(p, "y", 1, 1)) return EGRO_OK;
        egro_set_component_simulator(p, "y", simulate, NULL);
        return egro_add_instance(p, "y", "a");
    default: return egro_set_string(p, "method", ANY(methods));
    }
}

/* Sets `adds` if success means one more sample. */
static int32_t use_somehow(egro_problem *p, double *x, double *y, int *adds) {
    const int32_t inputs = length(p, "inputs"), responses = length(p, "responses");
    int32_t ticket = below(25), checked;
    const int choice = below(21);
    *adds = choice < 8;
    switch (choice) {
    case 0: return egro_tell(p, ticket, y, responses);
    case 1: return egro_tell_failure(p, ticket);
    case 2: return egro_add_sample(p, x, inputs, y, responses);
    case 8: return egro_ask(p, &ticket, x, inputs);
    case 9: return egro_get_optimum(p, x, length(p, "designs"));
    case 10: return egro_assess(p, x, length(p, "designs"), x, y, responses);
    case 11: return egro_predict(p, x, inputs, x, y, responses);
    case 12: return egro_get_worst_case(p, name(), x, inputs);
    case 13: return egro_set_int(p, below(2) ? "budget" : "seed", below(40));
    case 14: return egro_set_real(p, below(2) ? "kappa" : "stop_tolerance", x[0]);
    case 15: return define_something(p, x);
    case 16: return below(8) ? egro_get_yield(p, x, length(p, "designs"), x, y) : egro_write_report(p, "random.html");
    case 17: return below(3) ? egro_get_verdict(p, x, length(p, "designs"), &ticket, &checked) : egro_check(p, x, length(p, "designs"));
    case 18: return egro_get_ranges(p, x, length(p, "designs"), x, y, responses);
    case 19: return egro_set_noise(p, name(), x[0]);
    case 20: return below(2) ? egro_set_int(p, "check", below(9)) : egro_set_real(p, below(2) ? "accuracy" : "target", x[0]);
    default: return egro_step(p);
    }
}

int main(int count, char **words) {
    for (int seed = 0; seed < (count > 1 ? atoi(words[1]) : 150); ++seed) {
        state = (uint64_t)seed;
        egro_problem *p = egro_create();
        CHECK_OK(p, egro_add_design(p, "a", 0, 1));
        CHECK_OK(p, egro_add_objective(p, "y", below(2)));
        CHECK_OK(p, egro_set_simulator(p, simulate, NULL));
        for (int call = 0, kept = 0; call < 60; ++call) {
            double x[16], y[16];
            int adds = 0;
            for (int i = 0; i < 16; ++i) x[i] = number(), y[i] = number();
            const int32_t status = call < 15 ? define_something(p, x) : use_somehow(p, x, y, &adds);
            if (status == EGRO_ERROR_INTERNAL) FAIL("seed %d: %s", seed, egro_last_error(p));
            kept += adds && status == EGRO_OK;
            CHECK(status >= 0 || *egro_last_error(p));
            CHECK(integer(p, "samples") + integer(p, "failures") == kept);
        }
        egro_free(p);
    }
    return 0;
}
