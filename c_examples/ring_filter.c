/* The widest pass band for an optical ring filter, after Rehman and Langelaar (2017), section 5.3.
 *
 * The filter is designed twice: as if it were made exactly, and for the worst that etching and
 * deposition can do. Both designs are then checked on the model itself, by brute force. */
#include <egro.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "ring_model.h"

enum { DESIGNS = 3, NOMINAL_BUDGET = 70, ROBUST_BUDGET = 120, CALLS_PER_REPORT = 10 };

static const double NOMINAL_THICKNESS_NM = 32;
static const double THICKNESS_ERROR_NM = 3;
/* Too little etching widens both guides, and so narrows the gap between them. */
static const double ETCH_ERROR_UM[DESIGNS] = {0.1, -0.1, 0};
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
    /* The nominal study has no thickness among its inputs. */
    const double thickness = n_inputs > THICKNESS_NM ? inputs[THICKNESS_NM] : NOMINAL_THICKNESS_NM;
    const double ring[] = {inputs[WIDTH_UM], inputs[GAP_UM], inputs[COUPLER_UM], thickness};
    ring_simulate(ring, responses);
    return 0;
}

static egro_problem *nominal_problem(void) {
    egro_problem *p = egro_create();
    checked(p, egro_add_design(p, "width", 0.9, 1.27));
    checked(p, egro_add_design(p, "gap", 0.9, 1.4));
    checked(p, egro_add_design(p, "coupler", 100, 300));
    checked(p, egro_add_objective(p, "bandwidth", EGRO_MAXIMIZE));
    checked(p, egro_add_constraint(p, "extinction", LEAST_EXTINCTION_DB, INFINITY));
    checked(p, egro_add_constraint(p, "insertion_loss", -INFINITY, MOST_INSERTION_LOSS_DB));
    checked(p, egro_set_int(p, "budget", NOMINAL_BUDGET));
    checked(p, egro_set_simulator(p, simulate, NULL));
    return p;
}

static egro_problem *robust_problem(void) {
    egro_problem *p = nominal_problem();
    checked(p, egro_add_error(p, "etch", ETCH_ERROR_UM, DESIGNS));
    checked(p, egro_add_environment(p, "thickness", NOMINAL_THICKNESS_NM - THICKNESS_ERROR_NM,
                                    NOMINAL_THICKNESS_NM + THICKNESS_ERROR_NM));
    checked(p, egro_set_int(p, "budget", ROBUST_BUDGET));
    return p;
}

static void read_answer(egro_problem *p, struct result *r) {
    checked(p, egro_get_int(p, "calls", &r->calls));
    checked(p, egro_get_optimum(p, r->design, DESIGNS));
    checked(p, egro_get_robust_values(p, r->predicted, r->errors, RING_RESPONSES));
    checked(p, egro_get_int(p, "feasible", &r->called_feasible));
}

/* Both errors are in [-1, 1]. */
static void simulate_as_built(const double *design, double etch, double growth, double *responses) {
    double ring[RING_INPUTS];
    for (int i = 0; i < DESIGNS; i++) ring[i] = design[i] + etch * ETCH_ERROR_UM[i];
    ring[THICKNESS_NM] = NOMINAL_THICKNESS_NM + growth * THICKNESS_ERROR_NM;
    ring_simulate(ring, responses);
}

static void find_true_worst_case(struct result *r) {
    const int steps = 100;
    simulate_as_built(r->design, 0, 0, r->as_drawn);
    for (int i = 0; i < RING_RESPONSES; i++) r->worst[i] = r->as_drawn[i];
    for (int etch = -steps; etch <= steps; etch++) {
        for (int growth = -steps; growth <= steps; growth++) {
            double built[RING_RESPONSES], *worst = r->worst;
            simulate_as_built(r->design, (double)etch / steps, (double)growth / steps, built);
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

/* Runs the problem to its end, and frees it. */
static struct result optimise(const char *title, egro_problem *p) {
    struct result r;
    printf("%s\n  calls  width/um  gap/um  coupler/um     bandwidth/GHz  feasible\n", title);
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
    egro_free(p);
    find_true_worst_case(&r);
    return r;
}

static void print_rows(const char *title, const char *const labels[3], const double *nominal,
                       const double *robust) {
    printf("%s\n", title);
    for (int i = 0; i < 3; i++) printf("  %-30s%10.3f%10.3f\n", labels[i], nominal[i], robust[i]);
}

static void compare(const struct result *nominal, const struct result *robust) {
    const char *const sizes[] = {"width/um", "gap/um", "coupler/um"};
    const char *const figures[] = {"bandwidth/GHz", "extinction/dB", "insertion loss/dB"};
    printf("Wanted: extinction of at least %g dB, insertion loss of at most %g dB\n\n",
           LEAST_EXTINCTION_DB, MOST_INSERTION_LOSS_DB);
    printf("%-32s%10s%10s\n", "", "nominal", "robust");
    print_rows("Design", sizes, nominal->design, robust->design);
    print_rows("Made exactly as drawn", figures, nominal->as_drawn, robust->as_drawn);
    print_rows("True worst case, by brute force", figures, nominal->worst, robust->worst);
    printf("%-32s%10s%10s\n", "Always within specification",
           always_in_specification(nominal) ? "yes" : "no",
           always_in_specification(robust) ? "yes" : "no");
}

int main(void) {
    const struct result nominal = optimise("Nominal design", nominal_problem());
    const struct result robust = optimise("Robust design", robust_problem());
    compare(&nominal, &robust);
    if (robust.called_feasible && !always_in_specification(&robust)) {
        fprintf(stderr, "ring_filter: the robust design was called feasible, but is not\n");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
