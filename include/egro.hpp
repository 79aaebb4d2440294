// libegro for C++17. egro.h documents what each call means.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef EGRO_HPP
#define EGRO_HPP

#include "egro.h"

#include <algorithm>
#include <exception>
#include <functional>
#include <limits>
#include <list>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace egro {

using Vector = std::vector<double>;

/// From inputs to responses. An empty result, or a NaN, marks the point as failed. An exception
/// comes out of run() or step(), and the next call simulates the same point again.
using Simulator = std::function<Vector(const Vector &inputs)>;

/// The same, and it fills `jacobian[r * inputs.size() + i]`, which starts as zeros.
using GradientSimulator = std::function<Vector(const Vector &inputs, Vector &jacobian)>;

/// Is told the status line and the number of calls after each simulation. False stops the run.
using Progress = std::function<bool(const std::string &line, int32_t calls)>;

/// Is called about four times a second while the library computes. False ends the call under way.
using Heartbeat = std::function<bool()>;

/// The absent side of a constraint, with the right sign.
inline constexpr double unbounded = (std::numeric_limits<double>::max)();

enum class Sense : int32_t { minimize = EGRO_MINIMIZE, maximize = EGRO_MAXIMIZE };

/// A refused call. The problem can still be used.
class Error : public std::runtime_error {
public:
    Error(int32_t status, const std::string &message) : std::runtime_error(message), status_(status) {}
    /// One of the EGRO_ERROR_ constants.
    int32_t status() const noexcept { return status_; }

private:
    int32_t status_;
};

struct Request {
    int32_t ticket = 0;
    /// In a system, these are the inputs of the component to simulate.
    Vector inputs;
    std::string component;
};

/// The best design at one limit of a trade-off, its objective and the standard error.
struct Tradeoff {
    Vector design;
    double value = 0, error = 0;
};

struct Estimate {
    double value = 0, error = 0;
};

/// A probability with its 95% interval, which includes the model's error.
struct Probability {
    double value = 0, lowest = 0, highest = 0;
};

/// The inputs of the likeliest failure, each uncertain quantity's share of the risk, and the
/// reliability index.
struct Reliability {
    Vector design_point, shares;
    double beta = 0;
};

/// The setting of each tuning for one unit, and whether that is then expected to keep the limits
/// that they act on.
struct Tuning {
    Vector settings;
    bool keeps_limits = false;
};

/// A value and a standard error for each response.
struct Estimates {
    Vector values, errors;
};

/// The Sobol indices of each uncertain quantity.
struct Sensitivities {
    Vector first_order, total;
};

/// The lowest and the highest value of each response.
struct Ranges {
    Vector lowest, highest;
};

/// A recorded simulation, with NaN for what it did not give. In a system, it is of one component.
struct Sample {
    Vector inputs, responses;
    std::string component;
};

enum class Standing : int32_t {
    breaks_limit = EGRO_BREAKS_LIMIT,
    not_known = EGRO_NOT_KNOWN,
    predicted = EGRO_PREDICTED,
    checked = EGRO_CHECKED,
};

struct Verdict {
    bool feasible = false;
    /// The simulations of the design itself that support it.
    int32_t checked = 0;
};

struct Result {
    Vector design;
    /// Each response at its worst, and the standard errors.
    Vector values, errors;
    bool feasible = false;
    int32_t calls = 0;
    std::string stop_reason;
};

inline std::string version() { return egro_version(); }

/// One robust optimisation. It can be moved; `copy` makes another.
class Problem {
    using Name = const std::string &;

public:
    void add_design(Name name, double lower, double upper) {
        require(egro_add_design(handle(), name.c_str(), lower, upper));
    }
    void add_environment(Name name, double lower, double upper) {
        require(egro_add_environment(handle(), name.c_str(), lower, upper));
    }
    void set_tolerance(Name design, double below, double above) {
        require(egro_set_tolerance(handle(), design.c_str(), below, above));
    }
    void add_error(Name name, const Vector &shift) {
        require(egro_add_error(handle(), name.c_str(), shift.data(), length(shift)));
    }
    void add_relative_error(Name name, const Vector &shift) {
        require(egro_add_relative_error(handle(), name.c_str(), shift.data(), length(shift)));
    }
    /// The names are separated by commas.
    void add_ball(Name names) { require(egro_add_ball(handle(), names.c_str())); }
    void add_objective(Name name, Sense sense = Sense::minimize) {
        require(egro_add_objective(handle(), name.c_str(), static_cast<int32_t>(sense)));
    }
    void add_constraint(Name name, double lower, double upper) {
        require(egro_add_constraint(handle(), name.c_str(), lower, upper));
    }
    void add_linear_constraint(Name name, const Vector &coefficients, double lower, double upper) {
        require(egro_add_linear_constraint(handle(), name.c_str(), coefficients.data(),
                                           length(coefficients), lower, upper));
    }

