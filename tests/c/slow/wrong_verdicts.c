/* Responses on which a smooth model is sure of itself, and wrong. */
#include "../plain.h"

static int seed;

static egro_problem *limited(int designs, double lower, double upper, int conditions, int budget) {
    egro_problem *p = plain(designs, lower, upper, budget);
    for (int i = 0; i < conditions; ++i) {
        const char name[] = {'e', (char)('0' + i), 0};
        CHECK_OK(p, egro_add_environment(p, name, 0, 1));
    }
    CHECK_OK(p, egro_add_constraint(p, "h", -INFINITY, 0));
    CHECK_OK(p, egro_set_int(p, "seed", seed));
    return p;
}

/* A size carries a load that depends on the conditions; the best size is the largest load. */
static double (*load)(const double *e);
static void sized(const double *x, double *y) { y[0] = x[0], y[1] = load(x + 1) / x[0] - 1; }

static double resonance(const double *e) {
    const double ratio = e[0] / 0.43;
    return 1 + 0.4 * e[0] + 0.05 / hypot(1 - ratio * ratio, 0.05 * ratio);
}
static double faint_peak(const double *e) { return 1.5 - 0.5 * e[0] + exp(-pow((e[0] - 0.64) / 0.02, 2)); }
static double hot_spot(const double *e) {
    return 1 + 0.3 * sin(e[0] + e[1]) + exp(-pow(hypot(e[0] - 0.3, e[1] - 0.42) / 0.11, 2));
}
static double jump(const double *e) { return 1.2 + 0.6 * e[0] + (e[0] < 0.1 ? 1.1 : 0); }
static double second_load_case(const double *e) {
    return fmax(1 + 0.1 * (e[0] + e[1] + e[2] + e[3]), 2.3 - 2.5 * (2 - e[0] + e[1] + e[2] - e[3]));
}

static double largest_load(int conditions) {
    const int steps = conditions == 1 ? 100000 : conditions == 2 ? 500 : 1;
    double largest = 0;
    for (int i = 0; i < pow(steps + 1, conditions); ++i) {
        double e[4];
        for (int k = 0, rest = i; k < conditions; ++k, rest /= steps + 1) e[k] = rest % (steps + 1) / (double)steps;
        largest = fmax(largest, load(e));
    }
    return largest;
}

static void hidden_loads(void) {
    const struct {
        double (*load)(const double *);
        int conditions, budget;
    } cases[] = {{resonance, 1, 60}, {faint_peak, 1, 60}, {hot_spot, 2, 90}, {jump, 1, 70}, {second_load_case, 4, 110}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
        load = cases[i].load;
        const double needed = largest_load(cases[i].conditions);
        /* Every run must be safe. A few in a hundred end too cautious, and the platform's rounding
           decides which, so such a run gets a second seed. */
        for (int second = 0; second < 2; ++second) {
            egro_problem *p = limited(1, 1, 4, cases[i].conditions, cases[i].budget);
            CHECK_OK(p, egro_set_int(p, "seed", seed + second));
            const outcome *r = solve(p, sized);
            const int is_safe = r->feasible && r->checked > 0 && r->design[0] > needed - 1e-6;
            if (is_safe && r->design[0] < 1.02 * needed) break;
            if (!is_safe || second)
                FAIL("case %d: %.6f for a load of %.6f; checked by %d", (int)i, r->design[0], needed, r->checked);
        }
    }
}

