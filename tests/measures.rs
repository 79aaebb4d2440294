//! Means, tails and yields against Monte Carlo on the true function.

#[path = "../benches/random/mod.rs"]
mod random;

use egro::{Outcome, Sense, Study};
use random::Random;

/// Cost and strain of a part of some width and depth, under a load.
fn part(x: &[f64]) -> [f64; 2] {
    [x[0] * x[1].sqrt() + 0.2 * (3.0 * x[2]).sin(), (0.8 * x[2]).exp() / (x[0] * (1.0 + x[1].ln()))]
}

/// With `shared`, one error moves both dimensions, so that no closed form applies.
fn defined(shared: bool, seed: i32) -> Study {
    let mut study = Study::new();
    study.add_design("width", 1.0, 3.0).unwrap();
    study.add_design("depth", 1.0, 3.0).unwrap();
    study.add_environment("load", 0.0, 2.0).unwrap();
    study.add_error("wear", &[0.1, if shared { 0.1 } else { 0.0 }]).unwrap();
    study.set_normal("load", 1.0, 0.2).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("strain", f64::NEG_INFINITY, 1.0).unwrap();
    study.set_measure("cost", "mean", 0.0).unwrap();
    study.set_int("budget", 40).unwrap();
    study.set_int("seed", seed).unwrap();
    study
}

fn solve(study: &mut Study) -> Vec<f64> {
    let simulate = |x: &[f64], y: &mut [f64]| {
        y.copy_from_slice(&part(x));
        Outcome::Done
    };
    study.run(simulate).unwrap();
    study.optimum().unwrap()
}

