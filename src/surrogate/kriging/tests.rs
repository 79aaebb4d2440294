use super::likelihood::Likelihood;
use super::settings::{Form, Profile, Settings};
use super::warp::{Units, Warp};
use super::*;
use crate::numeric::finite_difference::assert_gradient;
use crate::numeric::newton::Curved;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::surrogate::{Doubt, Prediction};

fn wavy(x: &[f64]) -> f64 {
    (4.0 * x[0] + x[1]).sin() + (2.0 * x[1] * x[2]).exp()
}

fn sample(count: usize, function: impl FnMut(&Vec<f64>) -> f64) -> Data {
    let points = latin_hypercube(count, 3, &mut Random::new(5, 0));
    Data { values: vec![points.iter().map(function).collect()], points }
}

/// Every profile, structure and warp, with hyperparameters that are all different.
fn varied_settings() -> Vec<Settings> {
    let mut random = Random::new(2, 0);
    let mut list = Vec::new();
    for profile in [Profile::Gaussian, Profile::Matern52, Profile::Matern32] {
        for bits in 0..8 {
            let form = Form {
                profile,
                is_factored: bits & 1 > 0,
                is_sheared: bits & 2 > 0,
                is_extended: bits & 4 > 0,
            };
            let warp =
                [Warp::None, Warp::High, Warp::Low, Warp::Both][(bits + profile as usize) % 4];
            let mut settings = Settings { noise: -5.0, ..Settings::neutral(form, warp, 3) };
            settings
                .parameters()
                .into_iter()
                .for_each(|p| *settings.slot(p) += 0.5 * random.signed());
            list.push(settings);
        }
    }
    list
}

#[test]
fn likelihood_gradients_match_finite_differences() {
    let data = sample(19, |x| wavy(x));
    for mut settings in varied_settings() {
        let point: Vec<f64> =
            settings.parameters().into_iter().map(|p| *settings.slot(p)).collect();
        let mut likelihood = Likelihood::new(&settings, &data.points, &data.values[0]);
        let (mut gradient, mut hessian) = (vec![0.0; point.len()], vec![0.0; point.len().pow(2)]);
        likelihood.value(&point).unwrap();
        likelihood.derivatives(&mut gradient, &mut hessian);
        assert_gradient(|x| likelihood.value(x).unwrap(), &point, &gradient);
    }
}

#[test]
fn prediction_gradients_match_finite_differences_and_batches_match_points() {
    let data = sample(19, |x| wavy(x));
    for settings in varied_settings() {
        let kriging =
            Kriging { models: vec![Model::new(&settings, &data.points, &data.values[0])] };
        let (mut predictor, point, mut gradient) =
            (kriging.predictor(), [0.31, 0.77, 0.52], [0.0; 3]);
        let single = predictor.predict(0, &point, Doubt::Total);
        predictor.gradient(0.7, -2.0, &mut gradient);
        let blend = |p: Prediction| 0.7 * p.mean - 2.0 * p.sd;
        assert_gradient(|x| blend(predictor.predict(0, x, Doubt::Total)), &point, &gradient);
        let mut many = [Prediction::default(); 100];
        predictor.predict_many(0, &point.repeat(100), Doubt::Total, &mut many);
        assert!(many.iter().all(|&p| (blend(p) - blend(single)).abs() < 1e-10));
    }
}

#[test]
fn units_can_be_undone() {
    for warp in [Warp::None, Warp::High, Warp::Low, Warp::Both] {
        let units = Units::new(warp, -1.0, &[1e9 + 1.0, 1e9 + 3.0, 1e9 + 40.0]);
        for value in [1e9 - 50.0, 1e9 + 2.0, 1e9 + 900.0] {
            assert!((units.to_user(units.to_model(value)) - value).abs() < 1e-6);
        }
    }
}

#[test]
fn both_families_predict_unseen_points_within_their_errors() {
    for family in [Family::Ordinary, Family::Extended] {
        let kriging = Kriging::fit(&sample(60, |x| wavy(x)), family, &mut Vec::new(), 1);
        let mut predictor = kriging.predictor();
        let mut covered = 0;
        for point in latin_hypercube(100, 3, &mut Random::new(6, 0)) {
            let Prediction { mean, sd } = predictor.predict(0, &point, Doubt::Total);
            let miss = (mean - kriging.to_model_units(0, wavy(&point))).abs();
            assert!(miss < 0.1, "{family:?} misses by {miss}");
            covered += usize::from(miss < 3.0 * sd);
        }
        assert!(covered >= 90, "{family:?} covers {covered}");
    }
}
