//! A reliability with each other feature.

use super::*;
use egro::{Outcome, Step};
use support::{assert_near, assert_refused, written};

fn least() -> f64 {
    lognormal(1.0, 0.2, 3.0)
}

#[test]
fn every_method_with_a_model() {
    for (method, surrogate) in [
        ("egro", "kriging"),
        ("ei_var", "kriging"),
        ("ei_sample", "kriging"),
        ("counterpart", "kriging"),
        ("auto", "quadratic"),
        ("counterpart", "linear"),
    ] {
        let mut study = strut(30);
        study.set_string("method", method).unwrap();
        study.set_string("surrogate", surrogate).unwrap();
        assert_solves(&mut study, |x| vec![1.0 + x[1] - x[0]], least(), 0.02);
    }
    let mut study = strut(30);
    study.set_string("method", "local").unwrap();
    assert_refused(study.ask().map(drop), "fits no model");
}

#[test]
fn batches_threads_and_questions_change_nothing_but_the_order() {
    let requests = |threads| {
        let mut study = strut(32);
        study.set_int("threads", threads).unwrap();
        let asked = drive(&mut study, 4, simulate_strut);
        assert_least(&mut study, least(), 0.003);
        asked
    };
    assert_eq!(requests(1), requests(2));
}

#[test]
fn an_accuracy_ends_the_run_and_a_design_of_the_host_is_checked() {
    let mut study = strut(90);
    study.set_real("accuracy", 0.001).unwrap();
    assert_solves(&mut study, simulate_strut, least(), 0.003);
    assert_eq!(study.stop_reason(), "the accuracy is reached");
    study.check(&[1.8]).unwrap();
    let asked = drive(&mut study, 1, simulate_strut);
    assert_near(asked[0][1], least(), 0.01);
    // A unit may break a limit without refuting the design.
    assert!(asked.iter().any(|x| x[1] > x[0]) && study.verdict(&[1.8]).unwrap().0);
    assert_eq!(study.standing(&[1.7]).unwrap(), egro::Standing::BreaksLimit);
}

#[test]
fn stock_sizes_a_start_and_a_simulation_error() {
    let mut study = strut(24);
    study.set_values("size", &[1.0, 1.5, 1.75, 1.8, 2.0, 2.5, 3.0]).unwrap();
    study.set_start(&[2.5]).unwrap();
    assert_solves(&mut study, simulate_strut, 1.8, 1e-9);
    let mut study = strut(24);
    study.set_simulation_error("stress", 0.02, 0.0, "box").unwrap();
    assert_solves(&mut study, simulate_strut, least() / 0.98, 0.15);
}

#[test]
fn a_formula_of_outputs_and_a_system() {
    let mut study = strut(26);
    study.add_output("force").unwrap();
    study.set_formula("stress", "force / size").unwrap();
    assert_solves(&mut study, |x| vec![x[1]], least(), 0.003);

    let mut study = strut(20);
    study.add_component("stress", 2, 1).unwrap();
    study.add_instance("stress", &["size", "load"]).unwrap();
    assert_solves(&mut study, simulate_strut, least(), 0.01);
    assert!(written(|path| study.write_report(path)).contains("How often it fails"));
}

#[test]
fn gradients_and_a_coarse_model() {
    let mut study = strut(12);
    let with_slopes = |x: &[f64], y: &mut [f64], slopes: &mut [f64]| {
        y[0] = x[1] / x[0];
        slopes.copy_from_slice(&[-y[0] / x[0], 1.0 / x[0]]);
        Outcome::Done
    };
    while study.step_gradient(with_slopes).unwrap() == Step::Simulated {}
    assert_least(&mut study, least(), 0.003);

    let mut study = strut(16);
    study.set_coarse_cost(0.05).unwrap();
    let simulate = |request: &egro::Request, y: &mut [f64]| {
        y[0] = simulate_strut(&request.inputs)[0] * if request.is_coarse { 0.9 } else { 1.0 };
        Outcome::Done
    };
    while study.step_with(simulate).unwrap() == Step::Simulated {}
    assert_least(&mut study, least(), 0.005);
}

#[test]
fn the_tradeoff() {
    let mut study = strut(30);
    study.set_tradeoff("stress", 0.7, 1.4).unwrap();
    drive(&mut study, 1, simulate_strut);
    for limit in [0.7, 1.4] {
        assert_near(study.tradeoff(limit).unwrap().0[0] * limit / least(), 1.003, 0.003);
    }
}

#[test]
fn a_scatter_may_be_given_late() {
    let mut study = strut(24);
    drive(&mut study, 1, simulate_strut);
    study.set_relative_scatter("size", "lognormal", 0.1).unwrap();
    study.set_int("budget", 34).unwrap();
    let (load, size) = (0.04_f64.ln_1p(), 0.01_f64.ln_1p());
    assert_solves(
        &mut study,
        simulate_strut,
        (0.5 * (size - load) + 3.0 * (load + size).sqrt()).exp(),
        0.004,
    );
    assert_says(&mut study, "added: scatter of size");
}
