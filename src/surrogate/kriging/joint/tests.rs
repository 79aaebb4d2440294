use super::Enhancement;
use super::slope_covariance::Site;
use super::slope_likelihood::{Observations, SlopeLikelihood};
use super::*;
use crate::numeric::finite_difference::{assert_gradient, assert_gradient_within};
use crate::numeric::newton::TwiceDifferentiable;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::numeric::scale::{Rescaling, Scale};
use crate::surrogate::interface::{Prediction, Surrogate, VarianceKind};
use crate::surrogate::kriging::settings::{Form, Profile, Settings};
use crate::surrogate::training::data::Data;
use crate::surrogate::warp::Warp;

fn wavy(x: &[f64]) -> f64 {
    (4.0 * x[0] + x[1]).sin() + (2.0 * x[1] * x[2]).exp()
}

fn slopes_of_wavy(x: &[f64]) -> Vec<f64> {
    let (wave, growth) = ((4.0 * x[0] + x[1]).cos(), 2.0 * (2.0 * x[1] * x[2]).exp());
    vec![4.0 * wave, wave + x[2] * growth, x[1] * growth]
}

fn sample(count: usize, seed: u64, function: impl Fn(&[f64]) -> f64) -> Data {
    let points = latin_hypercube(count, 3, &mut Random::new(seed, 0));
    Data { values: vec![points.iter().map(|x| function(x)).collect()], points, ..Data::default() }
}

/// Each slope is wrong by this share of itself, at random.
fn with_slopes(mut data: Data, error: f64) -> Data {
    let mut random = Random::new(3, 0);
    let mut told = |x: &Vec<f64>| {
        slopes_of_wavy(x)
            .iter()
            .map(|slope| slope * (1.0 + 3f64.sqrt() * error * random.signed()))
            .collect()
    };
    data.slopes = vec![data.points.iter().map(&mut told).collect()];
    data
}

fn sloped(data: &Data) -> Process {
    slopes::fit(&Group::new(data, 0..1), &mut Default::default()).unwrap()
}

fn beside(fine: usize, coarse: impl Fn(&[f64]) -> f64) -> Option<Process> {
    coarse::fit(
        &Group::new(&sample(fine, 5, wavy), 0..1),
        &sample(70, 8, coarse),
        &mut Default::default(),
    )
}

fn biased(x: &[f64]) -> f64 {
    0.9 * wavy(&[x[0] + 0.01, x[1] + 0.01, x[2] + 0.01]) + 0.05 * x[0]
}

/// The root mean square error at unseen points, and how many in a hundred are within three standard errors.
fn accuracy(process: &Process) -> (f64, usize) {
    let (mut predictor, mut squares, mut covered) = (process.predictor(), 0.0, 0);
    for point in latin_hypercube(100, 3, &mut Random::new(6, 0)) {
        let Prediction { mean, sd } = predictor.predict(0, &point, VarianceKind::Total);
        squares += (process.to_user_units(0, mean) - wavy(&point)).powi(2);
        covered += usize::from((mean - process.to_model_units(0, wavy(&point))).abs() < 3.0 * sd);
    }
    ((squares / 100.0).sqrt(), covered)
}

#[test]
fn few_samples_with_slopes_or_a_coarse_model_predict_within_their_errors() {
    for process in [sloped(&with_slopes(sample(12, 5, wavy), 0.0)), beside(8, biased).unwrap()] {
        let (error, covered) = accuracy(&process);
        assert!(error < 0.08 && covered >= 90, "{:?}: {error}, {covered}", process.enhancement);
    }
}

#[test]
fn the_error_of_slopes_is_estimated() {
    for (error, range) in [(0.0, 0.0..0.01), (0.1, 0.05..0.2)] {
        let process = sloped(&with_slopes(sample(25, 5, wavy), error));
        assert!(
            matches!(process.enhancement, Enhancement::Slopes(own) if range.contains(&own)),
            "{:?}",
            process.enhancement
        );
        assert!(accuracy(&process).0 < 0.1);
    }
}

