//! Each mistake is named with its mend, and changes nothing.

use super::*;
use support::assert_refused;

fn asked(study: &mut Study) -> Result<(), egro::Error> {
    study.ask().map(drop)
}

#[test]
fn a_distribution_that_cannot_be_is_refused() {
    let mut study = strut(20);
    study.add_design("offset", -1.0, 1.0).unwrap();
    assert_refused(study.add_random("wind", "gauss", 1.0, 1.0), "normal, lognormal, gumbel");
    assert_refused(study.add_random("wind", "lognormal", 0.0, 1.0), "above zero, or use normal");
    assert_refused(study.add_random("wind", "weibull", 1.0, 9.0), "give a smaller one");
    assert_refused(study.add_random("load", "normal", 1.0, 1.0), "already in use");
    for (mean, sd) in [(f64::NAN, 1.0), (1.0, 0.0), (1.0, f64::NAN), (1.0, 1e308), (1e20, 1.0)] {
        assert_refused(study.add_random("wind", "normal", mean, sd), "; give a");
    }
    assert_refused(study.set_scatter("offset", "gamma", 0.1), "lower bound above zero");
    assert_refused(study.set_relative_scatter("offset", "normal", 0.1), "includes zero");
    assert_refused(study.set_relative_scatter("size", "normal", 5.0), "0.05 for 5%");
    assert_refused(study.set_scatter("load", "normal", 0.1), "use one of: size, offset");
    assert_refused(study.set_bounds("load", 0.0, 1.0), "it is random");
    assert_refused(study.set_step("load", 0.1), "it is random");
    assert_refused(study.set_normal("load", 1.0, 0.1), "has a distribution");
    assert_refused(study.set_interval("load"), "has a distribution");
    assert_refused(study.add_ball(&["load"]), "has a distribution");
    assert_eq!(study.names("uncertain").unwrap(), ["load"]);
    study.set_scatter("size", "lognormal", 0.1).unwrap();
    assert_refused(study.set_bounds("size", 0.0, 3.0), "lower bound above zero");
}

#[test]
fn correlations_that_contradict_each_other_are_refused_once_all_are_known() {
    let mut study = strut(20);
    for name in ["wind", "snow"] {
        study.add_random(name, "normal", 1.0, 0.1).unwrap();
        study.set_correlation("load", name, 0.9).unwrap();
    }
    assert_refused(study.set_correlation("wind", "snow", 1.0), "below 1");
    assert_refused(study.set_correlation("wind", "wind", 0.5), "two different");
    assert_refused(study.set_correlation("wind", "size", 0.5), "use one of: load, wind, snow");
    assert_refused(
        asked(&mut study),
        "load, wind, snow contradict each other: their matrix is not positive definite",
    );
    study.set_correlation("snow", "wind", 0.8).unwrap();
    asked(&mut study).unwrap();
}

#[test]
fn there_is_no_worst_case_without_bounds() {
    let mut study = strut(20);
    study.set_measure("stress", "worst", 0.0).unwrap();
    assert_refused(asked(&mut study), "since \"load\" has no bounds; set its measure");
    study.set_measure("stress", "reliability", 3.0).unwrap();
    // A formula in bounded inputs has one.
    study.set_measure("cost", "worst", 0.0).unwrap();
    study.set_int("sign_off", 4).unwrap();
    assert_refused(asked(&mut study), "no corners");
    study.set_int("sign_off", 0).unwrap();
    assert_solves(&mut study, simulate_strut, lognormal(1.0, 0.2, 3.0), 0.003);
    assert_refused(study.ranges(&[2.0]).map(drop), "no bounds");
    assert_refused(study.failure_probability(&[2.0], "cost").map(drop), "name a constraint");
    assert_refused(study.reliability(&[2.0], "strain").map(drop), "use one of: cost, stress");
}

#[test]
fn observations_must_fit_their_quantities() {
    let mut study = strut(20);
    study.add_environment("heat", 0.0, 1.0).unwrap();
    study.add_environment_choice("case", &["lift", "drop"]).unwrap();
    assert_refused(study.set_observations(&["heat", "case"], &[0.5, 1.0, 0.5]), "whole rows of 2");
    assert_refused(study.set_observations(&["heat"], &[]), "one or more");
    assert_refused(study.set_observations(&[], &[]), "name at least one");
    assert_refused(study.set_observations(&["heat"], &[0.5, 7.0]), "row 2: \"heat\" is 7.0");
    assert_refused(study.set_observations(&["heat"], &[f64::NAN]), "finite");
    assert_refused(study.set_observations(&["case"], &[1.5]), "position of a label");
    assert_refused(study.set_observations(&["size"], &[0.1]), "a design with a tolerance");
    study.set_observations(&["heat"], &[0.5, 0.9]).unwrap();
    assert_refused(study.set_observations(&["heat", "case"], &[0.5, 1.0]), "has observations");
    assert_refused(study.set_correlation("heat", "load", 0.5), "has observations");
    asked(&mut study).unwrap();
    assert_refused(study.set_bounds("heat", 0.0, 0.7), "widen its bounds");
}

#[test]
fn a_yield_needs_constraints_and_something_that_varies() {
    let mut study = strut(20);
    for share in [1.0, 95.0, 0.0, f64::NAN] {
        assert_refused(study.set_required_yield(share), "0.95 for 95%");
    }
    assert_refused(study.set_measure("cost", "reliability", 3.0), "no limit to break");
    assert_refused(study.set_measure("stress", "reliability", 9.0), "from 0 to 7");
    assert_refused(study.add_yield_objective("yield"), "already the objective");
    study.set_required_yield(0.9).unwrap();
    assert_refused(asked(&mut study), "no measure of their own, and there is none");

    let mut study = Study::new();
    study.add_design("size", 0.0, 1.0).unwrap();
    study.add_yield_objective("yield").unwrap();
    study.add_constraint("gap", 0.0, 1.0).unwrap();
    assert_refused(study.set_formula("yield", "size"), "it is the yield");
    assert_refused(study.set_measure("yield", "mean", 0.0), "it is the yield");
    assert_refused(study.set_formula("gap", "yield"), "\"yield\" is not");
    assert_refused(asked(&mut study), "something that varies");
}
