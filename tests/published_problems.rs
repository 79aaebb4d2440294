//! A seeded slice of the quality benchmark, and checks of the code that scores it.

#[allow(dead_code)]
#[path = "../benches/quality/aids.rs"]
mod aids;
#[path = "../benches/quality/brute_force.rs"]
mod brute_force;
#[path = "../benches/quality/problem.rs"]
mod problem;
#[path = "../benches/random/mod.rs"]
mod random;
#[path = "../benches/quality/score.rs"]
mod score;
#[path = "../benches/quality/setup.rs"]
mod setup;
#[path = "../benches/quality/suites/mod.rs"]
mod suites;
#[path = "../benches/quality/table.rs"]
mod table;
#[path = "../benches/quality/truth.rs"]
mod truth;

use problem::Problem;

fn problem(name: &str) -> Problem {
    suites::select(&[name.to_owned()]).unwrap().remove(0)
}

/// Each problem, at its reference calls, is solved from both of two seeds.
fn assert_solves(names: &[&str], options: &[(String, String)]) {
    for name in names {
        let runs = [0, 1].map(|seed| score::run(&problem(name), 1.0, 1, seed, options).unwrap());
        assert!(
            runs.iter().all(|run| run.solved() && run.claimed),
            "\n{}\n{}\n{}",
            table::heading(),
            table::summary(name, &runs),
            runs.each_ref().map(table::detail).join("\n")
        );
    }
}

fn published_method() -> [(String, String); 1] {
    [("method".to_owned(), "egro".to_owned())]
}

/// By a learnt border, up to one run in ten stalls or is not shown feasible. Rounding decides which, and that
/// differs among processors. So four of five seeds must be solved, and all five truly feasible.
fn assert_solves_by_a_border(name: &str) {
    let runs = [0, 1, 2, 3, 4].map(|seed| score::run(&problem(name), 1.0, 1, seed, &[]).unwrap());
    let details = runs.each_ref().map(table::detail).join("\n");
    assert!(runs.iter().all(|run| run.feasible && !run.is_worse), "{details}");
    assert!(runs.iter().filter(|run| run.solved() && run.claimed).count() >= 4, "{details}");
}

#[test]
fn the_published_method_solves_constrained_problems() {
    assert_solves(&["P1", "P3", "P5"], &published_method());
}

#[test]
fn the_published_method_solves_unconstrained_problems() {
    assert_solves(&["f2", "f13"], &published_method());
}

#[test]
fn the_default_method_solves_constrained_problems() {
    assert_solves(&["P2", "P5"], &[]);
}

#[test]
fn the_default_method_solves_unconstrained_problems() {
    assert_solves(&["f1", "f8", "c1"], &[]);
}

#[test]
fn the_default_method_finds_a_narrow_way_from_a_start() {
    assert_solves_by_a_border("tube");
}

#[test]
fn a_short_search_among_kinks_or_failures_returns_nothing_worse_than_its_start() {
    for (name, seed) in
        ["triplet", "doubler", "gear_mesh"].into_iter().flat_map(|name| [(name, 0), (name, 1)])
    {
        let run = score::run(&problem(name), 0.25, 1, seed, &[]).unwrap();
        assert!(!run.is_worse, "{name}{}", table::detail(&run));
    }
}

#[test]
fn a_limit_that_is_added_halfway_costs_at_most_a_third_more_calls() {
    for name in ["P1", "P3"] {
        let late = Problem { has_late_limit: true, ..problem(name) };
        let run = score::run(&late, 0.5, 1, 0, &[]).unwrap();
        assert!(run.solved() && run.claimed, "{name}{}", table::detail(&run));
    }
}

#[test]
fn the_default_method_is_not_misled() {
    assert_solves(&["fretting", "overstress"], &[]);
    assert_solves_by_a_border("go_no_go");
}

#[test]
fn arrays_are_solved_from_their_members() {
    for name in ["mast", "ladder_filter", "four_bar"] {
        let run =
            score::run(&Problem { has_arrays: true, ..problem(name) }, 1.0, 1, 0, &[]).unwrap();
        assert!(run.solved() && run.claimed && run.covered(), "{name}\n{}", table::detail(&run));
    }
}

#[test]
fn an_answer_that_the_budget_leaves_unchecked_keeps_its_limits() {
    // A budget of half the calls ends these runs while the model can be many standard errors out.
    let cases = [("ladder_filter", 39), ("ladder_filter", 80), ("roof_tie", 2)];
    let runs = cases.map(|(name, seed)| tight_run(name, seed));
    assert!(runs.iter().all(|run| run.feasible), "{:#?}", runs.each_ref().map(table::detail));
}

fn tight_run(name: &str, seed: i32) -> score::Run {
    score::run(&Problem { has_arrays: true, ..problem(name) }, 0.5, 1, seed, &[]).unwrap()
}