    void set_int(Name key, int32_t value) { require(egro_set_int(handle(), key.c_str(), value)); }
    void set_real(Name key, double value) { require(egro_set_real(handle(), key.c_str(), value)); }
    void set_string(Name key, Name value) {
        require(egro_set_string(handle(), key.c_str(), value.c_str()));
    }
    int32_t get_int(Name key) {
        int32_t value = 0;
        require(egro_get_int(handle(), key.c_str(), &value));
        return value;
    }
    double get_real(Name key) {
        double value = 0;
        require(egro_get_real(handle(), key.c_str(), &value));
        return value;
    }
    std::vector<std::string> names(Name key) {
        std::vector<std::string> found;
        const std::string list = egro_names(handle(), key.c_str());
        for (size_t start = 0, end; start < list.size(); start = end + 1) {
            end = list.find(',', start);
            if (end == std::string::npos) end = list.size();
            found.push_back(list.substr(start, end - start));
        }
        return found;
    }

    void set_simulator(Simulator simulator) {
        const egro_simulator function = simulator ? simulate : nullptr;
        require(egro_set_simulator(handle(), function, keep(std::move(simulator))));
    }
    /// Runs one simulation; false if there was none to run.
    bool step() { return require(egro_step(handle())) == EGRO_OK; }
    Result run() {
        require(egro_run(handle()));
        return result();
    }
    Result run(Simulator simulator) {
        set_simulator(std::move(simulator));
        return run();
    }

    /// Nothing if the study is done(), or is waiting for an open ticket.
    std::optional<Request> ask() {
        Request request{0, sized("inputs"), ""};
        if (require(egro_ask(handle(), &request.ticket, request.inputs.data(), length(request.inputs))))
            return std::nullopt;
        request.component = egro_ticket_component(handle(), request.ticket);
        if (!request.component.empty()) {
            Vector &own = request.inputs = sized("inputs:" + request.component);
            require(egro_get_component_inputs(handle(), request.ticket, own.data(), length(own)));
        }
        return request;
    }
    void tell(int32_t ticket, const Vector &responses) {
        require(egro_tell(handle(), ticket, responses.data(), length(responses)));
    }
    void tell_failure(int32_t ticket) { require(egro_tell_failure(handle(), ticket)); }
    void add_sample(const Vector &inputs, const Vector &responses) {
        require(egro_add_sample(handle(), inputs.data(), length(inputs), responses.data(),
                                length(responses)));
    }
    bool done() { return !stop_reason().empty(); }
    std::string stop_reason() { return egro_stop_reason(handle()); }

    /// The best answer so far.
    Result result() {
        Estimates worst = robust_values();
        return {optimum(), std::move(worst.values), std::move(worst.errors),
                get_int("feasible") == 1, get_int("calls"), stop_reason()};
    }
    Vector optimum() {
        Vector design = sized("designs");
        require(egro_get_optimum(handle(), design.data(), length(design)));
        return design;
    }
    Estimates robust_values() {
        Estimates e = estimates();
        require(egro_get_robust_values(handle(), e.values.data(), e.errors.data(), length(e.values)));
        return e;
    }
    Vector worst_case(Name response) {
        Vector inputs = sized("inputs");
        require(egro_get_worst_case(handle(), response.c_str(), inputs.data(), length(inputs)));
        return inputs;
    }
    Estimates assess(const Vector &design) {
        Estimates e = estimates();
        require(egro_assess(handle(), design.data(), length(design), e.values.data(), e.errors.data(),
                            length(e.values)));
        return e;
    }
    Estimates predict(const Vector &inputs) {
        Estimates e = estimates();
        require(egro_predict(handle(), inputs.data(), length(inputs), e.values.data(),
                             e.errors.data(), length(e.values)));
        return e;
    }

