//! Auxiliary variables, and tolerances that are formulas in them.

use super::*;
use egro::Standing;

#[track_caller]
fn assert_fits(design: &[f64], reach: f64) {
    let farthest = (design[0] + design[2] - 3.0).abs() + design[1] + design[3];
    assert!(farthest <= reach + 1e-9, "{design:?}");
}

#[test]
fn the_cheapest_tolerances_share_the_room() {
    let mut study = stack(0.3);
    assert_eq!(study.names("designs").unwrap(), ["a", "loose_a", "b", "loose_b"]);
    assert!(drive(&mut study, 1, gap).iter().all(|inputs| inputs.len() == 2));
    let design = study.optimum().unwrap();
    assert_fits(&design, 0.3);
    assert_near(study.robust_values().unwrap()[0].value, 30.0, 0.1);
    assert_eq!(study.standing(&design).unwrap(), Standing::Checked);
    // The verdict is of the tolerances that a design names.
    let [tight, loose] =
        [0.5, 1.2].map(|by| [design[0], by * design[1], design[2], by * design[3]]);
    assert!(study.verdict(&tight).unwrap().0);
    assert_eq!(study.standing(&loose).unwrap(), Standing::BreaksLimit);
    assert_near(study.assess(&tight).unwrap()[0].value, 60.0, 0.2);
}

#[test]
fn grades_come_from_a_catalogue() {
    let mut study = stack(0.33);
    for name in ["loose_a", "loose_b"] {
        study.set_values(name, &[0.02, 0.05, 0.1, 0.2, 0.25]).unwrap();
    }
    drive(&mut study, 3, gap);
    let design = study.optimum().unwrap();
    assert_eq!([design[1], design[3]], [0.1, 0.2]);
    assert_fits(&design, 0.33);
}

#[test]
fn a_mismatch_shrinks_with_the_area() {
    // With `v = ln(1 + sd^2)`, a lognormal gain is `exp(3 sqrt(v) - v / 2)` at three scores: 1.15 for an area of 4.463.
    for (family, least) in [("normal", 4.0), ("lognormal", 4.463)] {
        let mut study = Study::new();
        study.add_auxiliary("area", 1.0, 9.0).unwrap();
        study.add_design("gain", 1.0, 1.0).unwrap();
        study.set_scatter("gain", family, 0.3).unwrap();
        study.set_tolerance_formula("gain", "0.1 * gain / sqrt(area)").unwrap();
        study.add_objective("cost", Sense::Minimize).unwrap();
        study.set_formula("cost", "area").unwrap();
        study.add_constraint("swing", -NONE, 1.15_f64.exp()).unwrap();
        study.set_measure("swing", "reliability", 3.0).unwrap();
        study.set_int("budget", 12).unwrap();
        drive(&mut study, 1, |x| vec![x[0].exp()]);
        assert_least(&mut study, least * 0.998, 0.03 * least);
    }
}

#[test]
fn a_limit_may_mix_a_simulated_value_with_an_auxiliary_variable() {
    let mut study = Study::new();
    study.add_design("size", 1.0, 4.0).unwrap();
    study.set_tolerance("size", 0.1, 0.1).unwrap();
    study.add_auxiliary("strength", 0.2, 3.0).unwrap();
    study.add_output("stress").unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.set_formula("cost", "size + strength").unwrap();
    study.add_constraint("use", -NONE, 1.0).unwrap();
    study.set_formula("use", "stress / strength").unwrap();
    study.set_int("budget", 16).unwrap();
    drive(&mut study, 1, |x| vec![2.25 / x[0]]);
    assert_least(&mut study, 1.58, 0.04);
    let design = study.optimum().unwrap();
    assert!((1.0..1.002).contains(&(design[1] * (design[0] - 0.1) / 2.25)), "{design:?}");
    assert_eq!(study.standing(&[design[0], 0.9 * design[1]]).unwrap(), Standing::BreaksLimit);
    // A simulation alone gives such a formula no value.
    assert!(study.predict(&[2.0]).unwrap()[1].value.is_nan());
    assert!(written(|path| study.export_csv(path)).starts_with("size,stress\n"));
}

#[test]
fn the_report_names_a_tolerance_that_costs_nothing() {
    let mut study = Study::new();
    for name in ["tight", "idle"] {
        study.add_design(name, 1.0, 3.0).unwrap();
        study.set_tolerance(name, 0.05, 0.05).unwrap();
    }
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.add_constraint("stress", -NONE, 0.5).unwrap();
    study.add_constraint("fit", -NONE, 0.13_f64.cosh()).unwrap();
    study.set_int("budget", 40).unwrap();
    drive(&mut study, 1, |x| vec![x[0].exp(), 1.0 / x[0], (x[1] - 2.0).cosh()]);
    let page = written(|path| study.write_report(path));
    let table = page.split_once("Could be loosened").unwrap().1.split_once("</table>").unwrap().0;
    assert!(table.contains("<td>idle</td><td>2 times") && !table.contains("tight"), "{table}");
}
