//! A study that changes while it runs, through the Rust interface.

mod definition;
mod growth;
mod journal;
mod outages;
mod samples;
#[path = "../support/spacer.rs"]
mod spacer;
#[path = "../support/mod.rs"]
mod support;
mod watching;

use egro::{Next, Request, Study};
use spacer::{simulate, spacer};
use support::{NONE, assert_near, assert_refused, drive, written};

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
