/* A study on many workers through MPI. Rank 0 asks and tells; the others simulate, and finish in
 * any order. Kill it at any time: run again, it goes on from its journal.
 *
 *   mpirun -n 9 ./cluster study.journal */
#define _POSIX_C_SOURCE 200809L
#include <egro.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* A message is a ticket and then values. Ticket 0 sends a worker home. */
enum { INPUTS = 4, RESPONSES = 2, MESSAGE = 1 + INPUTS };

/* A tube of some radius and wall in mm, under a load in kN, with a modulus in GPa: its mass in kg,
 * and its load over what it can bear. The pause stands for a solver whose time varies. */
static void simulate(const double *x, double *responses) {
    const double length = 2000, area = 6.2832 * x[0] * x[1], inertia = area * x[0] * x[0] / 2;
    const double buckling = 9.8696 * x[3] * inertia / (length * length), crushing = 0.25 * area;
    responses[0] = 7.85e-6 * area * length;
    responses[1] = x[2] / buckling + x[2] / crushing;
    const struct timespec pause = {0, 20000000 + (long)(6e7 * fmod(1000 * x[0], 1))};
    nanosleep(&pause, NULL);
}

static void work(void) {
    for (double request[MESSAGE], answer[MESSAGE] = {0};;) {
        MPI_Recv(request, MESSAGE, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (request[0] == 0) return;
        answer[0] = request[0];
        simulate(request + 1, answer + 1);
        MPI_Send(answer, MESSAGE, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
    }
}

static int32_t checked(egro_problem *p, int32_t status) {
    if (status < 0) {
        fprintf(stderr, "%s\n", egro_last_error(p));
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    return status;
}

static egro_problem *define(const char *journal) {
    egro_problem *p = egro_create();
    checked(p, egro_add_design(p, "radius", 20, 60));
    checked(p, egro_add_design(p, "wall", 1.5, 5));
    checked(p, egro_set_tolerance(p, "wall", 0.2, 0.2));
    checked(p, egro_add_environment(p, "load", 60, 100));
    checked(p, egro_add_environment(p, "modulus", 190, 210));
    checked(p, egro_add_objective(p, "mass", EGRO_MINIMIZE));
    checked(p, egro_add_constraint(p, "usage", -INFINITY, 1));
    checked(p, egro_set_int(p, "budget", 80));
    checked(p, egro_open_journal(p, journal));
    return p;
}

/* In an outage, such as that of a licence server, each try waits a minute. */
static int32_t ask(egro_problem *p, int32_t *ticket, double *inputs) {
    int32_t status = egro_ask(p, ticket, inputs, INPUTS), outage = 0;
    if (status == EGRO_ERROR_STATE && egro_get_int(p, "outage", &outage) == EGRO_OK && outage) {
        fprintf(stderr, "%s\n", egro_last_error(p));
        nanosleep(&(struct timespec){60, 0}, NULL);
        status = egro_ask(p, ticket, inputs, INPUTS);
    }
    return checked(p, status);
}

static void keep_workers_busy(egro_problem *p, int workers) {
    int *idle = malloc((size_t)workers * sizeof *idle), idle_count = 0;
    double message[MESSAGE];
    while (idle_count < workers) idle[idle_count] = idle_count + 1, ++idle_count;
    for (;;) {
        int32_t ticket;
        while (idle_count > 0 && ask(p, &ticket, message + 1) == EGRO_OK) {
            message[0] = ticket;
            MPI_Send(message, MESSAGE, MPI_DOUBLE, idle[--idle_count], 0, MPI_COMM_WORLD);
        }
        if (idle_count == workers) break;
        MPI_Status from;
        MPI_Recv(message, MESSAGE, MPI_DOUBLE, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &from);
        checked(p, egro_tell(p, (int32_t)message[0], message + 1, RESPONSES));
        idle[idle_count++] = from.MPI_SOURCE;
        printf("ticket %.0f from rank %d\n", message[0], from.MPI_SOURCE);
        fflush(stdout);
    }
    message[0] = 0;
    for (int rank = 1; rank <= workers; ++rank)
        MPI_Send(message, MESSAGE, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD);
    free(idle);
}

int main(int count, char **words) {
    int rank, ranks;
    MPI_Init(&count, &words);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (count != 2 || ranks < 2) {
        fprintf(stderr, "usage: mpirun -n <2 or more> cluster <journal>\n");
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    if (rank > 0) {
        work();
    } else {
        egro_problem *p = define(words[1]);
        double best[2];
        int32_t feasible;
        keep_workers_busy(p, ranks - 1);
        checked(p, egro_get_optimum(p, best, 2));
        checked(p, egro_get_int(p, "feasible", &feasible));
        printf("radius %.1f mm, wall %.2f mm, feasible: %d\n", best[0], best[1], (int)feasible);
        egro_free(p);
    }
    return MPI_Finalize();
}
