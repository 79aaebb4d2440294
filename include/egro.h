/* libegro: the design that is best in the worst case, in few runs of a costly simulator.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from src/ffi by `make header`; do not edit.
 *
 * - A function returns a status unless it says otherwise. A negative one is an error: nothing was
 *   changed or written, egro_last_error has the message, and the problem can still be used.
 * - The inputs of a simulation are the design variables as built, then the environment variables,
 *   then the tunings.
 *   Its responses are the objective and the constraints. Both are in the order declared.
 * - Arrays belong to the caller and are followed by their length. Strings are UTF-8.
 * - The first sample or request freezes the definition, but for bounds, limits and tolerances.
 */

#ifndef EGRO_H
#define EGRO_H

#include <stdint.h>

/**
 * Success.
 */
#define EGRO_OK 0

/**
 * Nothing more to simulate; egro_stop_reason says why.
 */
#define EGRO_DONE 1

/**
 * Nothing to hand out until an open ticket is answered.
 */
#define EGRO_WAIT 2

/**
 * A null pointer, a wrong length, an unknown name or a value out of range.
 */
#define EGRO_ERROR_ARGUMENT -1

/**
 * The right call at the wrong time, such as from inside a callback.
 */
#define EGRO_ERROR_STATE -2

/**
 * A callback asked to stop; calling again carries on.
 */
#define EGRO_ERROR_STOPPED -3

/**
 * A file could not be read or written.
 */
#define EGRO_ERROR_FILE -4

/**
 * A documented size limit was passed.
 */
#define EGRO_ERROR_LIMIT -5

/**
 * A fault of the library. The samples are still there.
 */
#define EGRO_ERROR_INTERNAL -6

/**
 * The objective should be small; its worst case is its largest value.
 */
#define EGRO_MINIMIZE 0

/**
 * The objective should be large; its worst case is its smallest value.
 */
#define EGRO_MAXIMIZE 1

/**
 * A simulation of the design failed or broke a limit, or the model puts it well beyond one.
 */
#define EGRO_BREAKS_LIMIT 0

/**
 * The samples do not settle whether the design keeps its limits.
 */
#define EGRO_NOT_KNOWN 1

/**
 * The design is feasible by the model, and has not been simulated.
 */
#define EGRO_PREDICTED 2

/**
 * The design is feasible, and simulations of it bear that out.
 */
#define EGRO_CHECKED 3

/**
 * One robust optimisation. Handles are independent; use each from one thread at a time.
 */
typedef struct egro_problem egro_problem;

/**
 * Runs one simulation, on the thread that called the library. Returns 0 when the responses are
 * written, a positive number if this point failed, and a negative one to stop the run.
 */
typedef int32_t (*egro_simulator)(const double *inputs,
                                  int32_t n_inputs,
                                  double *responses,
                                  int32_t n_responses,
                                  void *user);

/**
 * As egro_simulator. It also writes `jacobian[r * n_inputs + i]`, the slope of response r in input i.
 */
typedef int32_t (*egro_gradient_simulator)(const double *inputs,
                                           int32_t n_inputs,
                                           double *responses,
                                           int32_t n_responses,
                                           double *jacobian,
                                           void *user);

/**
 * Is told the text of egro_progress_line and the number of calls. Returns 0 to go on, and anything
 * else to stop the run.
 */
typedef int32_t (*egro_progress)(const char *line, int32_t calls, void *user);

/**
 * Returns 0 to go on, and anything else to end the call under way.
 */
typedef int32_t (*egro_heartbeat)(void *user);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Makes an empty problem with the default options. Free it with egro_free.
 */
egro_problem *egro_create(void);

/**
 * Makes a problem with the same definition, options and samples, for a what-if. It has no journal,
 * open ticket or callback. NULL if that fails, and egro_last_error of p then says why.
 */
egro_problem *egro_copy(egro_problem *p);

/**
 * Frees a problem. NULL is fine. From inside the problem's own callback, it does nothing.
 */
void egro_free(egro_problem *p);

/**
 * The library's version, such as "1.0.0".
 */
const char *egro_version(void);

/**
 * The message of the last call that failed. Never NULL; valid until the next call on p.
 */
const char *egro_last_error(egro_problem *p);