/* Keep near (1, 1), within 0.8 of the origin, when each size may be out by 0.02. */
static double cost(const double *x) { return cosh(x[0] - 1) + cosh(x[1] - 1); }
static double reach(const double *x) { return hypot(x[0], x[1]) - 0.8; }
static double scatter(void) {
    double sum = -6;
    for (int i = 0; i < 12; ++i) sum += rand() / (double)RAND_MAX;
    return 0.01 * sum;
}
static void pass_or_fail(const double *x, double *y) { y[0] = cost(x), y[1] = reach(x) > 0; }
static void crash(const double *x, double *y) { y[0] = cost(x), y[1] = reach(x) > 0 ? NAN : -1; }
static void excess(const double *x, double *y) { y[0] = cost(x), y[1] = fmax(0, reach(x)); }
static void penalty(const double *x, double *y) { y[0] = reach(x) > 0 ? 1000 : cost(x), y[1] = reach(x); }
static void noise(const double *x, double *y) { y[0] = cost(x) + scatter(), y[1] = reach(x) + scatter(); }

static egro_problem *rim(int budget) {
    egro_problem *p = limited(2, 0, 1, 0, budget);
    CHECK_OK(p, egro_set_tolerance(p, "x0", 0.02, 0.02));
    CHECK_OK(p, egro_set_tolerance(p, "x1", 0.02, 0.02));
    return p;
}

/* How far inside the limit the design's worst corner is. */
static double room_at_the_rim(egro_problem *p, formula function, double tolerance) {
    const outcome *r = solve(p, function);
    const double outer[] = {r->design[0] + 0.02, r->design[1] + 0.02};
    const double inner[] = {r->design[0] - 0.02, r->design[1] - 0.02};
    if (!r->feasible || reach(outer) > 0) FAIL("feasible is %d, at %g from the limit", r->feasible, reach(outer));
    CHECK_NEAR(cost(inner), 2 * cosh(0.8 / sqrt(2) - 1.04), tolerance);
    return -reach(outer);
}

static void printed_limits(void) {
    room_at_the_rim(rim(100), pass_or_fail, 0.02);
    room_at_the_rim(rim(100), crash, 0.02);
    room_at_the_rim(rim(60), excess, 0.002);
    room_at_the_rim(rim(60), penalty, 0.002);
}

static void noise_averages_out(void) {
    srand((unsigned)seed + 1);
    /* One run alone would need a margin of three times the scatter. */
    CHECK(room_at_the_rim(rim(200), noise, 0.01) < 0.012);
    egro_problem *p = rim(120);
    CHECK_OK(p, egro_set_noise(p, "y", 0.01));
    CHECK_OK(p, egro_set_noise(p, "h", 0.01));
    CHECK(room_at_the_rim(p, noise, 0.015) < 0.015);
}

static void always_two(const double *x, double *y) { y[0] = cosh(x[0] - 0.3), y[1] = 2; }

static void on_the_limit_is_feasible(void) {
    const double limits[][2] = {{-INFINITY, 2}, {2, INFINITY}, {2, 2}};
    for (int i = 0; i < 3; ++i) {
        egro_problem *p = plain(1, 0, 1, 15);
        CHECK_OK(p, egro_set_tolerance(p, "x0", 0.05, 0.05));
        CHECK_OK(p, egro_add_constraint(p, "two", limits[i][0], limits[i][1]));
        const outcome *r = solve(p, always_two);
        CHECK(r->feasible && r->values[1] == 2);
        CHECK_NEAR(r->design[0], 0.3, 1e-2);
    }
}

static void well(const double *x, double *y) {
    y[0] = cosh(x[0] - 0.65) + cosh(x[1] - 0.3) - exp(-pow(hypot(x[0] - 0.2, x[1] - 0.78) / 0.11, 2));
}
static void valley(const double *x, double *y) { y[0] = cosh(x[0] - 0.5) + 300 * pow(x[1] - x[0] * x[0], 2); }

static void hard_objectives(void) {
    egro_problem *p = plain(2, 0, 1, 80);
    CHECK_OK(p, egro_set_int(p, "seed", seed));
    const outcome *r = solve(p, well);
    CHECK_NEAR(r->design[0], 0.2, 0.01);
    p = plain(2, -4, 6, 80);
    CHECK_OK(p, egro_set_int(p, "seed", seed));
    r = solve(p, valley);
    CHECK_NEAR(r->values[0], 1, 0.002);
}

