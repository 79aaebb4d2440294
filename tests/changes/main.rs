//! A study that changes while it runs, through the Rust interface.

mod definition;
mod journal;
mod outages;
mod samples;
#[path = "../support/mod.rs"]
mod support;
mod watching;

use egro::{Next, Request, Sense, Study};
use support::{NONE, assert_near, assert_refused, drive, written};

/// Its robust optimum is `2 / limit + tolerance`: 1.1 as it is.
fn spacer(budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("size", 0.5, 3.0).unwrap();
    study.set_tolerance("size", 0.1, 0.1).unwrap();
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("stress", -NONE, 2.0).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

fn simulate(x: &[f64]) -> Vec<f64> {
    vec![x[0].exp(), x[1] / x[0]]
}

#[track_caller]
fn ask(study: &mut Study) -> Request {
    let Next::Simulate(request) = study.ask().unwrap() else { panic!("{}", study.summary()) };
    request
}

fn steps(study: &mut Study, count: usize) {
    for _ in 0..count {
        let request = ask(study);
        study.tell(request.ticket, &simulate(&request.inputs)).unwrap();
    }
}

#[track_caller]
fn assert_size(study: &mut Study, size: f64) {
    let found = study.optimum().unwrap()[0];
    assert!(
        (size - 1e-9..size + 0.01).contains(&found) && study.get_int("feasible").unwrap() == 1,
        "{}",
        study.summary()
    );
}

#[track_caller]
fn assert_says(study: &mut Study, words: &str) {
    assert!(study.summary().contains(words), "{}", study.summary());
}

fn loaded(path: &std::path::Path) -> Study {
    let mut study = Study::new();
    study.load(path).unwrap();
    study
}