/**
 * Why nothing more is asked for, or "" while the study goes on. Never NULL; valid until the next
 * call on p.
 */
const char *egro_stop_reason(egro_problem *p);

/**
 * Adds a variable to choose. The bounds limit its nominal value, so a simulation may lie outside
 * them by the tolerance. Equal bounds fix it.
 */
int32_t egro_add_design(egro_problem *p, const char *name, double lower, double upper);

/**
 * Adds a condition, such as a load or a temperature, that may take any value between its bounds.
 */
int32_t egro_add_environment(egro_problem *p, const char *name, double lower, double upper);

/**
 * Lets a design variable x be built anywhere in [x - below, x + above]. It can be changed
 * at any time.
 */
int32_t egro_set_tolerance(egro_problem *p, const char *design, double below, double above);

/**
 * Adds an error z in [-1, 1] that several design variables share: they are built as x + z * shift.
 */
int32_t egro_add_error(egro_problem *p, const char *name, const double *shift, int32_t n_design);

/**
 * Adds an error z in [-1, 1] with which the design is built as x * (1 + z * shift).
 */
int32_t egro_add_relative_error(egro_problem *p,
                                const char *name,
                                const double *shift,
                                int32_t n_design);

/**
 * Confines uncertain quantities, each scaled to [-1, 1], to the unit ball. The names, separated by
 * commas, are of errors, environment variables, or design variables with a tolerance.
 */
int32_t egro_add_ball(egro_problem *p, const char *names);

/**
 * Models a variable or a response on a "linear" or a "log" scale; "auto", the default, finds out.
 * The search follows it. Tolerances and distributions stay in the user's units.
 */
int32_t egro_set_scale(egro_problem *p, const char *variable, const char *scale);

/**
 * Says that a response, an array, a member or an output depends only on some design and environment
 * variables, whose names are separated by commas. Its model then needs fewer samples.
 */
int32_t egro_set_dependence(egro_problem *p, const char *response, const char *inputs);

/**
 * Adds the response to optimise. The sense is EGRO_MINIMIZE or EGRO_MAXIMIZE.
 */
int32_t egro_add_objective(egro_problem *p, const char *name, int32_t sense);

/**
 * Adds a response that must stay within limits. A limit at infinity or DBL_MAX is absent.
 */
int32_t egro_add_constraint(egro_problem *p, const char *name, double lower, double upper);

/**
 * Adds count responses, named name[1] and so on, that must all stay within the limits. They should
 * be one smooth quantity in many places. Where a response is named, name stands for them all.
 */
int32_t egro_add_constraint_array(egro_problem *p,
                                  const char *name,
                                  int32_t count,
                                  double lower,
                                  double upper);

/**
 * Limits a weighted sum of the nominal design. It is not a response, and costs no simulations.
 */
int32_t egro_add_linear_constraint(egro_problem *p,
                                   const char *name,
                                   const double *coefficients,
                                   int32_t n_design,
                                   double lower,
                                   double upper);

/**
 * Sets an integer option: budget (the most simulations to ask for; may be raised at any time),
 * seed, threads (default 1), initial_samples, gradients (1 if answers will come with them),
 * local_beyond (with gradients and more inputs than this, method auto is local; default 60),
 * check (the most simulations to spend on checking the answer; 0 for none), or sign_off (the most
 * corners and load cases in which to simulate the answer, for the summary and the report).
 */
int32_t egro_set_int(egro_problem *p, const char *key, int32_t value);

/**
 * Sets a real option: kappa (standard errors of margin on constraints, default 3), stop_tolerance
 * (default 1e-6 of the responses' spread; 0 spends the whole budget), accuracy (stop once a checked
 * design is within this share of the best; default 0, off), or target (stop once one is this good).
 */
int32_t egro_set_real(egro_problem *p, const char *key, double value);

/**
 * Sets a string option: method or surrogate. The message for an unknown word lists the valid ones.
 */
int32_t egro_set_string(egro_problem *p, const char *key, const char *value);

/**
 * Reads an integer option, or: calls (answered requests), failures, outage (1 while the simulator
 * is out of order), lost (the simulations that outages took), samples (successful ones,
 * with those added), feasible (1 only if the optimum meets every constraint with its margin),
 * checked (simulations of the optimum itself that support that), standing (its verdict, as
 * egro_get_standing gives it), and the array lengths designs,
 * inputs, outputs (what a simulator returns) and responses (what the answers are of).
 * A component has calls, inputs and outputs, read as in "calls:coupler".
 * "governing:stress" is the number of the member of that array which is worst at the optimum.
 */
