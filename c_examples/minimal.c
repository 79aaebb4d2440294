/* The cooling fin that sheds the most heat in its worst case, within a limit on mass. */
#include <egro.h>
#include <math.h>
#include <stdio.h>

static int32_t fin(const double *in, int32_t n_in, double *out, int32_t n_out, void *user) {
    (void)n_in, (void)n_out, (void)user;
    double thickness = in[0] / 1000, length = in[1] / 1000, film = in[2];
    double decay = sqrt(2 * film / (200 * thickness));
    out[0] = 2 * film * tanh(decay * length) / decay; /* heat, W/K per metre of fin */
    out[1] = 2700 * thickness * length;               /* mass, kg per metre of fin */
    return 0;
}

int main(void) {
    egro_problem *p = egro_create();
    egro_add_design(p, "thickness", 0.4, 3.0);
    egro_add_design(p, "length", 20.0, 120.0);
    egro_set_tolerance(p, "thickness", 0.1, 0.1);
    egro_add_environment(p, "film", 30.0, 60.0);
    egro_add_objective(p, "heat", EGRO_MAXIMIZE);
    egro_add_constraint(p, "mass", -INFINITY, 0.2);
    egro_set_int(p, "budget", 50);
    egro_set_simulator(p, fin, NULL);

    double best[2];
    int32_t feasible = 0;
    if (egro_run(p) < 0 || egro_get_optimum(p, best, 2) || egro_get_int(p, "feasible", &feasible))
        fprintf(stderr, "%s\n", egro_last_error(p));
    else
        printf("%.2f mm thick, %.1f mm long, feasible: %d\n", best[0], best[1], (int)feasible);
    egro_free(p);
    return !feasible;
}