static void ripples(const double *x, double *y) { y[0] = fabs(x[0] - 0.37) + 0.2 * fabs(sin(40 * x[0] + 9 * x[1])); }

static void no_sample_beats_the_answer(void) {
    for (int budget = 8; budget <= 20; budget += 3) {
        egro_problem *p = plain(2, 0, 1, budget);
        CHECK_OK(p, egro_set_int(p, "seed", seed));
        const outcome *r = solve(p, ripples);
        double value, other;
        ripples(r->design, &value);
        CHECK(r->checked == 1 && fabs(r->values[0] - value) < 1e-12);
        for (int i = 0; i < budget; ++i) {
            ripples(r->log.seen[i], &other);
            CHECK(value <= other + 1e-12);
        }
    }
}

static void balance(const double *x, double *y) { y[0] = exp(x[0]) + cosh(2 * x[1]), y[1] = x[0] + x[1]; }

static void equal_limits(void) {
    for (int is_uncertain = 0; is_uncertain < 2; ++is_uncertain) {
        static recorder log;
        log = (recorder){.function = balance};
        egro_problem *p = plain(2, 0, 1, 30);
        double design[2];
        CHECK_OK(p, egro_set_tolerance(p, "x0", 0.01 * is_uncertain, 0));
        CHECK_OK(p, egro_add_constraint(p, "sum", 1, 1));
        CHECK_OK(p, egro_set_simulator(p, record, &log));
        CHECK_STATUS(p, egro_run(p), EGRO_DONE);
        CHECK_OK(p, egro_get_optimum(p, design, 2));
        CHECK(integer(p, "feasible") == !is_uncertain);
        CHECK((strstr(egro_summary(p), "give it a band") != NULL) == is_uncertain);
        CHECK(is_uncertain || fabs(design[0] + design[1] - 1) < 1e-5);
        CHECK(is_uncertain || fabs(exp(design[0]) - 2 * sinh(2 * design[1])) < 0.01);
        egro_free(p);
    }
}

/* On the good side of the step the force is far from its limit, however near the step is. */
static void snapping(const double *x, double *y) {
    y[0] = cosh(x[0] - 1) + cosh(2 * x[1] - 1.3) - 1;
    y[1] = 0.4 * sin(x[0]) + (x[0] + 0.4 * (x[1] * x[1]) > 0.8);
}

static void the_corner_nearest_a_step_is_simulated(void) {
    static recorder log = {.function = snapping};
    egro_problem *p = plain(2, 0, 1, 100);
    double design[2];
    int visits = 0;
    CHECK_OK(p, egro_set_tolerance(p, "x0", 0.02, 0.02));
    CHECK_OK(p, egro_set_tolerance(p, "x1", 0.02, 0.02));
    CHECK_OK(p, egro_add_constraint(p, "force", -INFINITY, 0.8));
    CHECK_OK(p, egro_set_int(p, "seed", seed));
    CHECK_OK(p, egro_set_simulator(p, record, &log));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK_OK(p, egro_get_optimum(p, design, 2));
    for (int i = 0; i < log.calls; ++i)
        visits += hypot(log.seen[i][0] - design[0] - 0.02, log.seen[i][1] - design[1] - 0.02) < 1e-9;
    CHECK(integer(p, "feasible") == 1 && visits > 0);
    CHECK(design[0] + 0.02 + 0.4 * pow(design[1] + 0.02, 2) <= 0.8);
    egro_free(p);
}

int main(int count, char **words) {
    seed = count > 1 ? atoi(words[1]) : 0;
    hidden_loads();
    printed_limits();
    the_corner_nearest_a_step_is_simulated();
    noise_averages_out();
    on_the_limit_is_feasible();
    hard_objectives();
    no_sample_beats_the_answer();
    equal_limits();
    return 0;
}