int32_t egro_get_int(egro_problem *p, const char *key, int32_t *value);

/**
 * Reads a real option. The target is NaN until it is set.
 */
int32_t egro_get_real(egro_problem *p, const char *key, double *value);

/**
 * The names, separated by commas, of the designs, inputs, outputs or responses, with each member
 * of an array as name[k]; or of the "uncertain" quantities, the "reliabilities" (constraints with one,
 * or in a yield), the arrays or the components. Also "labels:material" for a variable, and
 * "inputs:coupler" and "outputs:coupler" for a component. "" if there are none or the key is unknown.
 * Never NULL; valid until the next call on p.
 */
const char *egro_names(egro_problem *p,
                       const char *key);

/**
 * Sets the function that egro_step and egro_run call, and the pointer that it is handed.
 */
int32_t egro_set_simulator(egro_problem *p, egro_simulator simulator, void *user);

/**
 * Runs one simulation and returns EGRO_OK, or EGRO_DONE if none was left. EGRO_WAIT means that a
 * ticket from egro_ask must be answered first.
 */
int32_t egro_step(egro_problem *p);

/**
 * Steps to the end, and returns EGRO_DONE. An outage ends it as it does egro_ask.
 */
int32_t egro_run(egro_problem *p);

/**
 * Hands out the next simulation and returns EGRO_OK, or returns EGRO_WAIT or EGRO_DONE. Any number
 * of tickets may be open, and be answered in any order. When the simulator fails where it worked
 * before, it returns EGRO_ERROR_STATE and the counter "outage" is 1; calling again carries on.
 */
int32_t egro_ask(egro_problem *p,
                 int32_t *ticket,
                 double *inputs,
                 int32_t n_inputs);

/**
 * Answers a request. A response that is NaN or infinite makes the simulation a failure.
 */
int32_t egro_tell(egro_problem *p,
                  int32_t ticket,
                  const double *responses,
                  int32_t n_responses);

/**
 * Answers a request whose simulation failed.
 */
int32_t egro_tell_failure(egro_problem *p, int32_t ticket);

/**
 * Adds a simulation that was run before. It costs no budget, and shortens the initial design.
 */
int32_t egro_add_sample(egro_problem *p,
                        const double *inputs,
                        int32_t n_inputs,
                        const double *responses,
                        int32_t n_responses);

/**
 * Writes the nominal design to recommend: the best that is shown feasible, or else the closest.
 * Read "feasible" with egro_get_int to tell which. No answer changes a later request.
 */
int32_t egro_get_optimum(egro_problem *p, double *design, int32_t n_design);

/**
 * Writes each response of the optimum at its worst, and the standard errors. Of a constraint with
 * two limits, it is the end that is nearer its limit.
 */
int32_t egro_get_robust_values(egro_problem *p,
                               double *values,
                               double *errors,
                               int32_t n_responses);

/**
 * Writes the inputs at which a response of the optimum is at its worst.
 */
int32_t egro_get_worst_case(egro_problem *p,
                            const char *response,
                            double *inputs,
                            int32_t n_inputs);

/**
 * As egro_get_robust_values, for any nominal design.
 */
int32_t egro_assess(egro_problem *p,
                    const double *design,
                    int32_t n_design,
                    double *values,
                    double *errors,
                    int32_t n_responses);

/**
 * Writes what the simulator is expected to return for these inputs, and the standard errors.
 */
int32_t egro_predict(egro_problem *p,
                     const double *inputs,
                     int32_t n_inputs,
                     double *values,
                     double *errors,
                     int32_t n_responses);

/**
 * Creates a journal, or resumes from it. Call it after the definition, which may differ from the
 * journal's in all but its variables and responses. From then on, an answer is
 * on disk before the call that gives it returns; if the disk is full, that call returns
 * EGRO_ERROR_FILE and the answer is kept in memory. Unanswered requests are handed out again.
 */
int32_t egro_open_journal(egro_problem *p, const char *path);

/**
 * Reads a journal, with its definition, into an empty problem. The file is neither written nor
 * locked, so another process may be running it.
 */