#[test]
fn crowded_samples_with_slopes_stay_well_conditioned() {
    let mut data = sample(12, 5, wavy);
    data.points.extend((1..14).map(|k| vec![0.4 + 0.2f64.powi(k), 0.5 - 0.2f64.powi(k), 0.6]));
    data.values = vec![data.points.iter().map(|x| wavy(x)).collect()];
    let (error, covered) = accuracy(&sloped(&with_slopes(data, 0.0)));
    assert!(error < 0.08 && covered >= 90, "{error}, {covered}");
}

#[test]
fn a_coarse_model_of_something_else_is_not_used() {
    assert!(beside(10, |x| wavy(&[1.0 - x[0], 1.0 - x[1], 1.0 - x[2]])).is_none());
}

#[test]
fn prediction_gradients_match_finite_differences() {
    for process in [sloped(&with_slopes(sample(7, 5, wavy), 0.05)), beside(6, biased).unwrap()] {
        let anticipated = process.anticipating(&[&[0.2, 0.6, 0.4]], 1);
        for model in [&process as &dyn Surrogate, &*anticipated] {
            let (mut predictor, point, mut gradient) =
                (model.predictor(), [0.31, 0.77, 0.52], [0.0; 3]);
            predictor.predict(0, &point, VarianceKind::Total);
            predictor.gradient(0.7, -2.0, &mut gradient);
            let blend = |p: Prediction| 0.7 * p.mean - 2.0 * p.sd;
            assert_gradient_within(
                1e-4,
                |x| blend(predictor.predict(0, x, VarianceKind::Total)),
                &point,
                &gradient,
            );
        }
    }
}

#[test]
fn gradients_of_weights_and_covariances_match_finite_differences() {
    let process = sloped(&with_slopes(sample(7, 5, wavy), 0.05));
    let (mut predictor, points) =
        (process.predictor(), [vec![0.31, 0.77, 0.52], vec![0.6, 0.2, 0.1]]);
    let (values, mut gradient) = (vec![1.0, -2.0, 0.5, 3.0, 0.0, 1.5, -1.0], [0.0; 3]);
    predictor.predict(0, &points[0], VarianceKind::Total);
    predictor.linear(0).unwrap().weights_gradient(&mut values.clone(), &mut gradient);
    let weighted = |x: &[f64]| {
        let mut weights = Vec::new();
        predictor.predict(0, x, VarianceKind::Total);
        predictor.linear(0).unwrap().weights(&mut weights);
        weights.iter().zip(&values).map(|(a, b)| a * b).sum()
    };
    assert_gradient(weighted, &points[0], &gradient);

    let linear = predictor.linear(0).unwrap();
    let gradient = linear.covariance_gradients(&points, &[0.4, -1.5]).remove(0);
    let with_both = |x: &[f64]| {
        let row = linear.covariances(&[x.to_vec(), points[0].clone(), points[1].clone()]).remove(0);
        0.4 * row[1] - 1.5 * row[2]
    };
    assert_gradient(with_both, &points[0], &gradient);
}

#[test]
fn likelihood_gradients_match_finite_differences() {
    let data = with_slopes(sample(8, 5, wavy), 0.05);
    let site =
        |(k, point): (usize, &Vec<f64>)| Site { point: point.clone(), axes: (k % 4..3).collect() };
    let (group, sites) =
        (Group::new(&data, 0..1), data.points.iter().enumerate().map(site).collect());
    let observations = Observations { group: &group, samples: (0..8).collect(), sites };
    for (profile, warp) in [(Profile::Gaussian, Warp::None), (Profile::Matern52, Warp::High)] {
        let form = Form { profile, is_factored: true, is_sheared: false, is_extended: true };
        let rescaling =
            Rescaling { from: Scale::LINEAR, to: Scale::logarithmic(1.0, 20.0).unwrap() };
        let settings = Settings {
            noise: -6.0,
            slope_noise: Some(-4.0),
            rescalings: vec![rescaling; 3],
            ..Settings::neutral(form, warp, 3)
        };
        let mut likelihood = SlopeLikelihood::new(&observations, settings);
        let point = likelihood.point();
        let (mut gradient, mut hessian) = (point.clone(), vec![0.0; point.len().pow(2)]);
        likelihood.value(&point).unwrap();
        likelihood.derivatives(&mut gradient, &mut hessian);
        assert_gradient_within(1e-2, |x| likelihood.value(x).unwrap(), &point, &gradient);
    }
}
