//! Each family, scatter and correlation leads to the design that its quantile calls for.

use super::*;
use statrs::distribution::{Gamma, Gumbel, Weibull};
use std::f64::consts::PI;

#[test]
fn every_family_has_its_own_tail() {
    let (level, scale) = (1.0 - tail(3.5), 0.25 * 6_f64.sqrt() / PI);
    // A Weibull distribution of shape 2 has a mean of `scale sqrt(pi) / 2`.
    let rayleigh = ((4.0 / PI - 1.0).sqrt(), Weibull::new(2.0, 2.0 / PI.sqrt()).unwrap());
    let gumbel = Gumbel::new(1.0 - statrs::consts::EULER_MASCHERONI * scale, scale).unwrap();
    for (family, sd, least) in [
        ("normal", 0.25, 1.875),
        ("lognormal", 0.25, lognormal(1.0, 0.25, 3.5)),
        ("gumbel", 0.25, gumbel.inverse_cdf(level)),
        ("weibull", rayleigh.0, rayleigh.1.inverse_cdf(level)),
        ("gamma", 0.25, Gamma::new(16.0, 16.0).unwrap().inverse_cdf(level)),
        ("uniform", 0.25, 1.0 + 0.25 * 3_f64.sqrt() * (2.0 * level - 1.0)),
    ] {
        let mut study = least_size(1.0, 5.0, 22);
        study.add_random("load", family, 1.0, sd).unwrap();
        add_reliable(&mut study, "stress", 1.0, 3.5);
        assert_solves(&mut study, simulate_strut, least, 0.003);
    }
}

#[test]
fn the_index_may_be_from_1_to_six_and_a_half() {
    for beta in [1.0, 6.5] {
        let mut study = least_size(1.0, 5.0, 22);
        study.add_random("load", "lognormal", 1.0, 0.2).unwrap();
        add_reliable(&mut study, "stress", 1.0, beta);
        assert_solves(&mut study, simulate_strut, lognormal(1.0, 0.2, beta), 0.003);
    }
}

#[test]
fn a_scatter_is_about_the_nominal_value_and_keeps_it_positive() {
    // The size as built must exceed 1. An absolute lognormal scatter has another shape at each size.
    let low = |size: f64| lognormal(size, 0.4, -3.0);
    let absolute = (0..60).fold(2.0, |size, _| size + 1.0 - low(size));
    let relative = 1.0 / lognormal(1.0, 0.2, -3.0);
    type Scatter = fn(&mut Study, &str, &str, f64) -> Result<(), egro::Error>;
    let cases: [(Scatter, _, _, _); 4] = [
        (Study::set_scatter, "normal", 0.1, 1.3),
        (Study::set_relative_scatter, "normal", 0.1, 1.0 / 0.7),
        (Study::set_scatter, "lognormal", 0.4, absolute),
        (Study::set_relative_scatter, "lognormal", 0.2, relative),
    ];
    for (set, family, sd, least) in cases {
        let mut study = least_size(0.6, 4.0, 20);
        set(&mut study, "size", family, sd).unwrap();
        add_reliable(&mut study, "sag", 1.0, 3.0);
        assert!(drive(&mut study, 1, |x| vec![x[0].powf(-1.5)]).iter().all(|x| x[0] > 0.0));
        assert_least(&mut study, least * 0.9999, 0.004);
    }
}

#[test]
fn correlated_loads_add_up_as_their_covariance_says() {
    for rho in [-0.6, 0.7] {
        let mut study = least_size(2.0, 5.0, 30);
        study.add_random("wind", "normal", 1.0, 0.2).unwrap();
        study.add_random("snow", "normal", 1.0, 0.3).unwrap();
        study.set_correlation("snow", "wind", rho).unwrap();
        add_reliable(&mut study, "stress", 1.0, 3.0);
        let least = 2.0 + 3.0 * (0.13 + 0.12 * rho).sqrt();
        assert_solves(&mut study, |x| vec![(x[1] + x[2]) / x[0]], least, 0.003);
    }
}

#[test]
fn a_curved_limit_holds_for_the_true_probability() {
    // The radius of two standard normals exceeds `r` with a probability of `exp(-r^2 / 2)`. A first-order
    // method would stop at `r = 3`, and fail eight times too often.
    let mut study = least_size(2.0, 6.0, 45);
    study.add_random("across", "normal", 0.0, 1.0).unwrap();
    study.add_random("up", "normal", 0.0, 1.0).unwrap();
    add_reliable(&mut study, "rub", 0.0, 3.0);
    let least = (-2.0 * tail(3.0).ln()).sqrt();
    assert_solves(&mut study, |x| vec![x[1] * x[1] + x[2] * x[2] - x[0] * x[0]], least, 0.01);
}

#[test]
fn both_limits_of_a_constraint_and_all_members_of_an_array_share_one_probability() {
    let least = score(1.0 - 0.5 * tail(2.5));
    let mut study = least_size(2.0, 5.0, 24);
    study.add_random("offset", "normal", 0.0, 1.0).unwrap();
    study.add_constraint("play", -1.0, 1.0).unwrap();
    study.set_measure("play", "reliability", 2.5).unwrap();
    assert_solves(&mut study, |x| vec![x[1] / x[0]], least, 0.005);

    let mut study = least_size(2.0, 5.0, 30);
    study.add_random("first", "normal", 0.0, 1.0).unwrap();
    study.add_random("second", "normal", 0.0, 1.0).unwrap();
    study.add_constraint_array("play", 40, -NONE, 1.0).unwrap();
    study.set_measure("play", "reliability", 2.5).unwrap();
    let members = |x: &[f64]| {
        Vec::from_iter((0..40).map(|k| x[1 + k / 20] * (k % 20 + 1) as f64 / 20.0 / x[0]))
    };
    assert_solves(&mut study, members, score((1.0 - tail(2.5)).sqrt()), 0.005);
    let (design, values) = (study.optimum().unwrap(), study.robust_values().unwrap());
    support::assert_near(values[10].value, 1.25 / design[0], 0.01);
    let alone = study.failure_probability(&design, "play[40]").unwrap();
    support::assert_near(alone.value / tail(design[0]), 1.0, 0.02);
}

#[test]
fn a_rare_quantile_and_a_tail_mean_are_aimed_at_too() {
    let beyond = (-0.5 * score(0.9999).powi(2)).exp() / (2.0 * PI).sqrt() / 1e-4;
    for (measure, deviations) in [("quantile", score(0.9999)), ("cvar", beyond)] {
        let mut study = least_size(1.0, 3.0, 24);
        study.add_environment("load", 0.0, 2.0).unwrap();
        study.set_normal("load", 1.0, 0.1).unwrap();
        study.add_constraint("stress", -NONE, 1.0).unwrap();
        study.set_measure("stress", measure, 0.9999).unwrap();
        assert_solves(&mut study, simulate_strut, 1.0 + 0.1 * deviations, 0.002);
    }
}