int32_t egro_load(egro_problem *p, const char *path);

/**
 * Adds the rows of a table as samples, finding its columns by name. A refused file adds none.
 */
int32_t egro_import_csv(egro_problem *p, const char *path);

/**
 * Writes every sample as a table, with NaN for the responses of a failed one.
 */
int32_t egro_export_csv(egro_problem *p, const char *path);

/**
 * Gives a quantity a normal distribution, cut at its range; without one it is uniform. The units
 * are an environment variable's own, those of z for an error, and for a design variable with a
 * tolerance those of its deviation from the nominal value.
 */
int32_t egro_set_normal(egro_problem *p, const char *name, double mean, double sd);

/**
 * Chooses how a response is judged, always towards its bad side: "worst" (the default), "mean",
 * "mean_sd" (the mean and level standard deviations), "quantile" (the value that a share level of
 * cases is no worse than), "cvar" (the mean of the cases beyond that) or "nominal" (with no error, and
 * every condition typical). Under "reliability" a constraint is broken with a probability of at most
 * Phi(-level); an array by any member.
 */
int32_t egro_set_measure(egro_problem *p,
                         const char *response,
                         const char *measure,
                         double level);

/**
 * Allows for simulated values y that are wrong by absolute + relative * |y|. With shape "box" each
 * may be; with "ball" the two sizes bound the length of the vector of all samples' errors.
 */
int32_t egro_set_simulation_error(egro_problem *p,
                                  const char *response,
                                  double absolute,
                                  double relative,
                                  const char *shape);

/**
 * Adds count responses, named name[1] and so on, of which the largest is minimised. Where a
 * response is named, name stands for them all.
 */
int32_t egro_add_peak_objective(egro_problem *p, const char *name, int32_t count);

/**
 * Writes the share of the designs built to this nominal one that meet every constraint, and its
 * standard error. A quantity with no distribution is taken as uniform, and a ball as evenly filled;
 * the summary then says so.
 */
int32_t egro_get_yield(egro_problem *p,
                       const double *design,
                       int32_t n_design,
                       double *share,
                       double *error);

/**
 * Adds a condition without bounds, by its mean and standard deviation. The family is "normal",
 * "lognormal", "gumbel" (of largest values), "weibull", "gamma" or "uniform".
 */
int32_t egro_add_random(egro_problem *p,
                        const char *name,
                        const char *family,
                        double mean,
                        double sd);

/**
 * Lets a design variable be built with a distribution of such a family, whose mean is its nominal
 * value. It replaces a tolerance, and can be changed at any time.
 */
int32_t egro_set_scatter(egro_problem *p, const char *design, const char *family, double sd);

/**
 * As egro_set_scatter, with a standard deviation of share * |nominal|.
 */
int32_t egro_set_relative_scatter(egro_problem *p,
                                  const char *design,
                                  const char *family,
                                  double share);

/**
 * Correlates the normal scores of two uncertain quantities, as a Gaussian copula does.
 */
int32_t egro_set_correlation(egro_problem *p, const char *first, const char *second, double rho);

/**
 * Makes measured scenarios the distribution of some quantities, whose names are separated by commas.
 * The n_values values lie row by row, in the units of egro_set_normal. Repeats count.
 */
int32_t egro_set_observations(egro_problem *p,
                              const char *names,
                              const double *rows,
                              int32_t n_values);

/**
 * Under a measure or a yield, takes a quantity at its worst for each built unit instead of drawing it.
 */
int32_t egro_set_interval(egro_problem *p,
                          const char *name);

/**
 * Requires this share of the built units to keep, together, all constraints that have no measure of
 * their own.
 */
int32_t egro_set_required_yield(egro_problem *p, double share);

/**
 * Adds that share as the objective, to be maximised. The simulator leaves it out.
 */
int32_t egro_add_yield_objective(egro_problem *p, const char *name);

/**
 * Writes the probability that a unit built to this nominal design breaks a constraint, and a 95%
 * interval that includes the model's error. An array is broken by any member. The name "" stands for
 * any constraint that is not judged at its nominal value.
 */
int32_t egro_get_failure_probability(egro_problem *p,
                                     const double *design,
                                     int32_t n_design,
                                     const char *constraint,
                                     double *probability,
                                     double *lowest,
                                     double *highest);

