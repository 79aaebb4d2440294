/* Simulators that fail, diverge, repeat themselves, or are rough. */
#include "../plain.h"

static void parabola(const double *x, double *y) { y[0] = (x[0] - 0.3) * (x[0] - 0.3); }
static void always_two(const double *x, double *y) { (void)x, y[0] = 2; }
static void limit_always_two(const double *x, double *y) { y[0] = cosh(x[0] - 0.3), y[1] = 2; }
static void nan_above_half(const double *x, double *y) { y[0] = x[0] > 0.5 ? NAN : exp(-x[0]); }
static void infinite_above_half(const double *x, double *y) {
    y[0] = x[0] > 0.5 ? INFINITY : exp(-x[0]) + cosh(x[1] - 0.4) + 0.1 * x[2];
}
static void fails_on_a_slant(const double *x, double *y) {
    y[0] = x[0] + x[1] > 1.2 ? NAN : cosh(x[0] - 0.9) + cosh(x[1] - 0.9);
}
static void never_works(const double *x, double *y) { (void)x, y[0] = NAN; }
static double bowl(const double *x) { return cosh(3 * (x[0] - 0.3)) + cosh(2 * (x[1] - 0.6)); }
static int calls;
static void diverges_once(const double *x, double *y) { y[0] = ++calls == 3 ? 1e30 : bowl(x); }
static void diverges_in_a_corner(const double *x, double *y) { y[0] = x[0] > 0.7 ? 1e30 : bowl(x); }
static void fails_now_and_then(const double *x, double *y) { y[0] = ++calls % 7 ? bowl(x) : NAN; }

static void twins(void) {
    for (int unequal = 0; unequal < 2; ++unequal) {
        egro_problem *p = plain(1, 0, 1, 10);
        const double x[] = {0, 0.5, 0.5, 1}, y[] = {1, 0.2, 0.2 + 0.1 * unequal, 0.9};
        for (int i = 0; i < 4; ++i) CHECK_OK(p, egro_add_sample(p, x + i, 1, y + i, 1));
        double value, error;
        CHECK_OK(p, egro_predict(p, x + 1, 1, &value, &error, 1));
        CHECK_NEAR(value, 0.2 + 0.05 * unequal, unequal ? 0.1 : 1e-6);
        CHECK(unequal ? error > 0.02 : error < 1e-4);
        egro_free(p);
    }
}

static void nothing_to_learn(void) {
    const outcome *r = solve(plain(1, 0, 1, 300), parabola);
    CHECK(r->log.calls < 60 && closest(&r->log) > 0);
    CHECK_NEAR(r->design[0], 0.3, 1e-4);

    r = solve(plain(2, 0, 1, 25), always_two);
    CHECK(r->log.calls == 25 && closest(&r->log) > 0.03);
    CHECK_NEAR(r->values[0], 2, 1e-12);

    egro_problem *p = plain(1, 0, 1, 20);
    CHECK_OK(p, egro_add_constraint(p, "two", -INFINITY, 3));
    r = solve(p, limit_always_two);
    CHECK(r->log.calls == 20 && r->feasible);
    CHECK_NEAR(r->values[1], 2, 1e-12);
    CHECK_NEAR(r->design[0], 0.3, 1e-3);
}

static egro_problem *seeded(int designs, int budget, int seed, double tolerance) {
    egro_problem *p = plain(designs, 0, 1, budget);
    CHECK_OK(p, egro_set_tolerance(p, "x0", tolerance, tolerance));
    CHECK_OK(p, egro_set_int(p, "seed", seed));
    return p;
}

static void failing_regions(int seed) {
    const outcome *r = solve(seeded(1, 30, seed, 0.05), nan_above_half);
    CHECK(r->feasible && r->design[0] + 0.05 <= 0.5);
    CHECK_NEAR(r->failures * 1.0, 8, 7);
    CHECK_NEAR(r->design[0], 0.45, 0.01);

    egro_problem *p = seeded(2, 70, seed, 0.05);
    CHECK_OK(p, egro_add_environment(p, "e", 0, 1));
    r = solve(p, infinite_above_half);
    CHECK(r->failures <= 35 && r->design[0] + 0.05 <= 0.5);
    CHECK_NEAR(r->design[0], 0.45, 0.03);

    r = solve(seeded(2, 60, seed, 0.05), fails_on_a_slant);
    CHECK(r->design[0] + 0.05 + r->design[1] <= 1.2 && r->values[0] < 2.14);
}

/* A sample a hair from a corner must not keep the check from that corner, which the verdict needs. */
static void designs_by_a_failing_region_get_their_corners(void) {
    for (int seed = 4; seed < 40; ++seed) {
        const outcome *r = solve(seeded(1, 30, seed, 0.05), nan_above_half);
        CHECK(r->feasible && r->checked >= 2 && r->design[0] + 0.05 <= 0.5);
    }
}

static void passing_faults(int seed) {
    const formula kinds[] = {diverges_once, diverges_in_a_corner, fails_now_and_then};
    for (int kind = 0; kind < 3; ++kind) {
        calls = 0;
        const outcome *r = solve(seeded(2, 45, seed, 0.05), kinds[kind]);
        CHECK_NEAR(r->design[0], 0.3, 0.01);
        CHECK_NEAR(r->design[1], 0.6, 0.02);
    }
}

static void nothing_works(void) {
    static recorder log = {.function = never_works};
    egro_problem *p = plain(2, 0, 1, 100);
    double design[2];
    CHECK_OK(p, egro_set_simulator(p, record, &log));
    BAD_STATE(p, egro_run(p), "have failed");
    CHECK(log.calls <= 15);
    BAD_STATE(p, egro_get_optimum(p, design, 2), "samples");
    CHECK(integer(p, "feasible") == 0);
    CHECK_NEAR(solve(p, parabola)->design[0], 0.3, 0.3);
}

static double smooth(double x) { return cosh(3 * (x - 0.4)); }
static double kinked(double x) { return 1 + fmax(x - 0.4, 2 * (0.4 - x)); }
static double jumping(double x) { return smooth(x) + (x > 0.42 ? 0.5 : 0); }
static double (*shape)(double);
static void rough(const double *x, double *y) {
    const double noise = 2 * fmod(fabs(43758.5453 * sin(1e4 * x[0])), 1) - 1;
    y[0] = shape(x[0]) * (1 + (shape == smooth ? 0.01 * noise : 0));
}

static void rough_responses(int seed) {
    double (*const shapes[])(double) = {smooth, kinked, jumping};
    const double best[] = {cosh(0.15), 1 + 0.2 / 3, cosh(0.24)};
    for (int kind = 0; kind < 3; ++kind) {
        shape = shapes[kind];
        const outcome *r = solve(seeded(1, 40, seed, 0.05), rough);
        const double truth = fmax(shape(r->design[0] - 0.05), shape(r->design[0] + 0.05));
        CHECK_NEAR(truth, best[kind], 0.04);
        CHECK_NEAR(r->values[0], truth, 3 * r->errors[0] + 1e-6);
    }
}

int main(int count, char **words) {
    const int first = count > 1 ? atoi(words[1]) : 0;
    twins();
    nothing_to_learn();
    nothing_works();
    designs_by_a_failing_region_get_their_corners();
    for (int seed = first; seed < first + (count > 1 ? 1 : 4); ++seed) {
        passing_faults(seed);
        failing_regions(seed);
        rough_responses(seed);
    }
    return 0;
}
