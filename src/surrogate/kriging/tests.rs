use super::factor::KeptFactor;
use super::group::Group;
use super::likelihood::Likelihood;
use super::settings::{Form, Profile, Settings};
use super::*;
use crate::numeric::finite_difference::assert_gradient;
use crate::numeric::newton::TwiceDifferentiable;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::numeric::scale::{Rescaling, Scale};
use crate::problem::Range;
use crate::surrogate::interface::{Prediction, VarianceKind};
use crate::surrogate::training::data::Requirements;
use crate::surrogate::warp::{Units, Warp};

fn wavy(x: &[f64]) -> f64 {
    (4.0 * x[0] + x[1]).sin() + (2.0 * x[1] * x[2]).exp()
}

fn sample(count: usize, function: impl FnMut(&Vec<f64>) -> f64) -> Data {
    let points = latin_hypercube(count, 3, &mut Random::new(5, 0));
    Data { values: vec![points.iter().map(function).collect()], points, ..Data::default() }
}

fn kriging(settings: &Settings, points: &[Vec<f64>], values: &[f64]) -> Kriging {
    let data = Data { points: points.to_vec(), values: vec![values.to_vec()], ..Data::default() };
    Kriging { models: vec![Model::new(settings, &Group::new(&data, 0..1), None)] }
}

/// Members that are alike but not the same, with a limit among their values.
fn array(count: usize, members: usize) -> Data {
    let mut data = sample(count, |x| wavy(x));
    let member = |k: usize| {
        data.points.iter().map(|x| wavy(x) + (0.7 * k as f64 + 3.0 * x[2]).cos()).collect()
    };
    data.values = (0..members).map(member).collect();
    let limits = Range { lower: f64::NEG_INFINITY, upper: 2.5 };
    data.requirements = (0..members)
        .map(|k| Requirements { is_follower: k > 0, limits, ..Requirements::default() })
        .collect();
    data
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
            let warp = [Warp::None, Warp::High, Warp::Low, Warp::Both, Warp::Reciprocal]
                [(bits + profile as usize) % 5];
            let ignored = [false, profile == Profile::Matern32 && !form.is_sheared, false];
            let mut settings =
                Settings { noise: -5.0, ..Settings::neutral_without(form, warp, &ignored) };
            settings
                .parameters()
                .into_iter()
                .for_each(|p| *settings.slot(p) += 0.5 * random.signed());
            if bits % 3 == 0 && profile != Profile::Gaussian {
                let (log, line) = (Scale::logarithmic(1.0, 20.0).unwrap(), Scale::LINEAR);
                settings.rescalings = [(log, line), (line, line), (line, log)]
                    .map(|(from, to)| Rescaling { from, to })
                    .into();
            }
            if form.is_sheared && profile == Profile::Matern52 {
                settings.sheared_blocks.push(1..3);
            }
            list.push(settings);
        }
    }
    list
}

#[test]
fn likelihood_gradients_match_finite_differences() {
    let alone = Data { has_positive_inputs: true, ..sample(19, |x| wavy(x)) };
    for (data, mut settings) in [&alone, &array(19, 5)]
        .into_iter()
        .flat_map(|data| varied_settings().into_iter().map(move |s| (data, s)))
    {
        let group = Group::new(data, 0..data.values.len());
        let point: Vec<f64> =
            settings.parameters().into_iter().map(|p| *settings.slot(p)).collect();
        let mut likelihood = Likelihood::new(&settings, &data.points, &data.values, &group);
        let (mut gradient, mut hessian) = (vec![0.0; point.len()], vec![0.0; point.len().pow(2)]);
        likelihood.value(&point).unwrap();
        likelihood.derivatives(&mut gradient, &mut hessian);
        assert_gradient(|x| likelihood.value(x).unwrap(), &point, &gradient);
    }
}

#[test]
fn the_likelihood_has_the_same_gradient_where_its_rows_are_too_large_to_keep() {
    let points = latin_hypercube(210, 100, &mut Random::new(5, 0));
    let data =
        Data { values: vec![points.iter().map(|x| wavy(x)).collect()], points, ..Data::default() };
    let (group, profile) = (Group::new(&data, 0..1), Profile::Gaussian);
    let form = Form { profile, is_factored: true, is_sheared: false, is_extended: true };
    let mut settings = Settings::neutral(form, Warp::None, 100);
    let point = Vec::from_iter(settings.parameters().into_iter().map(|p| *settings.slot(p)));
    let mut likelihood = Likelihood::new(&settings, &data.points, &data.values, &group);
    let (mut gradient, mut hessian) = (point.clone(), vec![0.0; point.len().pow(2)]);
    likelihood.value(&point).unwrap();
    likelihood.derivatives(&mut gradient, &mut hessian);
    let with_tail = |tail: &[f64]| likelihood.value(&[&point[..98], tail].concat()).unwrap();
    assert_gradient(with_tail, &point[98..], &gradient[98..]);
}