/**
 * For the same probability, writes the inputs at the design point, which is the likeliest failure; each
 * quantity's share of the risk, in the order of egro_names "uncertain"; and the reliability index, which
 * is infinite if no unit fails.
 */
int32_t egro_get_reliability(egro_problem *p,
                             const double *design,
                             int32_t n_design,
                             const char *constraint,
                             double *inputs,
                             int32_t n_inputs,
                             double *shares,
                             int32_t n_uncertain,
                             double *beta);

/**
 * Adds a value that the simulator returns for formulas to use. It is neither objective nor
 * constraint. The simulator returns outputs and responses together, in the order declared.
 */
int32_t egro_add_output(egro_problem *p, const char *name);

/**
 * Computes a response from inputs as built, outputs and other responses, as in "7850 * b * h^2".
 * That of an array is worked out member by member, where a single value stands for every member.
 * The simulator leaves it out; egro_get_int gives the length of what it returns as "outputs".
 */
int32_t egro_set_formula(egro_problem *p, const char *response, const char *expression);

/**
 * Limits an expression in the nominal design. It is not a response, and costs no simulations: no
 * request is for a design that breaks it.
 */
int32_t egro_add_design_constraint(egro_problem *p,
                                   const char *name,
                                   const char *expression,
                                   double lower,
                                   double upper);

/**
 * Lets a design or environment variable take only its lower bound and whole steps above it. A
 * step of 1 from a whole number makes a count.
 */
int32_t egro_set_step(egro_problem *p, const char *variable, double step);

/**
 * Lets a design or environment variable take only those members of a catalogue, in any order,
 * that lie within its bounds. Without a tolerance, they reach the simulator bit for bit.
 */
int32_t egro_set_values(egro_problem *p,
                        const char *variable,
                        const double *values,
                        int32_t n_values);

/**
 * Adds a choice among labels, separated by commas, that have no order. Its value, in the inputs
 * and in a design, is the label's position, from 1.
 */
int32_t egro_add_design_choice(egro_problem *p, const char *name, const char *labels);

/**
 * Adds a condition that may be any of these labels, such as load cases. Its input is the label's
 * position, from 1.
 */
int32_t egro_add_environment_choice(egro_problem *p, const char *name, const char *labels);

/**
 * As egro_set_tolerance, in shares of the nominal value's magnitude: 0.05 is 5%. The variable's
 * range must not include zero.
 */
int32_t egro_set_relative_tolerance(egro_problem *p,
                                    const char *design,
                                    double below,
                                    double above);

/**
 * Adds a costly component with a simulator of its own. The budget then counts calls of each.
 */
int32_t egro_add_component(egro_problem *p,
                           const char *name,
                           int32_t n_inputs,
                           int32_t n_outputs);

/**
 * Feeds a component with these design and environment variables, separated by commas. Instances
 * of one component share its model and its budget.
 */
int32_t egro_add_instance(egro_problem *p, const char *component, const char *input_names);

/**
 * Names a component's outputs. With no system function, those named as responses are the
 * responses. If nothing is named, the outputs of all instances are the responses in order.
 */
int32_t egro_set_component_outputs(egro_problem *p, const char *component, const char *names);

/**
 * Sets what one simulation of a component costs beside the others; 1 by default.
 */
int32_t egro_set_component_cost(egro_problem *p, const char *component, double cost);

/**
 * Sets the function that egro_step and egro_run call for a component.
 */
int32_t egro_set_component_simulator(egro_problem *p,
                                     const char *component,
                                     egro_simulator simulator,
                                     void *user);

/**
 * Sets the cheap function from the inputs, followed by each instance's outputs, to the responses.
 * Any call that needs the model may call it, many thousands of times, with predicted outputs.
 */
int32_t egro_set_system(egro_problem *p, egro_simulator function, void *user);

/**
 * The component that an open ticket is for; answer it with that component's outputs. "" if there
 * is none. Never NULL; valid until the next call on p.
 */
const char *egro_ticket_component(egro_problem *p, int32_t ticket);

/**
 * Writes the inputs of the component that an open ticket is for.
 */
int32_t egro_get_component_inputs(egro_problem *p,
                                  int32_t ticket,
                                  double *inputs,
                                  int32_t n_inputs);

