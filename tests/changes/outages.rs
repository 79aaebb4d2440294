//! A simulator that is out of order for a while, and one that fails in a region.

use crate::{ask, assert_says, assert_size, loaded, simulate, spacer, steps, support::NONE};
use egro::{ErrorKind, Next, Outcome, Request, Sense, Study};
use std::ops::Range;

/// Answers requests in batches, with `fault` for the calls of the outage, and calls again after
/// an error. Returns the requests, and how many errors told of an outage.
fn drive(
    study: &mut Study,
    workers: usize,
    (outage, fault): (Range<usize>, f64),
    simulate: impl Fn(&Request) -> Vec<f64>,
) -> (Vec<Request>, usize) {
    let (mut asked, mut told) = (Vec::new(), 0);
    loop {
        let mut batch = Vec::new();
        while batch.len() < workers {
            match study.ask() {
                Ok(Next::Simulate(request)) => batch.push(request),
                Ok(_) => break,
                Err(error) => {
                    let message = error.to_string();
                    assert!(error.kind() == ErrorKind::State && message.contains("call again"));
                    assert_eq!(message.starts_with("outage"), count(study, "outage") == 1);
                    told += usize::from(message.starts_with("outage"));
                }
            }
        }
        if batch.is_empty() {
            return (asked, told);
        }
        for request in batch {
            let mut values = simulate(&request);
            if outage.contains(&asked.len()) {
                values.fill(fault);
            }
            study.tell(request.ticket, &values).unwrap();
            asked.push(request);
        }
    }
}

fn whole(request: &Request) -> Vec<f64> {
    simulate(&request.inputs)
}

fn count(study: &mut Study, key: &str) -> usize {
    study.get_int(key).unwrap() as usize
}

fn repeats(asked: &[Request]) -> usize {
    let is_repeat = |&i: &usize| asked[..i].iter().any(|earlier| earlier.inputs == asked[i].inputs);
    (0..asked.len()).filter(is_repeat).count()
}

#[test]
fn an_outage_teaches_nothing_wherever_it_falls() {
    for (workers, length) in [(1, 4), (1, 10), (1, 20), (8, 4), (8, 10), (8, 20)] {
        for first in [0, 3, 9, 12, 17] {
            let mut study = spacer(40 + length as i32);
            drive(&mut study, workers, (first..first + length, f64::NAN), whole);
            let summary = study.summary();
            assert!(!summary.contains("confines"), "{workers} {length} {first}: {summary}");
            assert!(
                count(&mut study, "lost") >= length - 4,
                "{workers} {length} {first}: {summary}"
            );
            assert_size(&mut study, 1.1);
        }
    }
}

#[test]
fn the_host_is_told_after_every_try_that_fails() {
    // A wrapper may answer a failure with a huge number.
    for fault in [f64::NAN, 1e30] {
        let mut study = spacer(34);
        let (asked, told) = drive(&mut study, 1, (12..22, fault), whole);
        assert_eq!((told, count(&mut study, "lost"), count(&mut study, "outage")), (7, 10, 0));
        assert_eq!(count(&mut study, "failures"), 10);
        assert!(count(&mut study, "calls") == asked.len() && asked.len() <= 34);
        // Each try is of another success, in case one was luck.
        assert_eq!(repeats(&asked[15..23]), 0);
        assert_eq!(study.sample(14).unwrap().0, asked[13].inputs);
        assert_says(&mut study, "Failed in an outage, and not used: samples 13, 14,");
        assert_size(&mut study, 1.1);
    }
}

#[test]
fn an_outage_in_the_last_calls_refutes_no_design() {
    let mut study = spacer(20);
    study.set_real("stop_tolerance", 0.0).unwrap();
    let (_, told) = drive(&mut study, 1, (16..20, f64::NAN), whole);
    assert_eq!(told, 1);
    assert_says(&mut study, "There is an outage");
    assert_size(&mut study, 1.1);
}

#[test]
fn a_restart_in_an_outage_makes_the_requests_of_an_unbroken_run() {
    let (unbroken, _) = drive(&mut spacer(34), 1, (12..22, f64::NAN), whole);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    for (call, request) in unbroken.iter().enumerate() {
        let mut study = spacer(34);
        study.open_journal(&path).unwrap();
        assert_eq!(ask(&mut study), *request);
        let values = if (12..22).contains(&call) { vec![f64::NAN; 2] } else { whole(request) };
        study.tell(request.ticket, &values).unwrap();
        assert_eq!(count(&mut loaded(&path), "outage"), usize::from((15..22).contains(&call)));
    }
    assert_size(&mut loaded(&path), 1.1);
}