    /// For points laid end to end. The estimates follow point by point.
    Estimates predict_many(const Vector &points) {
        const size_t count = points.size() / (std::max)(sized("inputs").size(), size_t{1});
        const Vector room(count * sized("responses").size());
        Estimates e{room, room};
        require(egro_predict_many(handle(), points.data(), length(points), e.values.data(), e.errors.data(),
                                  length(room)));
        return e;
    }
    Sensitivities sensitivities(const Vector &design, Name response) {
        Sensitivities s{sized("uncertain"), sized("uncertain")};
        require(egro_get_sensitivities(handle(), design.data(), length(design), response.c_str(),
                                       s.first_order.data(), s.total.data(), length(s.total)));
        return s;
    }

    void check(const Vector &design) { require(egro_check(handle(), design.data(), length(design))); }
    Verdict verdict(const Vector &design) {
        int32_t feasible = 0, checked = 0;
        require(egro_get_verdict(handle(), design.data(), length(design), &feasible, &checked));
        return {feasible == 1, checked};
    }
    Standing standing(const Vector &design) {
        int32_t standing = EGRO_NOT_KNOWN;
        require(egro_get_standing(handle(), design.data(), length(design), &standing));
        return static_cast<Standing>(standing);
    }
    Ranges ranges(const Vector &design) {
        Ranges r{sized("responses"), sized("responses")};
        require(egro_get_ranges(handle(), design.data(), length(design), r.lowest.data(),
                                r.highest.data(), length(r.lowest)));
        return r;
    }
    void set_noise(Name response, double sd) { require(egro_set_noise(handle(), response.c_str(), sd)); }

    void open_journal(Name path) { require(egro_open_journal(handle(), path.c_str())); }
    void export_journal(Name path) { require(egro_export_journal(handle(), path.c_str())); }
    void import_csv(Name path) { require(egro_import_csv(handle(), path.c_str())); }
    void export_csv(Name path) { require(egro_export_csv(handle(), path.c_str())); }

    void set_normal(Name name, double mean, double sd) {
        require(egro_set_normal(handle(), name.c_str(), mean, sd));
    }
    void set_measure(Name response, Name measure, double level = 0) {
        require(egro_set_measure(handle(), response.c_str(), measure.c_str(), level));
    }
    void set_simulation_error(Name response, double absolute, double relative, Name shape = "box") {
        require(egro_set_simulation_error(handle(), response.c_str(), absolute, relative, shape.c_str()));
    }
    void set_step(Name variable, double step) {
        require(egro_set_step(handle(), variable.c_str(), step));
    }
    void set_values(Name variable, const Vector &values) {
        require(egro_set_values(handle(), variable.c_str(), values.data(), length(values)));
    }
    void add_design_choice(Name name, Name labels) {
        require(egro_add_design_choice(handle(), name.c_str(), labels.c_str()));
    }
    void add_environment_choice(Name name, Name labels) {
        require(egro_add_environment_choice(handle(), name.c_str(), labels.c_str()));
    }
    void set_relative_tolerance(Name design, double below, double above) {
        require(egro_set_relative_tolerance(handle(), design.c_str(), below, above));
    }

    void set_scale(Name variable, Name scale) {
        require(egro_set_scale(handle(), variable.c_str(), scale.c_str()));
    }
    void set_dependence(Name response, Name inputs) {
        require(egro_set_dependence(handle(), response.c_str(), inputs.c_str()));
    }
    void add_constraint_array(Name name, int32_t count, double lower, double upper) {
        require(egro_add_constraint_array(handle(), name.c_str(), count, lower, upper));
    }
    void add_output(Name name) { require(egro_add_output(handle(), name.c_str())); }
    void add_output_array(Name name, int32_t count) {
        require(egro_add_output_array(handle(), name.c_str(), count));
    }
    void set_member_limits(Name array, const Vector &lower, const Vector &upper) {
        require(egro_set_member_limits(handle(), array.c_str(), lower.data(), length(lower), upper.data(),
                                       length(upper)));
    }
    void set_member_labels(Name array, Name labels) {
        require(egro_set_member_labels(handle(), array.c_str(), labels.c_str()));
    }
    void set_formula(Name response, Name expression) {
        require(egro_set_formula(handle(), response.c_str(), expression.c_str()));
    }
    void add_design_constraint(Name name, Name expression, double lower, double upper) {
        require(egro_add_design_constraint(handle(), name.c_str(), expression.c_str(), lower, upper));
    }
    void add_peak_objective(Name name, int32_t count) {
        require(egro_add_peak_objective(handle(), name.c_str(), count));
    }
    Estimate get_yield(const Vector &design) {
        Estimate e;
        require(egro_get_yield(handle(), design.data(), length(design), &e.value, &e.error));
        return e;
    }

