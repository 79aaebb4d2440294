// The C++ class: ownership, errors, exceptions from simulators, and every answer.
#include <egro.hpp>

#include <chrono>
#include <thread>
#include <type_traits>

#include "spacer.h"

static_assert(!std::is_copy_constructible_v<egro::Problem>);
static_assert(std::is_nothrow_move_constructible_v<egro::Problem>);

namespace {

struct Diverged {
    int code;
};

egro::Vector spacer(const egro::Vector &inputs) {
    egro::Vector responses(RESPONSES);
    spacer_responses(inputs.data(), responses.data());
    return responses;
}

egro::Problem defined() {
    egro::Problem problem;
    problem.add_design("size", 0.5, 2);
    problem.set_tolerance("size", 0.05, 0.05);
    problem.add_error("wear", {0.05});
    problem.add_environment("load", 1, 2);
    problem.add_objective("cost");
    problem.add_constraint("stress", -egro::unbounded, 2);
    problem.add_linear_constraint("fit", {1}, 0.6, egro::unbounded);
    problem.set_int("budget", BUDGET);
    return problem;
}

template <class Call> void check_refused(Call call, int32_t status, const char *naming) {
    try {
        call();
    } catch (const egro::Error &error) {
        CHECK(error.status() == status && strstr(error.what(), naming));
        return;
    }
    FAIL("nothing was thrown about %s", naming);
}

void a_thrown_exception_comes_out_and_the_run_carries_on() {
    egro::Problem first = defined();
    std::vector<egro::Vector> seen;
    first.set_simulator([&](const egro::Vector &inputs) {
        seen.push_back(inputs);
        if (seen.size() == 7) throw Diverged{42};
        return spacer(inputs);
    });
    egro::Problem problem = std::move(first);
    check_refused([&] { first.step(); }, EGRO_ERROR_ARGUMENT, "NULL");
    int code = 0;
    try {
        problem.run();
    } catch (const Diverged &diverged) {
        code = diverged.code;
    }
    CHECK(code == 42 && problem.get_int("calls") == 6);

    const egro::Result result = problem.run();
    CHECK(seen[6] == seen[7] && result.feasible && problem.done());
    CHECK_NEAR(result.design[0], 1.1, 0.02);
    CHECK_NEAR(problem.worst_case("stress")[1], 2, 1e-9);
    CHECK_NEAR(problem.assess(result.design).values[1], result.values[1], 1e-6);
    CHECK_NEAR(problem.predict({1, 2}).values[1], 2, 0.02);
}

void mistakes_become_exceptions() {
    egro::Problem problem = defined();
    check_refused([&] { problem.add_design("gap", 2, 1); }, EGRO_ERROR_ARGUMENT, "gap");
    check_refused([&] { problem.add_relative_error("scale", {1, 2}); }, EGRO_ERROR_ARGUMENT, "scale");
    check_refused([&] { problem.add_ball("load,nothing"); }, EGRO_ERROR_ARGUMENT, "nothing");
    check_refused([&] { problem.set_string("method", "magic"); }, EGRO_ERROR_ARGUMENT, "magic");
    check_refused([&] { problem.run([](auto &) { return egro::Vector{1}; }); }, EGRO_ERROR_ARGUMENT,
                  "return 2");
    check_refused([&] { problem.run([&](auto &) { return problem.optimum(); }); }, EGRO_ERROR_STATE,
                  "callback");
    problem.set_simulator([](auto &) { return egro::Vector{}; });
    CHECK(problem.step() && problem.get_int("failures") == 1);
    problem.set_progress([](const std::string &line, int32_t) { return line.find("2 failures") == line.npos; });
    check_refused([&] { problem.run(); }, EGRO_ERROR_STOPPED, "progress");
    CHECK(problem.status_line().find("2/18 calls") == 0);
}

void ask_and_tell() {
    egro::Problem problem = defined();
    problem.set_real("kappa", 2);
    problem.add_sample({1, 1}, spacer({1, 1}));
    // One slow simulation makes a heartbeat due at the first fit.
    problem.set_heartbeat([] { return false; });
    const auto slow = [&](const egro::Vector &inputs) {
        static bool is_first = true;
        if (std::exchange(is_first, false)) std::this_thread::sleep_for(std::chrono::milliseconds(300));
        return spacer(inputs);
    };
    check_refused([&] { problem.run(slow); }, EGRO_ERROR_STOPPED, "heartbeat");
    problem.set_heartbeat(nullptr);
    while (auto request = problem.ask()) problem.tell(request->ticket, spacer(request->inputs));
    CHECK(problem.get_real("kappa") == 2 && problem.done() && !egro::version().empty());
    CHECK_NEAR(problem.result().design[0], 1.1, 0.02);
}

void an_array_and_formulas() {
    egro::Problem problem;
    problem.add_design("size", 0.01, 100);
    problem.set_scale("size", "log");
    problem.add_design_constraint("room", "size^2", 0, 25);
    problem.add_output("area");
    problem.set_dependence("area", "size");
    problem.add_objective("cost");
    problem.set_formula("cost", "2 * area");
    problem.add_constraint_array("stress", 3, 0, 1);
    problem.set_int("budget", 15);
    problem.run([](const egro::Vector &x) { return egro::Vector{x[0], 1 / x[0], 2 / x[0], 0.5 / x[0]}; });
    CHECK(problem.get_int("governing:stress") == 2 && problem.get_int("outputs") == 4);
    CHECK_NEAR(problem.result().design[0], 2, 0.01);
}

void stock_sizes_and_choices() {
    egro::Problem problem;
    problem.add_design_choice("metal", "brass, steel");
    problem.add_design("gauge", 1, 5);
    problem.set_values("gauge", {4.7, 1.5, 2.2, 3.3});
    problem.set_relative_tolerance("gauge", 0.1, 0.1);
    problem.add_design("ribs", 1, 2);
    problem.set_step("ribs", 1);
    problem.add_environment_choice("case", "calm, gust");
    problem.add_objective("cost");
    problem.add_constraint("stress", 0, 0.23);
    problem.set_int("budget", 30);
    problem.run([](const egro::Vector &x) { return egro::Vector{x[1] + 0.1 * x[2], x[3] / (x[0] * x[1] * x[2])}; });
    CHECK((problem.result().design == egro::Vector{2, 3.3, 2}));
}

void a_study_changes() {
    egro::Problem problem = defined();
    problem.set_live_report("");
    problem.cancel(problem.ask()->ticket);
    const auto request = *problem.ask();
    problem.requeue();
    CHECK(problem.ask()->ticket == request.ticket);
    problem.tell_at(request.ticket, {1.5, 1}, spacer({1.5, 1}));
    problem.tell_partial(problem.ask()->ticket, {1e6, NAN});
    CHECK((problem.sample(1).inputs == egro::Vector{1.5, 1}) && std::isnan(problem.sample(2).responses[1]));
    problem.withdraw(2);
    egro::Problem other = problem.copy();
    other.set_bounds("size", 0.5, 3);
    other.set_limits("stress", 0, 1);
    CHECK_NEAR(other.run(spacer).design[0], 2.1, 0.02);
    CHECK(problem.progress_line().find("2/") == 0);
}

void a_rounded_design_is_checked() {
    egro::Problem problem = defined();
    problem.set_noise("stress", 0);
    problem.run(spacer);
    CHECK(problem.get_int("checked") > 0 && !problem.verdict({1}).feasible);
    const int32_t before = problem.verdict({1.5}).checked;
    problem.set_int("budget", BUDGET + 6);
    problem.check({1.5});
    problem.run();
    CHECK(problem.verdict({1.5}).feasible && problem.verdict({1.5}).checked == before + 6);
    CHECK(problem.standing({1.5}) == egro::Standing::checked);
    CHECK(problem.standing({0.8}) == egro::Standing::breaks_limit);
    const egro::Ranges ranges = problem.ranges({1.5});
    CHECK_NEAR(ranges.lowest[1], 1 / 1.6, 0.01);
    CHECK_NEAR(ranges.highest[1], 2 / 1.4, 0.01);
}

void files() {
    std::remove("wrapper.journal");
    egro::Problem problem = defined();
    problem.open_journal("wrapper.journal");
    const egro::Result first = problem.run(spacer);
    problem.export_csv("wrapper.csv");
    problem = defined();
    problem.import_csv("wrapper.csv");
    CHECK(problem.get_int("samples") == first.calls);
    problem = defined();
    problem.open_journal("wrapper.journal");
    CHECK(problem.result().design == first.design);
}

void separate_simulators_and_a_system_that_throws() {
    egro::Problem problem = defined();
    problem.add_component("solver", 2, 2);
    problem.add_instance("solver", "size, load");
    check_refused([&] { problem.run(spacer); }, EGRO_ERROR_STATE, "\"solver\" has no simulator");
    problem.set_component_simulator("solver", spacer);
    const auto request = problem.ask();
    CHECK(request->component == "solver");
    problem.tell(request->ticket, spacer(request->inputs));
    for (int i = 0; i < 5; ++i) problem.step();
    problem.set_system([](auto &) -> egro::Vector { throw egro::Error(7, "from the system"); });
    check_refused([&] { problem.optimum(); }, 7, "from the system");
}

void a_coarse_model_and_the_tradeoff() {
    egro::Problem problem = defined();
    problem.set_coarse_cost(0.1);
    problem.set_tradeoff("stress", 1.25, 2.5);
    check_refused([&] { problem.run(spacer); }, EGRO_ERROR_STATE, "egro_set_coarse_simulator");
    int32_t coarse_calls = 0;
    problem.set_coarse_simulator([&](const egro::Vector &inputs) {
        ++coarse_calls;
        return spacer({1.02 * inputs[0], inputs[1]});
    });
    const int32_t ticket = problem.ask()->ticket;
    const bool is_coarse = problem.ticket_coarse(ticket);
    problem.requeue();
    problem.step();
    CHECK(coarse_calls == is_coarse);
    CHECK_NEAR(problem.run().design[0], 1.1, 0.02);
    CHECK(coarse_calls > 4 && coarse_calls == problem.get_int("coarse_calls"));
    const egro::Tradeoff best = problem.tradeoff(1.6);
    CHECK_NEAR(best.design[0], 1.36, 0.01);
    CHECK_NEAR(best.value, spacer({best.design[0] + 0.1, 2})[0], 3 * best.error + 1e-3);
    check_refused([&] { problem.export_tradeoff_csv("no/such.csv"); }, EGRO_ERROR_FILE, "such.csv");
}

void a_reliability() {
    egro::Problem problem;
    problem.add_design("size", 1, 3);
    problem.set_relative_scatter("size", "normal", 0.05);
    problem.set_scatter("size", "normal", 0.06);
    problem.add_random("load", "normal", 1, 0.08);
    problem.set_correlation("size", "load", 0);
    problem.add_objective("cost");
    problem.set_measure("cost", "nominal");
    problem.add_constraint("excess", -egro::unbounded, 0);
    problem.set_required_yield(0.97725);
    check_refused([&] { problem.set_interval("load"); }, EGRO_ERROR_ARGUMENT, "distribution");
    check_refused([&] { problem.set_observations("load", {1, 2}); }, EGRO_ERROR_ARGUMENT, "distribution");
    check_refused([&] { problem.add_yield_objective("yield"); }, EGRO_ERROR_ARGUMENT, "already");
    problem.set_int("budget", 16);
    const auto simulate = [](const egro::Vector &x) { return egro::Vector{x[0], x[1] - x[0]}; };
    CHECK_NEAR(problem.run(simulate).design[0], 1.2, 0.005);
    const egro::Probability fails = problem.get_failure_probability({1.3});
    CHECK(fails.lowest < 1.35e-3 && 1.35e-3 < fails.highest);
    const egro::Reliability found = problem.get_reliability({1.3}, "excess");
    CHECK_NEAR(found.beta, 3, 0.02);
    CHECK_NEAR(found.design_point[1], 1.192, 0.01);
    CHECK_NEAR(found.shares[1], 0.64, 0.03);
}

void a_tolerance_to_choose_and_a_tuning() {
    egro::Problem problem;
    problem.add_design("size", 1.75, 1.75);
    problem.add_auxiliary("loose", 0.1, 0.5);
    problem.set_tolerance_formula("size", "loose");
    problem.add_tuning("trim", 0, 0.5);
    problem.set_observed("trim", "size");
    problem.add_objective("cost");
    problem.set_formula("cost", "1 / loose");
    problem.add_constraint("length", 1.9, 2.1);
    problem.set_int("budget", 14);
    const auto simulate = [](const egro::Vector &x) { return egro::Vector{x[0] + x[1]}; };
    const egro::Vector design = problem.run(simulate).design;
    CHECK_NEAR(design[1], 0.35, 0.005);
    const egro::Tuning tuning = problem.tune(design, {1.6});
    CHECK(tuning.keeps_limits);
    CHECK_NEAR(tuning.settings[0], 0.4, 0.005);
    problem.set_observed("trim", "");
    CHECK(!problem.tune(design, {}).keeps_limits);
}

void a_question_grows() {
    egro::Problem problem;
    problem.add_design("size", 0.5, 3);
    problem.add_objective("cost");
    problem.add_constraint("stress", -egro::unbounded, 1);
    problem.set_int("budget", 8);
    problem.run([](const egro::Vector &x) { return egro::Vector{x[0], 1 / x[0]}; });
    problem.add_environment("load", 1, 2);
    problem.set_earlier_value("load", 1);
    problem.add_output_array("strain", 2);
    problem.set_member_labels("strain", "root,tip");
    problem.add_constraint_array("use", 2, -egro::unbounded, 1);
    problem.set_formula("use", "2 * strain");
    problem.set_member_limits("use", {0, 0}, {9, 1});
    problem.set_objective("cost");
    problem.remove_response("stress");
    problem.set_int("budget", 24);
    check_refused([&] { problem.run(); }, EGRO_ERROR_STATE, "set one again");
    CHECK(problem.get_int("calls") <= 8);
    const auto simulate = [](const egro::Vector &x) { return egro::Vector{x[0], x[1] / x[0], x[1] / x[0] / 2}; };
    problem.complete_sample(1, simulate(problem.sample(1).inputs));
    CHECK(problem.sample(1).responses == simulate(problem.sample(1).inputs));
    CHECK_NEAR(problem.run(simulate).design[0], 2.005, 0.005);
    CHECK(problem.summary().find("use[2] at tip") != std::string::npos);
}

void a_model_is_handed_on() {
    egro::Problem problem, other;
    problem.add_design("size", 1, 2);
    problem.add_environment("load", 0, 2);
    problem.add_environment("heat", 0, 1);
    problem.add_objective("cost");
    problem.set_unit("cost", "kg");
    problem.set_int("budget", 14);
    check_refused([&] { problem.plots(); }, EGRO_ERROR_STATE, "");
    problem.run([](const egro::Vector &x) { return egro::Vector{x[0] + x[1] + x[2]}; });
    std::remove("handed_on.journal");
    problem.export_journal("handed_on.journal");
    other.load("handed_on.journal");
    CHECK(other.plots().find("cost (kg)") != std::string::npos);
    CHECK_NEAR(other.predict_many({1, 1, 1, 1.5, 2, 0.5}).values[1], 4, 0.01);
    check_refused([&] { other.predict_many({1, 1, 1, 1}); }, EGRO_ERROR_ARGUMENT, "multiple of 3");
    CHECK_NEAR(other.sensitivities({1}, "cost").total[0], 0.8, 0.01);
}

} // namespace

int main() {
    a_model_is_handed_on();
    a_question_grows();
    a_tolerance_to_choose_and_a_tuning();
    a_reliability();
    a_thrown_exception_comes_out_and_the_run_carries_on();
    mistakes_become_exceptions();
    ask_and_tell();
    a_rounded_design_is_checked();
    an_array_and_formulas();
    stock_sizes_and_choices();
    a_study_changes();
    files();
    a_coarse_model_and_the_tradeoff();
    separate_simulators_and_a_system_that_throws();
}