/// Each response at random builds of a design, in rising order.
fn monte_carlo(design: &[f64], shared: bool) -> [Vec<f64>; 2] {
    let mut random = Random::new(7);
    let mut uniform = || random.share();
    let mut draw = |_| {
        let load =
            1.0 + 0.2 * (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
        let wear = 0.2 * uniform() - 0.1;
        part(&[design[0] + wear, design[1] + if shared { wear } else { 0.0 }, load])
    };
    let builds: Vec<[f64; 2]> = (0..400_000).map(&mut draw).collect();
    [0, 1].map(|r| {
        let mut column: Vec<f64> = builds.iter().map(|build| build[r]).collect();
        column.sort_by(f64::total_cmp);
        column
    })
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The values must be in rising order.
fn measured(strains: &[f64], measure: &str, level: f64) -> f64 {
    let (average, tail) =
        (mean(strains), &strains[(level.min(0.99) * strains.len() as f64) as usize..]);
    match measure {
        "quantile" => tail[0],
        "cvar" => mean(tail),
        _ => {
            average
                + level
                    * mean(&strains.iter().map(|s| (s - average).powi(2)).collect::<Vec<_>>())
                        .sqrt()
        }
    }
}

fn true_yield(strains: &[f64]) -> f64 {
    strains.partition_point(|&strain| strain <= 1.0) as f64 / strains.len() as f64
}

#[test]
fn measures_and_yield_agree_with_monte_carlo() {
    for (measure, level, shared) in [
        ("mean", 0.0, true),
        ("mean_sd", 2.0, false),
        ("quantile", 0.95, true),
        ("cvar", 0.9, false),
    ] {
        let mut study = defined(shared, 0);
        study.set_measure("strain", measure, level).unwrap();
        let design = solve(&mut study);
        let [costs, strains] = monte_carlo(&design, shared);
        let truth = measured(&strains, measure, level);
        let (reported, share) = (study.robust_values().unwrap(), study.yield_of(&design).unwrap());
        assert!((reported[0].value - mean(&costs)).abs() < 2e-3, "{measure}: {reported:?}");
        assert!(
            (reported[1].value - truth).abs() < 3e-3 && (truth - 1.0).abs() < 0.02,
            "{measure}: {reported:?} {truth}"
        );
        assert!(
            (share.value - true_yield(&strains)).abs() < 3.0 * share.error && share.error < 0.01,
            "{share:?}"
        );
    }
}

#[test]
fn the_errors_of_tails_are_of_the_size_of_their_misses() {
    for (measure, level) in [("mean_sd", 2.0), ("quantile", 0.95), ("cvar", 0.9)] {
        let design = [2.0, 2.0];
        let truth = measured(&monte_carlo(&design, true)[1], measure, level);
        let miss = |seed: i32| {
            let mut study = defined(true, seed);
            study.set_measure("strain", measure, level).unwrap();
            // In logarithms the model is exact, and has no error to judge.
            ["width", "depth", "strain"]
                .iter()
                .for_each(|name| study.set_scale(name, "linear").unwrap());
            study.set_string("method", "counterpart").unwrap();
            study.set_int("budget", 24).unwrap();
            solve(&mut study);
            let estimate = study.assess(&design).unwrap()[1];
            (estimate.value - truth).abs() / estimate.error
        };
        let misses: Vec<f64> = (0..8).map(miss).collect();
        assert!(
            misses.iter().all(|&miss| miss < 3.0) && mean(&misses) > 0.3,
            "{measure}: {misses:?}"
        );
    }
}

#[test]
fn a_mean_is_checked_where_its_scenarios_are_likely() {
    let mut study = defined(false, 0);
    study.set_measure("strain", "mean", 0.0).unwrap();
    study.set_int("budget", 120).unwrap();
    let mut runs = Vec::new();
    study
        .run(|x, y| {
            runs.push(x.to_vec());
            y.copy_from_slice(&part(x));
            Outcome::Done
        })
        .unwrap();
    let design = study.optimum().unwrap();
    let is_own =
        |x: &&Vec<f64>| (x[0] - design[0]).abs() <= 0.1 + 1e-9 && (x[1] - design[1]).abs() < 1e-9;
    let loads: Vec<f64> = runs.iter().filter(is_own).map(|x| x[2]).collect();
    assert!(
        loads.len() >= 15 && study.get_int("checked").unwrap() as usize == loads.len(),
        "{loads:?}"
    );
    let sd = mean(&loads.iter().map(|load| (load - 1.0).powi(2)).collect::<Vec<_>>()).sqrt();
    assert!((0.13..0.3).contains(&sd), "{sd}");
}

fn chance_constraints_that_hold(seeds: i32) -> usize {
    let holds = |&seed: &i32| {
        let mut study = defined(true, seed);
        study.set_measure("strain", "quantile", 0.99).unwrap();
        study.set_int("budget", 28).unwrap();
        let share = true_yield(&monte_carlo(&solve(&mut study), true)[1]);
        study.get_int("feasible").unwrap() == 1 && (0.99..0.998).contains(&share)
    };
    (0..seeds).filter(holds).count()
}

#[test]
fn a_chance_constraint_truly_holds() {
    assert!(chance_constraints_that_hold(4) >= 3);
}

#[test]
#[ignore = "long; `make bench-tests` runs it"]
fn a_chance_constraint_truly_holds_on_nineteen_seeds_of_twenty() {
    assert!(chance_constraints_that_hold(20) >= 19);
}

#[test]
fn every_method_mixes_a_mean_with_a_worst_case() {
    for method in ["auto", "egro", "ei_var", "ei_sample"] {
        let mut study = defined(false, 1);
        study.set_string("method", method).unwrap();
        study.set_int("budget", 60).unwrap();
        let design = solve(&mut study);
        let strain = part(&[design[0] - 0.1, design[1], 2.0])[1];
        assert!(
            (0.97..=1.0).contains(&strain) && (design[1] - 2.65).abs() < 0.4,
            "{method}: {design:?}"
        );
    }
}

#[test]
fn every_method_minimises_a_peak() {
    for method in ["auto", "egro", "ei_var", "ei_sample", "counterpart"] {
        let mut study = Study::new();
        study.add_design("x", -1.0, 2.0).unwrap();
        study.set_tolerance("x", 0.01, 0.01).unwrap();
        study.add_peak_objective("stress", 3).unwrap();
        study
            .set_measure("stress", if method.starts_with("ei") { "mean" } else { "worst" }, 0.0)
            .unwrap();
        study.set_string("method", method).unwrap();
        study.set_int("budget", 16).unwrap();
        let simulate = |x: &[f64], y: &mut [f64]| {
            y.copy_from_slice(&[x[0].exp(), 4.0 * (-x[0]).exp(), 0.01 * x[0].sin()]);
            Outcome::Done
        };
        study.run(simulate).unwrap();
        assert!((study.optimum().unwrap()[0] - 2f64.ln()).abs() < 2e-3, "{method}");
        assert!((study.worst_case("stress").unwrap()[0] - 2f64.ln()).abs() < 0.02);
    }
}

#[test]
fn meaningless_requests_name_their_cause() {
    let mut study = defined(false, 0);
    study.add_ball(&["wear"]).unwrap();
    let refusals = [
        (study.set_measure("cost", "quantile", 1.5), "level 1.5"),
        (study.set_measure("cost", "median", 0.5), "cvar"),
        (study.set_normal("wear", 0.0, 0.3), "ball"),
        (study.add_ball(&["load"]), "distribution"),
        (study.set_normal("width", 0.0, 0.3), "tolerance"),
        (study.set_normal("load", 1.0, 0.0), "standard deviation"),
        (study.set_simulation_error("cost", 0.1, 0.0, "cube"), "cube"),
        (
            study.set_string("surrogate", "quadratic").and_then(|()| study.optimum().map(drop)),
            "regression on these inputs needs 11",
        ),
        (
            study
                .set_measure("cost", "worst", 0.0)
                .and_then(|()| study.set_string("method", "ei_var"))
                .and_then(|()| study.ask().map(drop)),
            "worst case",
        ),
    ];
    for (result, naming) in refusals {
        assert!(
            result.as_ref().is_err_and(|error| error.to_string().contains(naming)),
            "{result:?}"
        );
    }
}
