/* The widest pass band for an optical ring filter, after Rehman and Langelaar (2017), section 5.3.
 *
 * The filter is designed three times: as if it were made exactly; for the worst that etching and
 * deposition can do; and for the same with a heater on its couplers, which is set for each chip once
 * that has been measured. Each design is then checked on the model itself, by brute force. */
#include <egro.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "ring_model.h"

enum approach { NOMINAL, ROBUST, TUNED, APPROACHES };
enum { DESIGNS = 3, CALLS_PER_REPORT = 20 };

static const char *const TITLES[APPROACHES] = {"nominal", "robust", "with heater"};
static const int32_t BUDGETS[APPROACHES] = {70, 120, 100};
static const double NOMINAL_THICKNESS_NM = 32;
static const double THICKNESS_ERROR_NM = 3;
/* Too little etching widens both guides, and so narrows the gap between them. */
static const double ETCH_ERROR_UM[DESIGNS] = {0.1, -0.1, 0};
static const double MOST_HEATING_K = 60;
static const double LEAST_EXTINCTION_DB = 10;
/* The paper allows 20 dB, which would never bind on this model. */
static const double MOST_INSERTION_LOSS_DB = 4.5;

struct result {
    double design[DESIGNS];
    int32_t calls, called_feasible;
    double predicted[RING_RESPONSES], errors[RING_RESPONSES];
    double as_drawn[RING_RESPONSES], worst[RING_RESPONSES];
};

static int32_t checked(egro_problem *p, int32_t status) {
    if (status < 0) {
        fprintf(stderr, "ring_filter: %s\n", egro_last_error(p));
        egro_free(p);
        exit(EXIT_FAILURE);
    }
    return status;
}

static int32_t simulate(const double *inputs, int32_t n_inputs, double *responses,
                        int32_t n_responses, void *user) {
    (void)n_responses, (void)user;
    /* The nominal study has no thickness among its inputs, and only the last has a heater. */
    double ring[RING_INPUTS] = {[THICKNESS_NM] = NOMINAL_THICKNESS_NM, [HEATER_K] = 0};
    for (int i = 0; i < n_inputs; i++) ring[i] = inputs[i];
    ring_simulate(ring, responses);
    return 0;
}

static egro_problem *problem(enum approach approach) {
    egro_problem *p = egro_create();
    checked(p, egro_add_design(p, "width", 0.9, 1.27));
    checked(p, egro_add_design(p, "gap", 0.9, 1.4));
    checked(p, egro_add_design(p, "coupler", 100, 300));
    checked(p, egro_add_objective(p, "bandwidth", EGRO_MAXIMIZE));
    checked(p, egro_add_constraint(p, "extinction", LEAST_EXTINCTION_DB, INFINITY));
    checked(p, egro_add_constraint(p, "insertion_loss", -INFINITY, MOST_INSERTION_LOSS_DB));
    if (approach != NOMINAL) {
        checked(p, egro_add_error(p, "etch", ETCH_ERROR_UM, DESIGNS));
        checked(p, egro_add_environment(p, "thickness", NOMINAL_THICKNESS_NM - THICKNESS_ERROR_NM,
                                        NOMINAL_THICKNESS_NM + THICKNESS_ERROR_NM));
    }
    if (approach == TUNED) {
        checked(p, egro_add_tuning(p, "heater", 0, MOST_HEATING_K));
        checked(p, egro_set_observed(p, "heater", "etch, thickness"));
    }
    checked(p, egro_set_int(p, "budget", BUDGETS[approach]));
    checked(p, egro_set_simulator(p, simulate, NULL));
    return p;
}

static void read_answer(egro_problem *p, struct result *r) {
    checked(p, egro_get_int(p, "calls", &r->calls));
    checked(p, egro_get_optimum(p, r->design, DESIGNS));
    checked(p, egro_get_robust_values(p, r->predicted, r->errors, RING_RESPONSES));
    checked(p, egro_get_int(p, "feasible", &r->called_feasible));
}

/* Both errors are in [-1, 1]. A heater is set as the library says, from what is measured on the chip. */
static void simulate_as_built(egro_problem *p, const double *design, double etch, double growth,
                              double *responses) {
    double ring[RING_INPUTS] = {[THICKNESS_NM] = NOMINAL_THICKNESS_NM + growth * THICKNESS_ERROR_NM};
    int32_t tunings, keeps_limits;
    for (int i = 0; i < DESIGNS; i++) ring[i] = design[i] + etch * ETCH_ERROR_UM[i];
    checked(p, egro_get_int(p, "tunings", &tunings));
    if (tunings > 0) {
        const double measured[] = {etch, ring[THICKNESS_NM]};
        checked(p, egro_tune(p, design, DESIGNS, measured, 2, &ring[HEATER_K], 1, &keeps_limits));
    }
    ring_simulate(ring, responses);
}

