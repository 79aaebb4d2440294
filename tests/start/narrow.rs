//! Searches in a box of which little works.

use super::support::{NONE, assert_near, drive};
use egro::{Next, Sense, Study};

const START: [f64; 3] = [0.3, 0.6, 0.45];
const NAMES: [&str; 3] = ["a", "b", "c"];

fn distance(x: &[f64], to: [f64; 3]) -> f64 {
    x.iter().zip(to).map(|(x, to)| (x - to).powi(2)).sum::<f64>().sqrt()
}

/// The solver works in a thousandth of the box. The loss is least, 1, at 0.02 above the start in each input.
fn island_loss(x: &[f64]) -> f64 {
    let loss = (12.0 * distance(x, START.map(|own| own + 0.02))).cosh();
    if distance(x, START) < 0.065 { loss } else { f64::NAN }
}

fn island(seed: i32, add_responses: impl FnOnce(&mut Study)) -> Study {
    let mut study = Study::new();
    for name in NAMES {
        study.add_design(name, 0.0, 1.0).unwrap();
    }
    study.set_tolerance("a", 0.003, 0.003).unwrap();
    add_responses(&mut study);
    study.set_start(&START).unwrap();
    study.set_int("budget", 60).unwrap();
    study.set_int("seed", seed).unwrap();
    study
}

fn plain(study: &mut Study) {
    study.add_objective("loss", Sense::Minimize).unwrap();
}

#[track_caller]
fn assert_solved(study: &mut Study) {
    let (design, summary) = (study.optimum().unwrap(), study.summary());
    assert!(island_loss(&design) < 1.01 && study.get_int("feasible").unwrap() == 1, "{summary}");
}

#[test]
fn an_island_is_searched_from_its_start_by_any_number_of_workers() {
    for (seed, workers) in [(0, 1), (1, 1), (2, 4)] {
        let mut study = island(seed, plain);
        drive(&mut study, workers, |x| vec![island_loss(x)]);
        assert_solved(&mut study);
    }
}

#[test]
fn so_it_is_with_an_array_a_measure_or_stock_sizes() {
    let mut study = island(0, |study| {
        plain(study);
        study.add_constraint_array("reach", 30, -NONE, 2.0).unwrap();
    });
    let members = |x: &[f64]| Vec::from_iter((0..30).map(|k| (x[0] * f64::from(k) / 30.0).exp()));
    drive(&mut study, 1, |x| [vec![island_loss(x)], members(x)].concat());
    assert_solved(&mut study);

    let add: [fn(&mut Study); 2] = [
        |study| study.set_measure("loss", "mean", 0.0).unwrap(),
        |study| study.set_step("b", 0.01).unwrap(),
    ];
    for feature in add {
        let mut study = island(0, |study| {
            plain(study);
            feature(study);
        });
        drive(&mut study, 1, |x| vec![island_loss(x)]);
        assert_solved(&mut study);
    }
}

#[test]
fn so_it_is_with_gradients() {
    let mut study = island(0, plain);
    study.set_int("gradients", 1).unwrap();
    while let Next::Simulate(request) = study.ask().unwrap() {
        let (x, best) = (&request.inputs, START.map(|own| own + 0.02));
        let radius = distance(x, best).max(1e-12);
        let slopes = [0, 1, 2].map(|i| 12.0 * (12.0 * radius).sinh() * (x[i] - best[i]) / radius);
        study.tell_gradient(request.ticket, &[island_loss(x)], &slopes).unwrap();
    }
    assert_solved(&mut study);
}

#[test]
fn so_it_is_in_a_system() {
    let mut study = island(0, |study| {
        study.add_component("solver", 3, 1).unwrap();
        study.add_instance("solver", &NAMES).unwrap();
        study.set_component_outputs("solver", &["loss"]).unwrap();
        plain(study);
    });
    drive(&mut study, 1, |x| vec![island_loss(x)]);
    assert_solved(&mut study);
}

#[test]
fn a_search_in_a_trust_region_resumes_with_the_same_requests() {
    let (folder, simulate) = (tempfile::tempdir().unwrap(), |x: &[f64]| vec![island_loss(x)]);
    let opened = |name: &str| {
        let mut study = island(3, plain);
        study.open_journal(folder.path().join(name)).unwrap();
        study
    };
    let unbroken = drive(&mut opened("whole"), 1, simulate);
    let mut study = opened("broken");
    for _ in 0..23 {
        let Next::Simulate(request) = study.ask().unwrap() else { panic!("it has stopped") };
        study.tell(request.ticket, &simulate(&request.inputs)).unwrap();
    }
    drop(study);
    assert_eq!(drive(&mut opened("broken"), 1, simulate), unbroken[23..]);
}

#[test]
fn both_sides_of_a_hole_are_tried() {
    for seed in 0..12 {
        let mut study = Study::new();
        study.add_design("x", 0.0, 1.0).unwrap();
        study.set_tolerance("x", 0.05, 0.05).unwrap();
        plain(&mut study);
        study.set_int("budget", 40).unwrap();
        study.set_int("seed", seed).unwrap();
        let fails = |x: f64| 0.35 < x && x < 0.6;
        drive(&mut study, 1, |x| vec![if fails(x[0]) { f64::NAN } else { (x[0] - 0.45).powi(2) }]);
        assert_near(study.optimum().unwrap()[0], 0.29, 0.01);
    }
}

#[test]
fn samples_that_crowd_at_a_straight_border_leave_its_answer_feasible() {
    for seed in 0..10 {
        let mut study = super::spacer(40);
        study.set_bounds("size", 0.5, 2.0).unwrap();
        study.set_real("accuracy", 0.001).unwrap();
        study.set_int("seed", seed).unwrap();
        let cost = |x: &[f64]| if x[0] < 1.25 { f64::NAN } else { (x[0] / 2.0).exp() + x[1] / 4.0 };
        drive(&mut study, 1, |x| vec![cost(x), x[1] / x[0]]);
        let (size, summary) = (study.optimum().unwrap()[0], study.summary());
        assert!(
            (1.35..1.4).contains(&size) && study.get_int("feasible").unwrap() == 1,
            "{summary}"
        );
    }
}
