use egro::{ErrorKind, Next, Sense, Study, with_heartbeat};
use std::time::Duration;

use super::{NONE, assert_near, assert_refused, drive};

/// The least size that carries the load of each part.
fn needed(part: usize) -> f64 {
    1.5 + 0.3 * (part as f64).sin()
}

/// Parts that each have a limit of their own, so that as many bind as there are variables.
fn parts(count: usize, tolerance: f64, budget: i32) -> Study {
    let mut study = Study::new();
    for part in 0..count {
        study.add_design(&format!("x{part}"), 1.0, 2.0).unwrap();
        study.set_tolerance(&format!("x{part}"), tolerance, tolerance).unwrap();
    }
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.add_constraint_array("stress", count, -NONE, 1.0).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

fn simulate(x: &[f64]) -> Vec<f64> {
    let stresses = x.iter().enumerate().map(|(part, x)| (needed(part) / x).powf(1.5));
    [x.iter().sum()].into_iter().chain(stresses).collect()
}

fn assert_solved(study: &mut Study, tolerance: f64) {
    let design = study.optimum().unwrap();
    let least = Vec::from_iter((0..design.len()).map(|part| needed(part) + tolerance));
    assert!(design.iter().zip(&least).all(|(x, least)| x >= least), "{design:?}");
    assert_near(design.iter().sum::<f64>() / least.iter().sum::<f64>(), 1.0, 0.01);
}

#[test]
fn seventy_limits_that_all_bind_are_met_in_three_calls_for_each_input() {
    let mut study = parts(70, 0.0, 210);
    drive(&mut study, 1, simulate);
    assert_solved(&mut study, 0.0);
    assert_eq!(study.get_int("feasible").unwrap(), 1);
}

#[test]
fn twenty_tolerances_are_each_taken_at_the_worse_end() {
    let mut study = parts(20, 0.02, 100);
    drive(&mut study, 1, simulate);
    assert_solved(&mut study, 0.02);
}

#[test]
fn three_hundred_inputs_are_taken_and_one_more_is_refused() {
    assert!(matches!(parts(300, 0.01, 1000).ask().unwrap(), Next::Simulate(_)));
    assert_refused(parts(301, 0.01, 1000).ask().map(drop), "at most 300");
}

#[test]
fn gradients_of_forty_inputs_keep_the_model_and_its_verdict() {
    let mut study = parts(40, 0.0, 30);
    let with_slopes = |x: &[f64], responses: &mut [f64], jacobian: &mut [f64]| {
        responses.copy_from_slice(&simulate(x));
        jacobian.fill(0.0);
        for (i, x) in x.iter().enumerate() {
            (jacobian[i], jacobian[40 * (i + 1) + i]) = (1.0, -1.5 * responses[i + 1] / x);
        }
        egro::Outcome::Done
    };
    while study.step_gradient(with_slopes).unwrap() == egro::Step::Simulated {}
    let mut study = study.copy().unwrap();
    assert_near(study.predict(&[1.5; 40]).unwrap()[0].value, 60.0, 0.01);
    assert_near(study.optimum().unwrap()[7], needed(7), 0.1);
    assert_eq!(study.get_int("feasible").unwrap(), 1);
}

#[test]
fn a_search_that_a_heartbeat_ends_carries_on_with_the_same_requests() {
    for threads in [1, 2] {
        let [mut whole, mut broken] = [(); 2].map(|()| parts(3, 0.02, 16));
        broken.set_int("threads", threads).unwrap();
        let mut stops = 0;
        for (call, wanted) in drive(&mut whole, 1, simulate).into_iter().enumerate() {
            if call == 10 {
                // The first beat is due after a quarter of a second.
                let late = || {
                    std::thread::sleep(Duration::from_millis(300));
                    broken.ask()
                };
                assert_eq!(with_heartbeat(|| false, late).unwrap_err().kind(), ErrorKind::Stopped);
                stops += 1;
            }
            let Next::Simulate(request) = broken.ask().unwrap() else { panic!("no call {call}") };
            assert_eq!(request.inputs, wanted);
            broken.tell(request.ticket, &simulate(&wanted)).unwrap();
        }
        assert_eq!(stops, 1);
    }
}