static void find_true_worst_case(egro_problem *p, struct result *r) {
    const int steps = 25;
    simulate_as_built(p, r->design, 0, 0, r->as_drawn);
    for (int i = 0; i < RING_RESPONSES; i++) r->worst[i] = r->as_drawn[i];
    for (int etch = -steps; etch <= steps; etch++) {
        for (int growth = -steps; growth <= steps; growth++) {
            double built[RING_RESPONSES], *worst = r->worst;
            simulate_as_built(p, r->design, (double)etch / steps, (double)growth / steps, built);
            worst[BANDWIDTH_GHZ] = fmin(worst[BANDWIDTH_GHZ], built[BANDWIDTH_GHZ]);
            worst[EXTINCTION_DB] = fmin(worst[EXTINCTION_DB], built[EXTINCTION_DB]);
            worst[INSERTION_LOSS_DB] = fmax(worst[INSERTION_LOSS_DB], built[INSERTION_LOSS_DB]);
        }
    }
}

static bool always_in_specification(const struct result *r) {
    return r->worst[EXTINCTION_DB] >= LEAST_EXTINCTION_DB &&
           r->worst[INSERTION_LOSS_DB] <= MOST_INSERTION_LOSS_DB;
}

static struct result optimise(enum approach approach) {
    egro_problem *p = problem(approach);
    struct result r;
    printf("Design: %s\n  calls  width/um  gap/um  coupler/um     bandwidth/GHz  feasible\n",
           TITLES[approach]);
    for (int calls = 1; checked(p, egro_step(p)) == EGRO_OK; calls++) {
        if (calls % CALLS_PER_REPORT != 0) continue;
        read_answer(p, &r);
        printf("  %5d  %8.3f  %6.3f  %10.1f  %7.3f +- %5.3f  %s\n", calls, r.design[WIDTH_UM],
               r.design[GAP_UM], r.design[COUPLER_UM], r.predicted[BANDWIDTH_GHZ],
               r.errors[BANDWIDTH_GHZ], r.called_feasible ? "yes" : "no");
        fflush(stdout);
    }
    read_answer(p, &r);
    printf("  stopped after %d calls: %s\n\n", (int)r.calls, egro_stop_reason(p));
    find_true_worst_case(p, &r);
    egro_free(p);
    return r;
}

static void print_rows(const char *title, const char *const labels[3], const double *nominal,
                       const double *robust, const double *tuned) {
    printf("%s\n", title);
    for (int i = 0; i < 3; i++)
        printf("  %-30s%13.3f%13.3f%13.3f\n", labels[i], nominal[i], robust[i], tuned[i]);
}

static void compare(const struct result r[APPROACHES]) {
    const char *const sizes[] = {"width/um", "gap/um", "coupler/um"};
    const char *const figures[] = {"bandwidth/GHz", "extinction/dB", "insertion loss/dB"};
    printf("Wanted: extinction of at least %g dB, insertion loss of at most %g dB\n\n",
           LEAST_EXTINCTION_DB, MOST_INSERTION_LOSS_DB);
    printf("%-32s%13s%13s%13s\n", "", TITLES[NOMINAL], TITLES[ROBUST], TITLES[TUNED]);
    print_rows("Design", sizes, r[NOMINAL].design, r[ROBUST].design, r[TUNED].design);
    print_rows("Made exactly as drawn", figures, r[NOMINAL].as_drawn, r[ROBUST].as_drawn,
               r[TUNED].as_drawn);
    print_rows("True worst case, by brute force", figures, r[NOMINAL].worst, r[ROBUST].worst,
               r[TUNED].worst);
    printf("%-32s", "Always within specification");
    for (int k = 0; k < APPROACHES; k++) printf("%13s", always_in_specification(&r[k]) ? "yes" : "no");
    printf("\n");
}

int main(void) {
    struct result results[APPROACHES];
    for (int k = 0; k < APPROACHES; k++) results[k] = optimise((enum approach)k);
    compare(results);
    for (int k = ROBUST; k < APPROACHES; k++) {
        if (results[k].called_feasible && !always_in_specification(&results[k])) {
            fprintf(stderr, "ring_filter: the design \"%s\" was called feasible, but is not\n", TITLES[k]);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