    void add_random(Name name, Name family, double mean, double sd) {
        require(egro_add_random(handle(), name.c_str(), family.c_str(), mean, sd));
    }
    void set_scatter(Name design, Name family, double sd) {
        require(egro_set_scatter(handle(), design.c_str(), family.c_str(), sd));
    }
    void set_relative_scatter(Name design, Name family, double share) {
        require(egro_set_relative_scatter(handle(), design.c_str(), family.c_str(), share));
    }
    void set_correlation(Name first, Name second, double rho) {
        require(egro_set_correlation(handle(), first.c_str(), second.c_str(), rho));
    }
    void set_observations(Name names, const Vector &rows) {
        require(egro_set_observations(handle(), names.c_str(), rows.data(), length(rows)));
    }
    void set_interval(Name name) { require(egro_set_interval(handle(), name.c_str())); }
    void set_required_yield(double share) { require(egro_set_required_yield(handle(), share)); }
    void add_yield_objective(Name name) { require(egro_add_yield_objective(handle(), name.c_str())); }
    Probability get_failure_probability(const Vector &design, Name constraint = "") {
        Probability p;
        require(egro_get_failure_probability(handle(), design.data(), length(design), constraint.c_str(),
                                             &p.value, &p.lowest, &p.highest));
        return p;
    }
    Reliability get_reliability(const Vector &design, Name constraint = "") {
        Reliability r{sized("inputs"), sized("uncertain")};
        require(egro_get_reliability(handle(), design.data(), length(design), constraint.c_str(),
                                     r.design_point.data(), length(r.design_point), r.shares.data(),
                                     length(r.shares), &r.beta));
        return r;
    }

    void add_auxiliary(Name name, double lower, double upper) {
        require(egro_add_auxiliary(handle(), name.c_str(), lower, upper));
    }
    void set_tolerance_formula(Name design, Name expression) {
        require(egro_set_tolerance_formula(handle(), design.c_str(), expression.c_str()));
    }
    void add_tuning(Name name, double lower, double upper) {
        require(egro_add_tuning(handle(), name.c_str(), lower, upper));
    }
    void set_observed(Name tuning, Name names) {
        require(egro_set_observed(handle(), tuning.c_str(), names.c_str()));
    }
    Tuning tune(const Vector &design, const Vector &measured) {
        Vector settings = sized("tunings");
        int32_t keeps_limits = 0;
        require(egro_tune(handle(), design.data(), length(design), measured.data(), length(measured),
                          settings.data(), length(settings), &keeps_limits));
        return {std::move(settings), keeps_limits != 0};
    }

    void add_component(Name name, int32_t inputs, int32_t outputs) {
        require(egro_add_component(handle(), name.c_str(), inputs, outputs));
    }
    void add_instance(Name component, Name input_names) {
        require(egro_add_instance(handle(), component.c_str(), input_names.c_str()));
    }
    void set_component_outputs(Name component, Name names) {
        require(egro_set_component_outputs(handle(), component.c_str(), names.c_str()));
    }
    void set_component_cost(Name component, double cost) {
        require(egro_set_component_cost(handle(), component.c_str(), cost));
    }
    void set_component_simulator(Name component, Simulator simulator) {
        const egro_simulator function = simulator ? simulate : nullptr;
        require(egro_set_component_simulator(handle(), component.c_str(), function,
                                             keep(std::move(simulator))));
    }
    void set_system(Simulator system) {
        const egro_simulator function = system ? simulate : nullptr;
        require(egro_set_system(handle(), function, keep(std::move(system))));
    }
    void add_component_sample(Name component, const Vector &inputs, const Vector &outputs) {
        require(egro_add_component_sample(handle(), component.c_str(), inputs.data(), length(inputs),
                                          outputs.data(), length(outputs)));
    }
    void import_component_csv(Name component, Name path) {
        require(egro_import_component_csv(handle(), component.c_str(), path.c_str()));
    }
    void export_component_csv(Name component, Name path) {
        require(egro_export_component_csv(handle(), component.c_str(), path.c_str()));
    }