#[test]
fn tight_runs_are_mostly_shown_feasible_and_never_falsely() {
    // Some of these end at a bound, where the model has the wrong sign for one tolerance's small effect.
    let runs = Vec::from_iter((1040..1056).map(|seed| tight_run("ladder_filter", seed)));
    let lines = Vec::from_iter(runs.iter().map(table::detail));
    assert!(!runs.iter().any(score::Run::falsely_feasible), "{lines:#?}");
    assert!(runs.iter().filter(|run| run.claimed).count() >= 13, "{lines:#?}");
}

#[test]
fn mixed_problems_are_solved() {
    assert_solves(&["timer", "gear_pair", "ribbed_panel"], &[]);
}

#[test]
fn eight_workers_need_a_quarter_of_the_rounds() {
    let mut unsolved = Vec::new();
    for (name, seed) in
        ["P2", "P5"].into_iter().flat_map(|name| (0..4).map(move |seed| (name, seed)))
    {
        let [one, eight] = [(0.5, 1), (0.6, 8)]
            .map(|(share, workers)| score::run(&problem(name), share, workers, seed, &[]).unwrap());
        assert!(one.solved() && eight.feasible && 4 * eight.rounds <= one.rounds, "{name} {seed}");
        unsolved.extend((!eight.solved()).then_some((name, seed)));
    }
    // With only five rounds, P5 ends in another of its basins in about one run of a hundred.
    assert!(unsolved.len() <= 1, "{unsolved:?}");
}

#[test]
fn problems_are_solved_through_an_outage() {
    for (seed, (outage, workers)) in [(20, 1), (4, 8), (10, 8), (4, 1)].into_iter().enumerate() {
        let problem = Problem { outage, ..problem("P2") };
        let run = score::run(&problem, 0.6, workers, seed as i32, &[]).unwrap();
        assert!(run.solved() && run.claimed, "{}", table::detail(&run));
    }
}

#[test]
fn true_worst_cases_match_closed_forms() {
    let f1_optimum = [-29.0 / 60.0, -19.0 / 60.0];
    let cases: [(&str, &[f64], f64); 6] = [
        // Smooth peaks inside the box.
        ("f1", &f1_optimum, -101.0 / 60.0),
        ("f5", &[0.0; 3], 1.5),
        // A peak that is a kink, at e = x.
        ("f9", &[3.3], 3.33),
        // On the boundary, at e = 0.
        ("f10", &[1.0], 1_f64.sin()),
        // Corners of the tolerances, independent and shared.
        ("ie8", &[0.0; 8], 0.5 * 0.075_f64.exp()),
        ("ie10", &[0.0; 10], 0.625 * 0.075_f64.exp()),
    ];
    for (name, design, expected) in cases {
        let found = truth::judge(&problem(name), design).objective;
        assert!((found - expected).abs() < 1e-9, "{name}: {found}, not {expected}");
    }
}

#[test]
fn the_true_worst_case_follows_the_rim_of_a_ball() {
    let plane =
        Problem { function: |x, _| vec![3.0 * x[0] - 4.0 * x[1], 0.0, 0.0], ..problem("P5") };
    let found = truth::judge(&plane, &[0.0, 0.0]).objective;
    assert!((found - 2.5).abs() < 1e-9, "{found}");
}

#[test]
fn a_design_just_past_a_limit_is_infeasible() {
    // The second constraint of P3 needs x[1] >= 2.5.
    assert!(truth::judge(&problem("P3"), &[-1.0, 2.5]).feasible);
    assert!(!truth::judge(&problem("P3"), &[-1.0, 2.49999]).feasible);
    // The films of the coating may total 520 nm.
    assert!(truth::judge(&problem("coating"), &[200.0, 200.0, 120.0]).feasible);
    assert!(!truth::judge(&problem("coating"), &[200.0, 200.0, 120.1]).feasible);
}

#[test]
fn brute_force_finds_the_recorded_optima() {
    let published = ["P1", "P3", "P5", "f3", "f11", "c3", "absorber", "cantilever"];
    let physical = ["bump_stop", "strut", "cold_plate", "engine_mount", "coating", "heat_sink"];
    for problem in published
        .into_iter()
        .chain(physical)
        .chain(["howl", "slip", "pocket", "four_bar"])
        .map(problem)
    {
        let verdict = truth::judge(&problem, &brute_force::robust_optimum(&problem));
        let (name, found, recorded) = (problem.name, verdict.objective, problem.target.optimum);
        assert!(verdict.feasible, "{name}: {:?}", verdict.excesses);
        assert!((found / recorded - 1.0).abs() < 1e-7, "{name}: {found}, not {recorded}");
    }
}

#[test]
fn mesh_noise_is_repeatable_and_fills_its_band() {
    let noisy = problem("heat_sink");
    let error_at = |step: i32| {
        let inputs = [1.0, 8.0, 40.0 + 0.5 * f64::from(step), 1.0];
        let simulate = |seed| noisy.simulate(&inputs, &mut random::Random::new(seed));
        assert_eq!(simulate(0), simulate(1));
        simulate(0)[0] / (noisy.function)(&inputs[..3], &inputs[3..])[0] - 1.0
    };
    let largest = (0..100).map(error_at).map(f64::abs).fold(0.0, f64::max);
    assert!((0.009..=0.01).contains(&largest), "{largest}");
}