#[test]
fn prediction_gradients_match_finite_differences_and_batches_match_points() {
    let data = sample(19, |x| wavy(x));
    for settings in varied_settings() {
        let kriging = kriging(&settings, &data.points, &data.values[0]);
        let (mut predictor, point, mut gradient) =
            (kriging.predictor(), [0.31, 0.77, 0.52], [0.0; 3]);
        let single = predictor.predict(0, &point, VarianceKind::Total);
        predictor.gradient(0.7, -2.0, &mut gradient);
        let blend = |p: Prediction| 0.7 * p.mean - 2.0 * p.sd;
        assert_gradient(|x| blend(predictor.predict(0, x, VarianceKind::Total)), &point, &gradient);
        let mut many = [Prediction::default(); 100];
        predictor.predict_many(0, &point.repeat(100), VarianceKind::Total, &mut many);
        assert!(many.iter().all(|&p| (blend(p) - blend(single)).abs() < 1e-10));
    }
}

#[test]
fn units_can_be_undone() {
    for warp in [Warp::None, Warp::High, Warp::Low, Warp::Both, Warp::Log, Warp::Reciprocal] {
        let units = Units::new(warp, -1.0, &[1e9 + 1.0, 1e9 + 3.0, 1e9 + 40.0]);
        for value in [1e9 - 50.0, 1e9 + 2.0, 1e9 + 900.0] {
            assert!((units.to_user(units.to_model(value)) - value).abs() < 1e-6);
        }
    }
}

#[test]
fn both_families_predict_unseen_points_within_their_errors() {
    for family in [Family::Ordinary, Family::Extended] {
        let kriging = Kriging::fit(&sample(90, |x| wavy(x)), family, &mut [Default::default()], 1);
        let mut predictor = kriging.predictor();
        let mut covered = 0;
        for point in latin_hypercube(100, 3, &mut Random::new(6, 0)) {
            let Prediction { mean, sd } = predictor.predict(0, &point, VarianceKind::Total);
            let miss = (mean - kriging.to_model_units(0, wavy(&point))).abs();
            assert!(miss < 0.1, "{family:?} misses by {miss}");
            covered += usize::from(miss < 3.0 * sd);
        }
        assert!(covered >= 90, "{family:?} covers {covered}");
    }
}

#[test]
fn the_projected_process_matches_brute_force_integration() {
    use crate::numeric::distribution::{Distribution, InputNoise};
    let (data, centre, mut gradient) = (sample(19, |x| wavy(x)), [0.4, 0.5, 0.6], [0.0; 3]);
    let normal = Distribution::Normal { mean: 0.3, sd: 0.4 };
    let input_noises = [
        InputNoise::new(normal, 0.3),
        InputNoise::new(Distribution::Uniform, 0.0),
        InputNoise::new(Distribution::Uniform, -0.2),
    ];
    let node = |i: usize, slices: usize, distribution: Distribution| {
        distribution.quantile(((i % slices) as f64 + 0.5) / slices as f64)
    };
    let grid: Vec<Vec<f64>> = (0..2400)
        .map(|i| {
            vec![
                0.4 + 0.3 * node(i, 120, normal),
                0.5,
                0.6 + 0.2 * node(i / 120, 20, Distribution::Uniform),
            ]
        })
        .collect();
    for settings in varied_settings()
        .iter()
        .filter(|s| s.form.profile == Profile::Gaussian && !s.form.is_sheared)
    {
        let kriging = kriging(settings, &data.points, &data.values[0]);
        let mut predictor = kriging.predictor();
        let mean =
            grid.iter().map(|x| predictor.predict(0, x, VarianceKind::Ignored).mean).sum::<f64>()
                / 2400.0;
        let sd =
            predictor.linear(0).unwrap().covariances(&grid).iter().flatten().sum::<f64>().sqrt()
                / 2400.0;
        let closed = predictor
            .linear(0)
            .unwrap()
            .average(&centre, &input_noises, VarianceKind::Reducible)
            .unwrap();
        assert!(
            (closed.mean - mean).abs() < 2e-3 && (closed.sd / sd - 1.0).abs() < 0.02,
            "{closed:?} {mean} {sd}"
        );
        predictor.gradient(0.7, -2.0, &mut gradient);
        let mut at = |x: &[f64]| {
            predictor.linear(0).unwrap().average(x, &input_noises, VarianceKind::Reducible).unwrap()
        };
        assert_gradient(|x| 0.7 * at(x).mean - 2.0 * at(x).sd, &centre, &gradient);
    }
}