    void set_gradient_simulator(GradientSimulator simulator) {
        const egro_gradient_simulator function = simulator ? simulate_gradient : nullptr;
        require(egro_set_gradient_simulator(handle(), function, keep(std::move(simulator))));
    }
    void tell_gradient(int32_t ticket, const Vector &responses, const Vector &jacobian) {
        require(egro_tell_gradient(handle(), ticket, responses.data(), length(responses),
                                   jacobian.data(), length(jacobian)));
    }
    void set_start(const Vector &design) {
        require(egro_set_start(handle(), design.data(), length(design)));
    }

    void set_coarse_cost(double share) { require(egro_set_coarse_cost(handle(), share)); }
    void set_coarse_simulator(Simulator simulator) {
        const egro_simulator function = simulator ? simulate : nullptr;
        require(egro_set_coarse_simulator(handle(), function, keep(std::move(simulator))));
    }
    /// Whether an open ticket is for the coarse model.
    bool ticket_coarse(int32_t ticket) {
        int32_t coarse = 0;
        require(egro_get_ticket_coarse(handle(), ticket, &coarse));
        return coarse == 1;
    }

    void set_tradeoff(Name constraint, double from, double to) {
        require(egro_set_tradeoff(handle(), constraint.c_str(), from, to));
    }
    Tradeoff tradeoff(double limit) {
        Tradeoff t{sized("designs"), 0, 0};
        require(egro_get_tradeoff(handle(), limit, t.design.data(), length(t.design), &t.value, &t.error));
        return t;
    }
    void export_tradeoff_csv(Name path) { require(egro_export_tradeoff_csv(handle(), path.c_str())); }

    void set_progress(Progress progress) {
        const egro_progress function = progress ? watch : nullptr;
        require(egro_set_progress(handle(), function, keep(std::move(progress))));
    }
    void set_heartbeat(Heartbeat heartbeat) {
        const egro_heartbeat function = heartbeat ? beat : nullptr;
        require(egro_set_heartbeat(handle(), function, keep(std::move(heartbeat))));
    }
    std::string status_line() { return required(egro_status_line(handle())); }
    std::string progress_line() { return required(egro_progress_line(handle())); }
    std::string summary() { return required(egro_summary(handle())); }
    void write_report(Name path) { require(egro_write_report(handle(), path.c_str())); }
    void set_unit(Name name, Name text) { require(egro_set_unit(handle(), name.c_str(), text.c_str())); }
    /// Those of the report, as JSON.
    std::string plots() {
        const std::string text = egro_plots(handle());
        require(text.empty() ? EGRO_ERROR_STATE : EGRO_OK);
        return text;
    }
    void set_live_report(Name path) { require(egro_set_live_report(handle(), path.c_str())); }

    void set_bounds(Name variable, double lower, double upper) {
        require(egro_set_bounds(handle(), variable.c_str(), lower, upper));
    }
    void set_limits(Name constraint, double lower, double upper) {
        require(egro_set_limits(handle(), constraint.c_str(), lower, upper));
    }
    void set_earlier_value(Name variable, double value) {
        require(egro_set_earlier_value(handle(), variable.c_str(), value));
    }
    void set_objective(Name response, Sense sense = Sense::minimize) {
        require(egro_set_objective(handle(), response.c_str(), static_cast<int32_t>(sense)));
    }
    void remove_response(Name name) { require(egro_remove_response(handle(), name.c_str())); }
    void complete_sample(int32_t number, const Vector &responses) {
        require(egro_complete_sample(handle(), number, responses.data(), length(responses)));
    }
    /// The definition, options and samples, for a what-if.
    Problem copy() {
        Problem other;
        egro_problem *const made = egro_copy(handle());
        require(made ? EGRO_OK : EGRO_ERROR_STATE);
        egro_free(std::exchange(other.state_->handle, made));
        return other;
    }
    void load(Name path) { require(egro_load(handle(), path.c_str())); }
    void cancel(int32_t ticket) { require(egro_cancel(handle(), ticket)); }
    void requeue() { require(egro_requeue(handle())); }
    void tell_at(int32_t ticket, const Vector &inputs, const Vector &responses) {
        require(egro_tell_at(handle(), ticket, inputs.data(), length(inputs), responses.data(),
                             length(responses)));
    }
    void tell_partial(int32_t ticket, const Vector &responses) {
        require(egro_tell_partial(handle(), ticket, responses.data(), length(responses)));
    }
    Sample sample(int32_t number) {
        const std::string component = egro_sample_component(handle(), number);
        const std::string of = component.empty() ? "" : ":" + component;
        Sample s{sized("inputs" + of), sized("outputs" + of), component};
        require(egro_get_sample(handle(), number, s.inputs.data(), length(s.inputs), s.responses.data(),
                                length(s.responses)));
        return s;
    }
    void withdraw(int32_t number) { require(egro_withdraw(handle(), number)); }

