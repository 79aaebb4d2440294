//! Arrays of outputs, formulas of them, and the limits and labels of members.

use super::{NONE, assert_near, assert_refused, drive, written};
use egro::{Sense, Study};

const COUNT: usize = 24;

fn shaft(budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("size", 0.8, 2.5).unwrap();
    study.set_tolerance("size", 0.05, 0.05).unwrap();
    study.add_environment("torque", -1.0, 1.5).unwrap();
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.set_formula("mass", "size^2").unwrap();
    study.add_output_array("bending", COUNT).unwrap();
    study.add_output_array("shear", COUNT).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

fn stresses(x: &[f64]) -> Vec<f64> {
    let places = || (0..COUNT).map(|k| k as f64 / COUNT as f64);
    let bending = places().map(|along| 4.0 * (3.0 * along).sin() / x[0].powi(3));
    bending.chain(places().map(|along| x[1] * (1.0 + along) / x[0].powi(3))).collect()
}

fn von_mises(x: &[f64]) -> Vec<f64> {
    let own = stresses(x);
    (0..COUNT).map(|k| own[k].hypot(3_f64.sqrt() * own[COUNT + k])).collect()
}

/// The size at which a value that falls with the cube of the size, and is this at 1, is at most 1 as built.
fn size_for(value: f64) -> f64 {
    value.cbrt() + 0.05
}

#[track_caller]
fn assert_size(study: &mut Study, size: f64) {
    let found = study.optimum().unwrap()[0];
    assert!((size - 1e-9..1.005 * size).contains(&found), "not {size}: {}", study.summary());
    assert_eq!(study.get_int("feasible").unwrap(), 1);
}

#[test]
fn a_formula_limits_every_member_and_the_answer_names_the_place() {
    let mut study = shaft(30);
    study.add_constraint_array("use", COUNT, -NONE, 1.0).unwrap();
    study.set_formula("use", "sqrt(bending^2 + 3 * shear^2) / 2").unwrap();
    let labels = Vec::from_iter((1..=COUNT).map(|k| format!("<node {}>", 100 + k)));
    study.set_member_labels("shear", &Vec::from_iter(labels.iter().map(String::as_str))).unwrap();
    assert_eq!(study.get_int("outputs").unwrap(), 2 * COUNT as i32);
    drive(&mut study, 1, stresses);
    let (worst, number) = von_mises(&[1.0, 1.5])
        .into_iter()
        .zip(1..)
        .fold((0.0, 0), |a, b| if b.0 > a.0 { b } else { a });
    assert_size(&mut study, size_for(worst / 2.0));
    assert!(
        study.summary().contains(&format!("use[{number}] at <node {}>", 100 + number)),
        "{}",
        study.summary()
    );
    let page = written(|path| study.write_report(path));
    assert!(page.contains("&lt;node 1") && !page.contains("<node"));
}

#[test]
fn max_min_sum_and_mean_make_one_value_of_an_array() {
    let mut study = shaft(14);
    let formulas = ["max(bending)", "min(shear)", "sum(bending * shear)", "mean(bending - torque)"];
    for formula in formulas {
        study.add_constraint(&formula[..3], -NONE, 99.0).unwrap();
        study.set_formula(&formula[..3], formula).unwrap();
    }
    let point = drive(&mut study, 1, stresses).remove(2);
    let values = stresses(&point);
    let (bending, shear) = values.split_at(COUNT);
    let wanted = [
        bending.iter().copied().fold(-NONE, f64::max),
        shear.iter().copied().fold(NONE, f64::min),
        bending.iter().zip(shear).map(|(a, b)| a * b).sum(),
        bending.iter().sum::<f64>() / COUNT as f64 - point[1],
    ];
    for (found, wanted) in study.predict(&point).unwrap()[1..].iter().zip(wanted) {
        assert_near(found.value, wanted, 1e-3 * (1.0 + wanted.abs()));
    }
}

#[test]
fn lengths_that_differ_are_refused_naming_both() {
    let mut study = shaft(30);
    study.add_output_array("heat", 5).unwrap();
    study.add_constraint_array("use", COUNT, -NONE, 1.0).unwrap();
    for (formula, words) in
        [("bending + heat", ["heat", "24", "5"]), ("2 * heat", ["use", "24", "5"])]
    {
        let refusal = study.set_formula("use", formula).unwrap_err().to_string();
        assert!(words.iter().all(|word| refusal.contains(word)), "{refusal}");
    }
    study.add_constraint("peak", -NONE, 1.0).unwrap();
    assert_refused(study.set_formula("peak", "bending"), "max");
    assert_refused(study.set_member_limits("use", &[0.0; 3], &[1.0; 3]), "24");
    assert_refused(study.set_member_limits("use", &[2.0; COUNT], &[1.0; COUNT]), "use[1]");
    assert_refused(study.set_member_labels("use", &["root"]), "24");
    assert_refused(study.set_member_labels("peak", &["root"]), "no array");
}

#[test]
fn each_member_keeps_its_own_limits_which_may_move() {
    let mut study = shaft(30);
    study.remove_response("bending").unwrap();
    study.remove_response("shear").unwrap();
    study.add_constraint_array("twist", COUNT, -9.0, 9.0).unwrap();
    let (mut lower, mut upper) = ([-NONE; COUNT], [9.0; COUNT]);
    (lower[0], upper[12], upper[23]) = (-0.25, 1.0, NONE);
    study.set_member_limits("twist", &lower, &upper).unwrap();
    let twist = |x: &[f64]| stresses(x)[COUNT..].to_vec();
    drive(&mut study, 1, twist);
    assert_size(&mut study, size_for(4.0));
    assert_eq!(study.get_int("governing:twist").unwrap(), 1);
    lower[0] = -5.0;
    study.set_member_limits("twist", &lower, &upper).unwrap();
    study.set_int("budget", 45).unwrap();
    drive(&mut study, 1, twist);
    assert_size(&mut study, size_for(2.25));
    assert_eq!(study.get_int("governing:twist").unwrap(), 13);
}

fn strip(budget: i32, limit: f64) -> Study {
    let mut study = Study::new();
    study.add_design("size", 0.5, 3.0).unwrap();
    study.set_tolerance("size", 0.05, 0.05).unwrap();
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.set_formula("mass", "size").unwrap();
    study.add_constraint_array("stress", 12, -NONE, limit).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

#[test]
fn members_that_are_zero_until_a_limit_is_passed_may_rest_on_it() {
    let mut study = strip(40, 0.0);
    let excess = |x: &[f64], k: usize| (x[1] * (0.45 + 0.05 * k as f64) / x[0] - 1.25).max(0.0);
    drive(&mut study, 1, |x| (0..12).map(|k| excess(x, k)).collect());
    let found = study.optimum().unwrap()[0];
    assert!((1.65 - 1e-9..1.67).contains(&found), "{}", study.summary());
    assert_eq!(study.get_int("feasible").unwrap(), 1);
}

#[test]
fn members_that_jump_together_hold_on_both_sides() {
    let mut study = strip(60, 2.0);
    let knock = |x: &[f64]| if x[1] < 1.15 { 1.0 } else { 0.0 };
    drive(&mut study, 1, |x| {
        (0..12).map(|k| (0.45 + 0.05 * k as f64) * (x[1] / x[0] + knock(x) + 0.3)).collect()
    });
    let (found, best) = (study.optimum().unwrap()[0], 1.15 / 0.7 + 0.05);
    assert!((best - 1e-9..1.03 * best).contains(&found), "{}", study.summary());
    assert_eq!(study.get_int("feasible").unwrap(), 1);
}