/**
 * Adds a simulation of a component that was run before, perhaps for another system.
 */
int32_t egro_add_component_sample(egro_problem *p,
                                  const char *component,
                                  const double *inputs,
                                  int32_t n_inputs,
                                  const double *outputs,
                                  int32_t n_outputs);

/**
 * As egro_import_csv, for a component. Its columns are "input 1" and so on, then its outputs by
 * name, or as "output 1" and so on.
 */
int32_t egro_import_component_csv(egro_problem *p, const char *component, const char *path);

/**
 * As egro_export_csv, for a component.
 */
int32_t egro_export_component_csv(egro_problem *p, const char *component, const char *path);

/**
 * As egro_set_simulator, which it replaces. With it, method auto searches locally beyond 60 inputs,
 * or the option local_beyond.
 */
int32_t egro_set_gradient_simulator(egro_problem *p,
                                    egro_gradient_simulator simulator,
                                    void *user);

/**
 * As egro_tell, with the Jacobian of egro_gradient_simulator. Set the option gradients
 * to 1 first, or only the local search uses it.
 */
int32_t egro_tell_gradient(egro_problem *p,
                           int32_t ticket,
                           const double *responses,
                           int32_t n_responses,
                           const double *jacobian,
                           int32_t n_jacobian);

/**
 * Names the nominal design that a local search begins with, and that other methods try first.
 * If it keeps its limits, they return no design that is worse.
 */
int32_t egro_set_start(egro_problem *p, const double *design, int32_t n_design);

/**
 * Sets the function that egro_step and egro_run call once each simulation is recorded. NULL
 * removes it.
 */
int32_t egro_set_progress(egro_problem *p, egro_progress progress, void *user);

/**
 * Sets the function that any call on p calls about four times a second while it fits or searches a
 * model, on the caller's thread. A call that it ends returns EGRO_ERROR_STOPPED and loses nothing.
 * NULL removes it.
 */
int32_t egro_set_heartbeat(egro_problem *p, egro_heartbeat heartbeat, void *user);

/**
 * One line: calls used, the best robust value and its error, feasibility, failures and time left.
 * Never NULL; valid until the next call on p.
 */
const char *egro_status_line(egro_problem *p);

/**
 * The status line, for showing after every simulation. While judging the answer would take over a
 * twentieth of the run's time, it gives the search's own estimate instead, as "not yet judged".
 */
const char *egro_progress_line(egro_problem *p);

/**
 * A few lines on the best design and its responses. Never NULL; valid until the next call on p.
 */
const char *egro_summary(egro_problem *p);

/**
 * Writes one self-contained HTML file on the answer and why to trust it, at any point of a run.
 */
int32_t egro_write_report(egro_problem *p, const char *path);

/**
 * Writes the report now, and rewrites it in one step as simulations come in. An open page refreshes
 * itself until the study ends. An empty path stops this.
 */
int32_t egro_set_live_report(egro_problem *p, const char *path);

/**
 * Makes the next requests check this nominal design, such as a rounded optimum. They count against
 * the budget, and end once a simulation refutes it. Read the result with egro_get_verdict.
 */
int32_t egro_check(egro_problem *p, const double *design, int32_t n_design);

/**
 * Writes 1 if a nominal design is shown feasible, and otherwise 0; and how many simulations within
 * its own scenarios support that. With none, "feasible" is a prediction.
 */
int32_t egro_get_verdict(egro_problem *p,
                         const double *design,
                         int32_t n_design,
                         int32_t *feasible,
                         int32_t *checked);

/**
 * Writes which of the four verdicts a nominal design has: EGRO_BREAKS_LIMIT, EGRO_NOT_KNOWN,
 * EGRO_PREDICTED or EGRO_CHECKED. That of the optimum is also the integer "standing".
 */
int32_t egro_get_standing(egro_problem *p,
                          const double *design,
                          int32_t n_design,
                          int32_t *standing);

/**
 * Writes the lowest and the highest value of each response over the scenarios of a nominal design,
 * as predicted, or as simulated where that reaches farther. They hold no margin.
 */
int32_t egro_get_ranges(egro_problem *p,
                        const double *design,
                        int32_t n_design,
                        double *lowest,
                        double *highest,
                        int32_t n_responses);