    /// For the C interface. Null once the problem has been moved from.
    egro_problem *handle() const noexcept { return state_ ? state_->handle : nullptr; }

private:
    /// On the heap, so that the library's pointers to it survive a move.
    struct State {
        State() = default;
        State(const State &) = delete;
        State &operator=(const State &) = delete;
        ~State() { egro_free(handle); }

        egro_problem *handle = egro_create();
        std::list<std::shared_ptr<void>> callbacks;
        std::exception_ptr thrown;
    };

    template <class Function> struct Callback {
        Function function;
        State *state;
    };

    template <class Function> void *keep(Function function) {
        if (!state_) return nullptr;
        Callback<Function> callback{std::move(function), state_.get()};
        state_->callbacks.push_back(std::make_shared<Callback<Function>>(std::move(callback)));
        return state_->callbacks.back().get();
    }

    /// No exception may pass through the library, so it is held until the C call returns.
    template <class Function, class Body> static int32_t shielded(void *user, Body body) noexcept {
        auto &callback = *static_cast<Callback<Function> *>(user);
        try {
            return body(callback.function);
        } catch (...) {
            callback.state->thrown = std::current_exception();
            return -1;
        }
    }

    static void deliver(const Vector &values, double *target, int32_t count, const char *what) {
        if (length(values) != count)
            throw Error(EGRO_ERROR_ARGUMENT, "the simulator returned " + std::to_string(values.size()) +
                                                 " " + what + "; return " + std::to_string(count));
        std::copy(values.begin(), values.end(), target);
    }

    static int32_t simulate(const double *inputs, int32_t n_inputs, double *responses,
                            int32_t n_responses, void *user) noexcept {
        return shielded<Simulator>(user, [&](Simulator &simulator) {
            const Vector values = simulator(Vector(inputs, inputs + n_inputs));
            if (values.empty()) return 1;
            deliver(values, responses, n_responses, "responses");
            return 0;
        });
    }

    static int32_t simulate_gradient(const double *inputs, int32_t n_inputs, double *responses,
                                     int32_t n_responses, double *jacobian, void *user) noexcept {
        return shielded<GradientSimulator>(user, [&](GradientSimulator &simulator) {
            Vector slopes(static_cast<size_t>(n_inputs * n_responses));
            const Vector values = simulator(Vector(inputs, inputs + n_inputs), slopes);
            if (values.empty()) return 1;
            deliver(values, responses, n_responses, "responses");
            deliver(slopes, jacobian, n_inputs * n_responses, "slopes");
            return 0;
        });
    }

    static int32_t watch(const char *line, int32_t calls, void *user) noexcept {
        return shielded<Progress>(user, [&](Progress &progress) { return progress(line, calls) ? 0 : 1; });
    }

    static int32_t beat(void *user) noexcept {
        return shielded<Heartbeat>(user, [](Heartbeat &heartbeat) { return heartbeat() ? 0 : 1; });
    }

    std::string required(std::string text) {
        require(EGRO_OK);
        return text;
    }

    int32_t require(int32_t status) {
        if (state_ && state_->thrown) std::rethrow_exception(std::exchange(state_->thrown, nullptr));
        if (status < 0) throw Error(status, egro_last_error(handle()));
        return status;
    }

    static int32_t length(const Vector &values) {
        return static_cast<int32_t>((std::min<size_t>)(values.size(), INT32_MAX));
    }
    Vector sized(Name count) { return Vector(static_cast<size_t>(get_int(count))); }
    Estimates estimates() { return {sized("responses"), sized("responses")}; }

    std::unique_ptr<State> state_ = std::make_unique<State>();
};

} // namespace egro

#endif
