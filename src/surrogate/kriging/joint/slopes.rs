//! Gradient-enhanced Kriging: which slopes it keeps, and which settings it takes.

use super::process::Enhancement;
use super::process::{Derived, Process, factorised};
use super::slope_covariance::{Site, SlopeCovariance};
use super::slope_likelihood::{Observations, SlopeLikelihood, fill_matrix, rounding};
use crate::numeric::newton::StoppingRule;
use crate::numeric::vector::{dot, separation};
use crate::surrogate::kriging::alternatives::{Choices, Family};
use crate::surrogate::kriging::group::Group;
use crate::surrogate::kriging::settings::{Form, NO_NOISE, Profile, Settings};
use crate::surrogate::kriging::solution::Solution;
use crate::surrogate::warp::Warp;
use serde::{Deserialize, Serialize};

/// The samples whose slopes are kept, and their slopes in all.
const MOST_SLOPED: usize = 40;
const MOST_SLOPES: usize = 640;
/// The same for tuning, and the values that it takes besides.
const MOST_TUNED_SLOPES: usize = 200;
const MOST_TUNED_VALUES: usize = 80;
/// Slopes this near a sample that keeps its own add nothing but rounding.
const CROWDED: f64 = 1e-4;
/// The log variance of the slopes' errors from which a search starts.
const FIRST_NOISE: f64 = -8.0;
/// Tuning waits until the samples have grown by this share.
const GROWTH: f64 = 0.05;
/// With `d` inputs, more than these, it waits `(d / FEW_INPUTS)^2` times as long, as its cost grows.
const FEW_INPUTS: f64 = 20.0;
const ALTERNATIVES: usize = 3;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SlopeTuning {
    settings: Option<Settings>,
    samples: usize,
    turn: usize,
}

/// All samples, in the order that matters: half the newest, which lie where the search is, in turn
/// with those farthest from the ones before.
fn by_importance(points: &[Vec<f64>], wanted: usize) -> Vec<usize> {
    let (mut order, mut gaps) = (Vec::new(), vec![f64::INFINITY; points.len()]);
    while order.len() < wanted {
        let open = (0..points.len()).filter(|&i| gaps[i] > CROWDED);
        let next = if order.len() % 2 == 0 {
            open.max()
        } else {
            open.max_by(|&a, &b| gaps[a].total_cmp(&gaps[b]))
        };
        let Some(next) = next else { break };
        gaps.iter_mut()
            .zip(points)
            .for_each(|(gap, point)| *gap = gap.min(separation(point, &points[next])));
        order.push(next);
    }
    order
}

/// The slopes of the first samples of `order`, and the values of the samples that are `kept`.
fn observations<'a>(
    group: &'a Group,
    order: &[usize],
    mut slopes: usize,
    is_kept: impl Fn(usize) -> bool,
) -> Observations<'a> {
    let (data, members) = (group.data, group.first..group.first + group.columns.len());
    let mut axes = vec![Vec::new(); data.points.len()];
    let mut sloped = 0;
    for &sample in order {
        let is_told =
            |&axis: &usize| members.clone().all(|r| data.slope(r, sample, axis).is_some());
        let own: Vec<usize> = (0..data.points[0].len()).filter(is_told).collect();
        if own.len() <= slopes && sloped < MOST_SLOPED {
            (slopes, sloped) = (slopes - own.len(), sloped + usize::from(!own.is_empty()));
            axes[sample] = own;
        }
    }
    let samples: Vec<usize> =
        (0..axes.len()).filter(|&i| is_kept(i) || !axes[i].is_empty()).collect();
    let sites = samples
        .iter()
        .map(|&i| Site { point: data.points[i].clone(), axes: axes[i].clone() })
        .collect();
    Observations { group, samples, sites }
}

/// Those that differ from the incumbent in one way.
fn alternatives(
    choices: Choices,
    warps: &[Warp],
    incumbent: &Settings,
    turn: usize,
) -> Vec<Settings> {
    let profile = if incumbent.form.profile == Profile::Gaussian {
        Profile::Matern52
    } else {
        Profile::Gaussian
    };
    let fresh = |profile, warp| Settings {
        form: Form { profile, ..incumbent.form },
        rescalings: incumbent.rescalings.clone(),
        warp,
        ..choices.first()
    };
    let mut list =
        vec![fresh(profile, incumbent.warp), fresh(incumbent.form.profile, incumbent.warp)];
    let other_warp = |&warp: &Warp| Settings { warp, warp_width: 0.0, ..incumbent.clone() };
    list.extend(warps.iter().filter(|&&warp| warp != incumbent.warp).map(other_warp));
    list.extend(
        choices.rescaled(incumbent, turn).into_iter().filter(|new| warps.contains(&new.warp)),
    );
    list
}