#[test]
fn simulations_that_were_under_way_neither_hide_an_outage_nor_outlast_it() {
    let mut study = spacer(50);
    steps(&mut study, 12);
    let slow = [0; 4].map(|_| ask(&mut study));
    // These had their licences before the server went down, and end among the failures.
    for success in &slow[..3] {
        let failure = ask(&mut study);
        study.tell_failure(failure.ticket).unwrap();
        study.tell(success.ticket, &whole(success)).unwrap();
    }
    let control = ask(&mut study);
    assert_eq!(study.ask().unwrap(), Next::Wait);
    study.tell_failure(control.ticket).unwrap();
    assert!(study.ask().is_err());
    steps(&mut study, 2);
    study.tell_failure(slow[3].ticket).unwrap();
    assert_eq!((count(&mut study, "lost"), count(&mut study, "outage")), (5, 0));
}

#[test]
fn a_run_stops_at_an_outage_and_carries_on() {
    let (mut study, mut calls) = (spacer(30), 0);
    let mut simulator = |x: &[f64], y: &mut [f64]| {
        calls += 1;
        y.copy_from_slice(&simulate(x));
        if (13..17).contains(&calls) { Outcome::Failed } else { Outcome::Done }
    };
    assert!(study.run(&mut simulator).unwrap_err().to_string().starts_with("outage"));
    study.run(&mut simulator).unwrap();
    assert_size(&mut study, 1.1);
}

#[test]
fn a_failing_region_costs_few_calls_and_is_said_to_confine_the_answer() {
    let thin_fails =
        |own: &Request| if own.inputs[0] < 1.5 { vec![f64::NAN; 2] } else { whole(own) };
    for (workers, seed) in [(1, 0), (1, 1), (8, 0), (8, 1)] {
        let mut study = spacer(100);
        study.set_int("seed", seed).unwrap();
        let (asked, told) = drive(&mut study, workers, (0..0, f64::NAN), thin_fails);
        assert!(told == 0 && count(&mut study, "lost") == 0 && repeats(&asked) <= 4);
        let summary = study.summary();
        assert!(summary.contains("A failing region confines the answer"), "{summary}");
        assert!(!summary.contains("before it had") && !summary.contains("settled"), "{summary}");
        assert!((1.6..1.7).contains(&study.optimum().unwrap()[0]), "{summary}");
    }
}

#[test]
fn a_failing_region_far_from_the_answer_does_not_confine_it() {
    let thick_fails =
        |own: &Request| if own.inputs[0] > 2.0 { vec![f64::NAN; 2] } else { whole(own) };
    let mut study = spacer(40);
    drive(&mut study, 1, (0..0, f64::NAN), thick_fails);
    assert!(count(&mut study, "failures") > 0 && !study.summary().contains("confines"));
}

#[test]
fn a_local_search_goes_on_after_an_outage() {
    for first in [5, 30, 60] {
        let mut study = spacer(400);
        study.set_string("method", "local").unwrap();
        drive(&mut study, 1, (first..first + 10, f64::NAN), whole);
        assert_eq!(count(&mut study, "lost"), 10);
        assert_size(&mut study, 1.1);
    }
}

#[test]
fn one_component_can_be_out_of_order_alone() {
    let mut study = Study::new();
    study.add_design("size", 0.5, 3.0).unwrap();
    study.set_tolerance("size", 0.1, 0.1).unwrap();
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("stress", -NONE, 2.0).unwrap();
    for (name, inputs, output) in
        [("price", &["size"][..], "cost"), ("beam", &["size", "load"], "stress")]
    {
        study.add_component(name, inputs.len(), 1).unwrap();
        study.add_instance(name, inputs).unwrap();
        study.set_component_outputs(name, &[output]).unwrap();
    }
    study.set_int("budget", 40).unwrap();
    let beams = std::cell::Cell::new(0);
    let (_, told) = drive(&mut study, 1, (0..0, f64::NAN), |request| {
        let (_, x) = request.component.as_ref().unwrap();
        let [size, load] = x[..] else { return vec![x[0].exp()] };
        beams.set(beams.get() + 1);
        vec![if (8..18).contains(&beams.get()) { f64::NAN } else { load / size }]
    });
    assert!(told > 0 && count(&mut study, "lost") == 10);
    assert_size(&mut study, 1.1);
}