#[test]
fn simulation_errors_reach_the_worst_of_all_refits() {
    let (data, point) = (sample(8, |x| wavy(x)), [0.3, 0.6, 0.5]);
    let settings = Settings { warp: Warp::None, ..varied_settings().swap_remove(5) };
    let refit = |values: &[f64]| {
        let kriging = kriging(&settings, &data.points, values);
        let (mut predictor, mut weights) = (kriging.predictor(), Vec::new());
        let mean =
            kriging.to_user_units(0, predictor.predict(0, &point, VarianceKind::Ignored).mean);
        predictor.linear(0).unwrap().weights(&mut weights);
        (mean, weights)
    };
    let (mean, weights) = refit(&data.values[0]);
    let mut reach = |shifts: Vec<f64>| {
        refit(&data.values[0].iter().zip(shifts).map(|(y, shift)| y + shift).collect::<Vec<_>>()).0
            - mean
    };
    let corner =
        |bits: usize| (0..8).map(|i| if bits >> i & 1 == 1 { 0.1 } else { -0.1 }).collect();
    let in_box = (0..256).map(corner).map(&mut reach).fold(0.0, f64::max);
    let length = crate::numeric::vector::norm(&weights);
    let in_ball = reach(weights.iter().map(|weight| 0.1 * weight / length).collect());
    assert!((in_box - 0.1 * weights.iter().map(|weight| weight.abs()).sum::<f64>()).abs() < 1e-9);
    assert!((in_ball - 0.1 * length).abs() < 1e-9);
}

#[test]
fn a_left_out_residual_is_that_of_a_refit() {
    let (data, settings) = (
        sample(12, |x| wavy(x)),
        Settings { warp: Warp::None, ..varied_settings().swap_remove(1) },
    );
    let [all, others] =
        [0, 1].map(|first| kriging(&settings, &data.points[first..], &data.values[0][first..]));
    let predicted = others.to_user_units(
        0,
        others.predictor().predict(0, &data.points[0], VarianceKind::Ignored).mean,
    );
    let residual = all.predictor().linear(0).unwrap().left_out()[0];
    assert!(
        (all.to_model_units(0, data.values[0][0]) - residual - all.to_model_units(0, predicted))
            .abs()
            < 1e-9
    );
}

#[test]
fn members_are_predicted_as_if_each_had_the_kernel_to_itself() {
    let (data, settings) =
        (array(21, 200), Settings { warp: Warp::None, ..varied_settings().swap_remove(13) });
    let shared = Kriging { models: vec![Model::new(&settings, &Group::new(&data, 0..200), None)] };
    let members: Vec<usize> = (0..200).rev().collect();
    for count in [1, 100] {
        let (points, mut bounds) =
            (latin_hypercube(count, 3, &mut Random::new(8, 0)), vec![0.0; 200 * count]);
        shared.predictor().member_bounds(
            &members,
            &points.concat(),
            (-2.0, VarianceKind::Total),
            &mut bounds,
        );
        for (&member, bounds) in members.iter().zip(bounds.chunks(count)).step_by(33) {
            let own = kriging(&settings, &data.points, &data.values[member]);
            for (point, &bound) in points.iter().zip(bounds) {
                let Prediction { mean, sd } =
                    own.predictor().predict(0, point, VarianceKind::Total);
                assert!(
                    (own.to_user_units(0, mean - 2.0 * sd) - shared.to_user_units(member, bound))
                        .abs()
                        < 1e-8
                );
            }
        }
    }
}

#[test]
fn a_model_that_keeps_its_factor_is_the_one_fitted_anew() {
    let (data, settings) = (sample(215, |x| wavy(x)), varied_settings().swap_remove(13));
    let fewer = Model::new(&settings, &Group::new(&data.select(0, |i| i < 205), 0..1), None);
    let kept = KeptFactor::new(&fewer.kernel, &fewer.points, &fewer.factor, None).unwrap();
    let [extended, anew] = [Some(&kept), None].map(|kept| {
        let kriging =
            Kriging { models: vec![Model::new(&settings, &Group::new(&data, 0..1), kept)] };
        kriging.predictor().predict(0, &data.points[210], VarianceKind::Total)
    });
    assert!((extended.mean - anew.mean).abs() + (extended.sd - anew.sd).abs() < 1e-9);
    let whole = Model::new(&settings, &Group::new(&data, 0..1), None);
    assert!(
        kept.extended(&whole.kernel, &data.points).is_some()
            && kept.extended(&whole.kernel, &data.points[1..]).is_none()
    );
}