/**
 * Declares the standard deviation of a response between repeated runs; 0 if they always agree.
 * Without it, repeats estimate that where it matters. In a system, name a component or one of its
 * outputs. It may be set at any time.
 */
int32_t egro_set_noise(egro_problem *p, const char *response, double sd);

/**
 * Moves the bounds of a design or an environment variable, at any time. Steps start from the new
 * lower bound.
 */
int32_t egro_set_bounds(egro_problem *p, const char *variable, double lower, double upper);

/**
 * Moves the limits of a constraint, an array of them or a constraint on the design, at any time.
 */
int32_t egro_set_limits(egro_problem *p, const char *constraint, double lower, double upper);

/**
 * Takes back a request that was not run after all. It is no failure, and costs no budget.
 */
int32_t egro_cancel(egro_problem *p, int32_t ticket);

/**
 * Hands out every open ticket again, before any new one.
 */
int32_t egro_requeue(egro_problem *p);

/**
 * As egro_tell, for a simulation that ran at other inputs, such as rounded ones. In a system, they
 * are the component's own.
 */
int32_t egro_tell_at(egro_problem *p,
                     int32_t ticket,
                     const double *inputs,
                     int32_t n_inputs,
                     const double *responses,
                     int32_t n_responses);

/**
 * As egro_tell, but a response that is NaN or infinite is only missing, and the others are used.
 */
int32_t egro_tell_partial(egro_problem *p,
                          int32_t ticket,
                          const double *responses,
                          int32_t n_responses);

/**
 * Gives a sample's inputs and what the simulator returned, with NaN where it gave nothing. Samples
 * count from 1 to the integer "recorded". In a system, both are the component's own.
 */
int32_t egro_get_sample(egro_problem *p,
                        int32_t number,
                        double *inputs,
                        int32_t n_inputs,
                        double *responses,
                        int32_t n_responses);

/**
 * The name of the component that a sample is of, or "" if there is none. Never NULL; valid until
 * the next call on p.
 */
const char *egro_sample_component(egro_problem *p, int32_t number);

/**
 * Takes a wrong sample out of use for good. The others keep their numbers, and its call stays spent.
 */
int32_t egro_withdraw(egro_problem *p,
                      int32_t number);

/**
 * Says that there is a coarse model, such as a coarser mesh, and that a call of it costs this share
 * of one of the simulator. The budget then counts cost. Only the simulator checks an answer.
 */
int32_t egro_set_coarse_cost(egro_problem *p, double share);

/**
 * Sets the coarse model that egro_step and egro_run call. It takes and gives what the simulator does.
 */
int32_t egro_set_coarse_simulator(egro_problem *p,
                                  egro_simulator simulator,
                                  void *user);

/**
 * Writes 1 if an open ticket is for the coarse model, and 0 if it is for the simulator.
 */
int32_t egro_get_ticket_coarse(egro_problem *p,
                               int32_t ticket,
                               int32_t *coarse);

/**
 * Makes the search find the optimum for every limit of a constraint from one value to another.
 * egro_get_optimum stays that of the declared limit. It may be called at any time.
 */
int32_t egro_set_tradeoff(egro_problem *p, const char *constraint, double from, double to);

/**
 * Writes the best nominal design that is shown feasible at a limit in that range, its objective and
 * the standard error of that. EGRO_ERROR_STATE if there is none. egro_check and egro_get_verdict
 * judge a design from here at its own limit.
 */
int32_t egro_get_tradeoff(egro_problem *p,
                          double limit,
                          double *design,
                          int32_t n_design,
                          double *value,
                          double *error);

/**
 * Writes the trade-off as a table: for each of 21 limits, the design, its objective and the error.
 */
int32_t egro_export_tradeoff_csv(egro_problem *p, const char *path);

/**
 * Adds a design variable that only formulas see. It is part of a design, and no input of a simulation.
 */
int32_t egro_add_auxiliary(egro_problem *p,
                           const char *name,
                           double lower,
                           double upper);

/**
 * Makes a design variable's tolerance, each way, an expression in the nominal and auxiliary variables; or
 * its standard deviation, if it already has a scatter. It can be changed at any time.
 */
int32_t egro_set_tolerance_formula(egro_problem *p,
                                   const char *design,
                                   const char *expression);

