//! Each mistake is named with its mend, and changes nothing.

use super::*;

#[test]
fn a_formula_that_is_negative_or_not_finite_is_refused_with_a_point() {
    let mut study = stack(0.3);
    for (formula, point) in [
        ("loose_a - 0.02", "it is -0.01 at loose_a = 0.01"),
        ("sqrt(b - 1.5)", "it is NaN at b = 1"),
        ("0.01 / abs(b - 1.2345)", "at b = 1.2345"),
        ("(a - 1.777)^2 - 1e-12", "at a = 1.77"),
        ("1 / 0", "at every design"),
        ("gap", "not a design variable"),
    ] {
        assert_refused(study.set_tolerance_formula("a", formula), point);
    }
    drive(&mut study, 1, gap);
    assert_refused(study.set_bounds("loose_b", -0.1, 0.5), "it is -0.1 at loose_b = -0.1");
    assert_near(study.robust_values().unwrap()[0].value, 30.0, 0.1);
}

#[test]
fn an_auxiliary_variable_is_not_built() {
    let mut study = stack(0.3);
    assert_refused(study.set_tolerance("loose_a", 0.1, 0.1), "auxiliary");
    assert_refused(study.set_tolerance_formula("loose_a", "a"), "auxiliary");
    assert_refused(study.set_scatter("loose_a", "normal", 0.1), "auxiliary");
    assert_refused(study.add_error("lot", &[0.1, 0.1, 0.0, 0.0]), "auxiliary");
    assert_refused(study.set_dependence("gap", &["loose_a"]), "loose_a");
    study.set_scatter("a", "gamma", 0.1).unwrap();
    assert_refused(study.set_tolerance_formula("a", "10 * loose_a"), "too wide");
}

#[test]
fn what_cannot_combine_is_refused_before_the_first_simulation() {
    type Change = fn(&mut Study) -> Result<(), egro::Error>;
    let second: Change = |study| {
        study.add_tuning("heater", 0.0, 1.0)?;
        study.set_observed("heater", &["heat"])
    };
    let in_a_system: Change = |study| {
        study.add_component("gap", 2, 1)?;
        study.add_instance("gap", &["a", "b"])
    };
    let certain: Change = |study| {
        study.set_tolerance("size", 0.0, 0.0)?;
        study.set_bounds("heat", 0.0, 0.0)
    };
    let cases: [(Study, Change, &str); 8] = [
        (with_heat(9), second, "neither is set first"),
        (with_heat(9), |study| study.add_ball(&["size", "heat"]), "share a ball"),
        (with_heat(9), |study| study.set_correlation("size", "heat", 0.5), "both or neither"),
        (with_heat(9), |study| study.set_string("method", "egro"), "only method auto"),
        (with_heat(9), |study| study.set_string("method", "local"), "only method auto"),
        (with_heat(9), certain, "make it a design variable"),
        (stack(0.3), |study| study.set_string("method", "local"), "no auxiliary"),
        (stack(0.3), in_a_system, "in a system"),
    ];
    for (mut study, change, naming) in cases {
        change(&mut study).unwrap();
        assert_refused(study.ask().map(drop), naming);
    }
}

#[test]
fn a_unit_is_tuned_only_on_sound_measurements() {
    let mut study = with_heat(10);
    assert_refused(study.set_observed("size", &["heat"]), "no tuning has that name");
    assert_refused(study.set_observed("trim", &["trim"]), "use one of: size, heat");
    drive(&mut study, 1, simulate);
    for (measured, naming) in [
        (&[1.7, 0.0][..], "observed quantity"),
        (&[f64::NAN], "give its value"),
        (&[1700.0], "check its units"),
        (&[f64::INFINITY], "far outside"),
    ] {
        assert_refused(study.tune(&[1.7], measured).map(drop), naming);
    }
    assert_refused(stack(0.3).tune(&[1.5, 0.1, 1.5, 0.1], &[]).map(drop), "no tuning");
}