fn tune(observations: &Observations, tuning: &mut SlopeTuning) -> Option<Settings> {
    let (group, count) = (observations.group, observations.group.data.points.len());
    let choices = Choices { group, family: Family::Extended };
    let mut warps = choices.warps();
    // A warp that bends would be chosen for the idle members of an array.
    warps.retain(|warp| group.columns.len() == 1 || !warp.has_width());
    let former = tuning.settings.clone().filter(|former| warps.contains(&former.warp));
    let growth = GROWTH * (group.data.points[0].len() as f64 / FEW_INPUTS).powi(2).max(1.0);
    if former.is_some()
        && (tuning.samples..=tuning.samples + (growth * tuning.samples as f64) as usize)
            .contains(&count)
    {
        return former;
    }
    let run =
        |mut start: Settings, evaluations, rival: f64| {
            (start.form.is_factored, start.slope_noise) =
                (true, start.slope_noise.or(Some(FIRST_NOISE)));
            let cost = choices.cost(&start);
            let (settings, score) = SlopeLikelihood::new(observations, start)
                .improved(StoppingRule { evaluations, tolerance: 0.05, rival: rival - cost });
            (settings, score + cost)
        };
    let is_new = former.is_none();
    let mut best =
        run(former.unwrap_or_else(|| choices.first()), if is_new { 20 } else { 6 }, f64::INFINITY);
    let list = alternatives(choices, &warps, &best.0, count);
    for _ in 0..if is_new { list.len() } else { ALTERNATIVES.min(list.len()) } {
        tuning.turn += 1;
        let other = run(list[tuning.turn % list.len()].clone(), 14, best.1);
        if other.1 < best.1 {
            best = other;
        }
    }
    (tuning.settings, tuning.samples) = (best.1.is_finite().then_some(best.0), count);
    tuning.settings.clone()
}

pub fn fit(group: &Group, tuning: &mut SlopeTuning) -> Option<Process> {
    let points = &group.data.points;
    let order = by_importance(points, MOST_TUNED_VALUES);
    let all = observations(group, &order, MOST_SLOPES, |_| true);
    all.sites.iter().find(|site| !site.axes.is_empty())?;
    let is_tuned = |sample: usize| points.len() <= MOST_TUNED_VALUES || order.contains(&sample);
    let settings = tune(&observations(group, &order, MOST_TUNED_SLOPES, is_tuned), tuning)?;

    let (kernel, units) = (SlopeCovariance::new(&settings, &all.sites), all.units(&settings));
    let (is_value, shape) = (all.is_value(), all.error_shape(&settings));
    let factor = factorised(is_value.len(), |times, matrix| {
        fill_matrix(&settings, &all.sites, &shape, times, matrix)
    })?;
    let column = |member: usize| all.column(member, &units, &kernel).0;
    let solution =
        Solution::of_observations(&factor, &is_value, (0..group.columns.len()).map(column));
    let lead = group.tuned[0];
    let mut slopes = column(lead);
    slopes.iter_mut().zip(&is_value).filter(|(_, is_value)| **is_value).for_each(|(z, _)| *z = 0.0);
    let errors = solution.variances[lead]
        * settings.slope_noise.unwrap_or(NO_NOISE).exp()
        * shape.iter().sum::<f64>();
    let floor = rounding(is_value.len())
        * (1.0 + settings.trends.iter().map(|trend| trend.exp()).sum::<f64>());
    let nugget = floor + settings.noise.exp();
    let declared = group.declared_variance(&units) / solution.variances[lead];
    let firsts = (0..is_value.len()).filter(|&i| is_value[i]);
    let sample = |((site, first), &member): ((&Site, usize), &usize)| {
        (site.point.clone(), first..first + 1 + site.axes.len(), member)
    };
    let process = Process {
        samples: all.sites.iter().zip(firsts).zip(&group.governing).map(sample).collect(),
        enhancement: Enhancement::Slopes((errors / dot(&slopes, &slopes)).sqrt()),
        covariance: Box::new(kernel),
        variances: solution.variances.clone(),
        roughness: (nugget - declared).max(floor),
        derived: Derived::default(),
        factor,
        is_value,
        solution,
        units,
        nugget,
    };
    process.widened(settings.parameters().len())
}