/**
 * Adds an input that is set for each built unit. It follows the environment variables, and is no part
 * of a design.
 */
int32_t egro_add_tuning(egro_problem *p,
                        const char *name,
                        double lower,
                        double upper);

/**
 * Names the uncertain quantities, separated by commas, that are known when a tuning is set; "" for none.
 * By default those are every tolerance, scatter and shared error, and no condition. It can be changed at
 * any time.
 */
int32_t egro_set_observed(egro_problem *p,
                          const char *tuning,
                          const char *names);

/**
 * Writes the setting of each tuning for a unit that is built to this nominal design, and whether the
 * unit is then expected to keep the limits that they act on. What was measured on it is in the order of
 * egro_names "observed": a design variable as built, a shared error from -1 to 1, or a condition. NaN
 * stands for a quantity that is not yet known, and a tuning that observes one is set to NaN.
 */
int32_t egro_tune(egro_problem *p,
                  const double *design,
                  int32_t n_design,
                  const double *measured,
                  int32_t n_measured,
                  double *settings,
                  int32_t n_settings,
                  int32_t *keeps_limits);

/**
 * Adds count outputs, named name[1] and so on, that are one smooth quantity in many places. The
 * formula of an array takes them member by member; max, min, sum and mean make one value of them.
 */
int32_t egro_add_output_array(egro_problem *p, const char *name, int32_t count);

/**
 * Gives each member of an array of constraints its own limits, at any time. A limit at infinity or
 * DBL_MAX is absent.
 */
int32_t egro_set_member_limits(egro_problem *p,
                               const char *array,
                               const double *lower,
                               int32_t n_lower,
                               const double *upper,
                               int32_t n_upper);

/**
 * Says where each member of an array is, as in "66 MHz,67 MHz". Answers and reports show the label
 * beside the member's number. An array with a formula has those of the arrays in it.
 */
int32_t egro_set_member_labels(egro_problem *p, const char *array, const char *labels);

/**
 * Says which value a variable had in the samples from before it was added, as when it was fixed in
 * a deck. One that is added with equal bounds had that value.
 */
int32_t egro_set_earlier_value(egro_problem *p, const char *variable, double value);

/**
 * Makes a response, an array or an output the objective, at any time. It loses its limits, and the
 * former objective is only watched until egro_set_limits gives it some.
 */
int32_t egro_set_objective(egro_problem *p, const char *response, int32_t sense);

/**
 * Drops a constraint, an array or an output, at any time, with its noise and its trade-off. Its
 * values come back if one of its name is added again.
 */
int32_t egro_remove_response(egro_problem *p, const char *name);

/**
 * Gives a sample the responses that were added after it was simulated. They are in the order of
 * egro_tell; NaN leaves one out, and those that the sample has are ignored.
 */
int32_t egro_complete_sample(egro_problem *p,
                             int32_t number,
                             const double *responses,
                             int32_t n_responses);

/**
 * Names the unit of a variable, a response, an output or a constraint on the design, at any time.
 * It is shown in the summary and the report, and converts nothing.
 */
int32_t egro_set_unit(egro_problem *p, const char *name, const char *text);

/**
 * Writes the Sobol indices of a response of a nominal design, in the order of egro_names "uncertain":
 * the share of its variance that each quantity causes alone, and together with the others. An array
 * stands for its governing member. Quantities that are not independent get the indices of their group.
 */
int32_t egro_get_sensitivities(egro_problem *p,
                               const double *design,
                               int32_t n_design,
                               const char *response,
                               double *first_order,
                               double *total,
                               int32_t n_uncertain);

/**
 * As egro_predict, for many points that are laid end to end. The values and the errors follow point by
 * point, so n_values is the number of points times the number of responses.
 */
int32_t egro_predict_many(egro_problem *p,
                          const double *points,
                          int32_t n_numbers,
                          double *values,
                          double *errors,
                          int32_t n_values);

/**
 * The plots of the report as JSON, for drawing them elsewhere. Empty on an error; valid until the next
 * call on p.
 */
const char *egro_plots(egro_problem *p);

/**
 * Writes the study as it stands as a new journal, for egro_load. An existing journal is never replaced.
 */
int32_t egro_export_journal(egro_problem *p,
                            const char *path);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* EGRO_H */
