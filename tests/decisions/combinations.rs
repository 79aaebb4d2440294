//! Tunings and tolerance formulas beside the other features. Each study is also put in a report.

use super::*;
use egro::Next;

#[track_caller]
fn assert_solves(mut study: Study, simulate: impl Fn(&[f64]) -> Vec<f64>, least: f64) -> Study {
    drive(&mut study, 2, simulate);
    assert_least(&mut study, least, 0.02);
    written(|path| study.write_report(path));
    study
}

#[test]
fn with_arrays() {
    let mut study = Study::new();
    study.add_design("size", 1.0, 2.5).unwrap();
    study.set_tolerance("size", 0.2, 0.2).unwrap();
    study.add_tuning("trim", 0.0, 0.5).unwrap();
    study.add_peak_objective("cost", 3).unwrap();
    study.add_constraint_array("miss", 60, -0.1_f64.sinh(), 0.1_f64.sinh()).unwrap();
    study.set_int("budget", 24).unwrap();
    let simulate = |x: &[f64]| {
        let misses = (0..60).map(|k| miss(&[x[0], x[1], 0.1 * f64::from(k) / 59.0 - 0.05]));
        [0.9, 1.0, 0.8].map(|share| share * x[0].exp()).into_iter().chain(misses).collect()
    };
    let mut study = assert_solves(study, simulate, 1.65);
    let values = study.robust_values().unwrap();
    assert_eq!((values.len(), study.get_int("governing:cost").unwrap()), (63, 2));
    assert!(values[3..].iter().all(|own| own.value.abs() <= 0.1002));
}

#[test]
fn with_a_tolerance_to_choose_a_stock_size_and_a_sign_off() {
    let mut study = with_heat(36);
    study.set_step("size", 0.05).unwrap();
    study.add_auxiliary("loose", 0.12, 0.19).unwrap();
    study.set_tolerance_formula("size", "loose").unwrap();
    study.set_formula("cost", "size + 0.001 / loose").unwrap();
    study.set_measure("cost", "nominal", 0.0).unwrap();
    study.set_int("sign_off", 4).unwrap();
    let mut study = assert_solves(study, |x| vec![miss(x)], 1.6);
    assert_near(study.optimum().unwrap()[1], 0.1495, 5e-4);
    assert!(study.summary().contains("every corner"), "{}", study.summary());
}

#[test]
fn with_failures_a_start_and_a_mean() {
    let mut study = with_heat(40);
    study.set_start(&[1.8]).unwrap();
    study.set_measure("cost", "mean", 0.0).unwrap();
    let simulate = |x: &[f64]| if miss(x) > 0.6 { vec![f64::NAN; 2] } else { simulate(x) };
    assert_solves(study, simulate, 1.65);
}

#[test]
fn with_a_tradeoff_a_shared_error_and_load_cases() {
    let mut study = trimmed(0.1, 40);
    study.set_tolerance("size", 0.1, 0.1).unwrap();
    study.add_error("lot", &[0.1]).unwrap();
    study.add_environment_choice("case", &["cold", "hot"]).unwrap();
    study.add_tuning("trim", 0.0, 0.5).unwrap();
    study.set_tradeoff("miss", -0.2, -0.1).unwrap();
    let mut study = assert_solves(study, |x| simulate(&[x[0], 0.1 * x[1] - 0.15, x[2]]), 1.65);
    assert_near(study.tradeoff(-0.15_f64.sinh()).unwrap().0[0], 1.6, 0.01);
    assert_near(study.tune(&[1.7], &[1.75, 0.5]).unwrap().settings[0], 0.25, 5e-3);
    let (lowest, highest) = study.ranges(&[1.75]).unwrap()[1];
    assert_near(highest - lowest, 0.1, 5e-3);
}

#[test]
fn with_components() {
    let mut study = with_heat(20);
    for (name, inputs) in [("cost", &["size"][..]), ("miss", &["size", "heat", "trim"])] {
        study.add_component(name, inputs.len(), 1).unwrap();
        study.add_instance(name, inputs).unwrap();
    }
    while let Next::Simulate(request) = study.ask().unwrap() {
        let (name, x) = request.component.unwrap();
        study.tell(request.ticket, &[if name == "cost" { x[0].exp() } else { miss(&x) }]).unwrap();
    }
    assert_least(&mut study, 1.65, 0.02);
}

#[test]
fn with_gradients() {
    for (mut study, is_tuned) in [(with_heat(14), true), (stack(0.3), false)] {
        study.set_int("gradients", 1).unwrap();
        study.set_int("budget", 14).unwrap();
        while let Next::Simulate(request) = study.ask().unwrap() {
            let x = &request.inputs;
            let values = if is_tuned { simulate(x) } else { gap(x) };
            let mut jacobian = if is_tuned { vec![values[0], 0.0, 0.0] } else { Vec::new() };
            jacobian.extend(x.iter().map(|_| values[values.len() - 1].hypot(1.0)));
            study.tell_gradient(request.ticket, &values, &jacobian).unwrap();
        }
        if is_tuned {
            assert_least(&mut study, 1.65, 0.02);
        } else {
            assert_near(study.robust_values().unwrap()[0].value, 30.2, 0.2);
        }
    }
}

#[test]
fn a_tolerance_formula_with_each_method_that_has_a_model() {
    for (key, word) in [("method", "egro"), ("method", "counterpart"), ("surrogate", "linear")] {
        let mut study = stack(0.3);
        study.set_string(key, word).unwrap();
        drive(&mut study, 1, |x| vec![x[0] + x[1] - 3.0]);
        assert_near(study.robust_values().unwrap()[0].value, 9.0 / 0.3_f64.sinh(), 0.5);
    }
}

#[test]
fn a_yield_objective_with_a_drift_that_is_not_observed() {
    let mut study = Study::new();
    study.add_design("size", 1.0, 2.5).unwrap();
    study.set_scatter("size", "normal", 0.1).unwrap();
    study.add_random("drift", "normal", 0.0, 0.05).unwrap();
    study.add_tuning("trim", 0.0, 1.0).unwrap();
    study.add_yield_objective("yield").unwrap();
    study.add_constraint("miss", -0.1_f64.sinh(), 0.1_f64.sinh()).unwrap();
    study.set_int("budget", 16).unwrap();
    drive(&mut study, 1, |x| vec![miss(x)]);
    // Every unit can be centred, which leaves two standard deviations of drift each way.
    assert_near(study.robust_values().unwrap()[0].value, 0.9545, 4e-3);
}
