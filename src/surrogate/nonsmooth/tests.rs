//! The models of nonsmooth responses.

use super::plateau::Plateau;
use super::selection;
use crate::numeric::finite_difference::assert_gradient_within;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::surrogate::interface::{Prediction, Surrogate, VarianceKind};
use crate::surrogate::kriging::Family;
use crate::surrogate::training::data::{Data, Requirements};
use std::sync::Arc;

fn fitted(
    points: Vec<Vec<f64>>,
    function: impl Fn(&[f64]) -> f64,
    plateau: Option<Plateau>,
) -> (Arc<dyn Surrogate>, bool) {
    let requirements = vec![Requirements {
        may_be_local: true,
        worse_sign: Some(1.0),
        is_objective: true,
        ..Requirements::default()
    }];
    let data = Data {
        values: vec![points.iter().map(|x| function(x)).collect()],
        points,
        requirements,
        ..Data::default()
    };
    let model = selection::fit(&data, &[plateau], Family::Extended, &mut Vec::new(), 1);
    (model.surrogate, model.kinds[0].has_border)
}

fn spread(count: usize, seed: u64) -> Vec<Vec<f64>> {
    latin_hypercube(count, 2, &mut Random::new(seed, 0))
}

/// The value in the user's units, and the standard error in the model's.
fn predict(model: &dyn Surrogate, point: &[f64]) -> (f64, f64) {
    let Prediction { mean, sd } = model.predictor().predict(0, point, VarianceKind::Systematic);
    (model.to_user_units(0, mean), sd)
}

#[track_caller]
fn assert_gradients(model: &dyn Surrogate, points: &[Vec<f64>]) {
    let (mut predictor, mut gradient) = (model.predictor(), [0.0; 2]);
    for point in points {
        predictor.predict(0, point, VarianceKind::Systematic);
        predictor.gradient(1.0, 2.0, &mut gradient);
        let bound = |x: &[f64]| {
            let Prediction { mean, sd } = predictor.predict(0, x, VarianceKind::Systematic);
            mean + 2.0 * sd
        };
        assert_gradient_within(5e-3, bound, point, &gradient);
    }
}

#[test]
fn a_peak_widens_the_errors_beside_it_and_not_far_away() {
    let peak = |x: &[f64]| {
        x[1].sin() + 2.0 / (1.0 + ((x[0] - 0.3).hypot(x[1] - 0.3) / 0.07).powi(2)).powi(2)
    };
    let (model, _) = fitted(spread(80, 1), peak, None);
    let around = |centre: f64| {
        spread(30, 2)
            .iter()
            .map(|x| predict(&*model, &[centre + 0.1 * x[0], centre + 0.1 * x[1]]).1)
            .sum::<f64>()
    };
    assert!(around(0.25) > 3.0 * around(0.75), "{} and {}", around(0.25), around(0.75));
    assert_gradients(&*model, &spread(20, 3));
}

#[test]
fn both_sides_of_a_jump_are_predicted() {
    let height = |x: &[f64]| x[0] + 0.3 * x[1] * x[1] - 0.7;
    let stepped = |x: &[f64]| {
        (x[0] - x[1]).cos() + if height(x) > 0.0 { 1.0 + 0.3 * x[1].exp() } else { 0.0 }
    };
    let (model, has_border) = fitted(spread(90, 1), stepped, None);
    assert!(has_border);
    for point in spread(100, 2).iter().filter(|x| height(x).abs() > 0.05) {
        assert!((predict(&*model, point).0 - stepped(point)).abs() < 0.01, "{point:?}");
    }
    let near_the_border =
        spread(40, 3).into_iter().map(|x| vec![0.69 - 0.3 * x[1] * x[1] + 0.02 * x[0], x[1]]);
    assert_gradients(&*model, &near_the_border.collect::<Vec<_>>());
}

#[test]
fn a_steep_smooth_response_has_no_jump() {
    assert!(!fitted(spread(90, 1), |x| (9.0 * x[0] + 4.0 * x[1]).sin(), None).1);
}

#[test]
fn a_censored_response_goes_on_below_its_plateau() {
    let excess = |x: &[f64]| x[0].exp() + x[1].sin() - 2.0;
    let (model, _) = fitted(
        spread(40, 1),
        |x| excess(x).max(0.0),
        Some(Plateau::Censored { level: 0.0, sign: 1.0 }),
    );
    for point in spread(50, 2).iter().filter(|x| excess(x).abs() > 0.01) {
        let mean = model.predictor().predict(0, point, VarianceKind::Ignored).mean;
        assert_eq!(mean > model.to_model_units(0, 0.0), excess(point) > 0.0);
        assert!((predict(&*model, point).0 - excess(point).max(0.0)).abs() < 0.01);
    }
}

#[test]
fn a_pass_may_be_the_larger_value() {
    let passes = |x: &[f64]| f64::from(x[0] + x[1] < 1.1);
    let (model, _) =
        fitted(spread(40, 1), passes, Some(Plateau::PassOrFail { level: 1.0, sign: -1.0 }));
    assert_eq!([[0.2, 0.4], [0.9, 0.7]].map(|x| predict(&*model, &x).0), [1.0, 0.0]);
    assert_gradients(&*model, &spread(10, 2));
}

#[test]
fn the_floor_of_a_deep_valley_gets_its_own_digits() {
    let bowl =
        |x: &[f64]| 1e7 * ((x[0] - 0.4).powi(2) + (x[1] - 0.6).powi(2)) + (90.0 * x[0]).sin();
    let on_the_floor = |count, seed| {
        spread(count, seed).into_iter().map(|x| vec![0.39 + 0.02 * x[0], 0.59 + 0.02 * x[1]])
    };
    let (model, _) =
        fitted(spread(30, 1).into_iter().chain(on_the_floor(25, 2)).collect(), bowl, None);
    assert!(on_the_floor(20, 3).all(|x| (predict(&*model, &x).0 - bowl(&x)).abs() < 0.01));
    assert!((predict(&*model, &[0.9, 0.1]).0 / bowl(&[0.9, 0.1]) - 1.0).abs() < 1e-3);
    assert_gradients(&*model, &on_the_floor(5, 4).chain(spread(5, 5)).collect::<Vec<_>>());
}
