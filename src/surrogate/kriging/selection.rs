//! Which model each response gets: an incumbent, kept from fit to fit, meets a few alternatives.

use serde::{Deserialize, Serialize};

use super::alternatives::{Choices, Family};
use super::factor::KeptFactor;
use super::group::Group;
use super::likelihood::Likelihood;
use super::settings::{Parameter, Profile, Settings};
use crate::numeric::newton::StoppingRule;
use crate::numeric::parallel;
use crate::surrogate::warp::Units;

/// What one response's last fit found; the next one starts from it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tuning {
    /// The last settings of each form that was tried, the incumbent first.
    by_form: Vec<Settings>,
    /// The number of samples at the last tuning.
    samples: usize,
    /// Counts alternatives, so that each has its turn.
    turn: usize,
    /// Those of the last model.
    pub(super) units: Option<Units>,
    pub(super) factor: Option<KeptFactor>,
}

/// Settings are tuned on at most this many samples; the model itself uses all.
const MOST_SAMPLES: usize = 400;
/// A first fit compares forms on this few samples, which tells them apart cheaply.
const LEAST_TRIAL_SAMPLES: usize = 30;
/// Each input adds a length scale to be estimated.
const TRIAL_SAMPLES_PER_INPUT: usize = 4;
/// Tuning waits until the samples have grown by this share, which spaces it out as it gets dearer.
const GROWTH: f64 = 0.04;
/// Below this many samples, likelihoods are so cheap that more alternatives run each time.
const FEW_SAMPLES: usize = 32;
const FEW_ALTERNATIVES: usize = 6;
/// A first fit tries only other scales for a model that predicts this well, in model units. Later fits
/// try each in its turn, and more slowly if the smoothest kernel does twice as well.
const GOOD_MISS: f64 = 0.08;
/// Up to this many inputs it tries all the same: they cost little, and make the errors truer.
const FEW_INPUTS: usize = 4;
/// Likelihood gains below this change no prediction that matters.
const SMALLEST_GAIN: f64 = 0.05;

impl Tuning {
    /// Keeps the warp as it was in the user's units. It is stated relative to the samples, and a
    /// logarithm that fits exactly would otherwise be spoilt by the next one.
    pub(super) fn carry_warp(&mut self, values: &[f64]) {
        if let Some(log_width) = self.units.as_ref().and_then(|units| units.log_width_for(values))
            && self.best().warp.has_width()
        {
            let (least, most) = Parameter::WarpWidth.bounds();
            self.by_form[0].warp_width = log_width.clamp(least, most);
        }
    }

    /// Whether samples since the last tuning could refute settings that no alternative would replace.
    pub(super) fn untested(&self, count: usize) -> std::ops::Range<usize> {
        let is_old =
            count >= FEW_SAMPLES && count as f64 <= (1.0 + 2.0 * GROWTH) * self.samples as f64;
        if is_old { self.samples.min(count)..count } else { 0..0 }
    }

    pub(super) fn best(&self) -> &Settings {
        &self.by_form[0]
    }

    /// The logarithm of each axis's inverse length scale, once there has been a fit.
    pub fn log_rates(&self) -> Option<&[f64]> {
        self.by_form.first().map(|settings| &settings.rates[..])
    }

    /// Files results, the best first.
    fn record(&mut self, mut results: Vec<(Settings, f64)>) {
        results.sort_by(|a, b| a.1.total_cmp(&b.1));
        let former = std::mem::take(&mut self.by_form);
        for settings in results.into_iter().map(|(settings, _)| settings).chain(former) {
            if !self.by_form.iter().any(|kept| kept.form == settings.form) {
                self.by_form.push(settings);
            }
        }
    }
}

/// Brings every tuning up to date with the samples.
pub fn tune(groups: &[Group], family: Family, tunings: &mut [Tuning], threads: usize) {
    let Some(points) = groups.first().map(|group| &group.data.points) else { return };
    let (count, dimension) = (points.len(), points[0].len());
    let last = tunings.iter().map(|tuning| tuning.samples).min().unwrap_or(0);
    let has_barred_warp = |(r, tuning): (usize, &Tuning)| {
        !Choices { group: &groups[r], family }.warps().contains(&tuning.best().warp)
    };
    let last = if last > 0 && tunings.iter().enumerate().any(has_barred_warp) { 0 } else { last };
    let growth =
        if groups[0].data.keeps_kernels && last >= FEW_SAMPLES { 2.0 * GROWTH } else { GROWTH };
    if (last..=last + (growth * last as f64) as usize).contains(&count) && last > 0 {
        return;
    }
    let refinement = |samples, evaluations, alternatives| Effort {
        samples,
        evaluations,
        alternatives,
        only_scales: false,
    };
    if 2 * last < count || 2 * count < last {
        let trial = (LEAST_TRIAL_SAMPLES + TRIAL_SAMPLES_PER_INPUT * dimension).min(MOST_SAMPLES);
        let start = |(group, tuning): (&Group, &mut Tuning)| {
            *tuning =
                Tuning { by_form: vec![Choices { group, family }.first()], ..Tuning::default() };
            let mut run = |effort| {
                select(std::slice::from_ref(group), family, std::slice::from_mut(tuning), effort, 1)
            };
            run(refinement(trial, 20, 0));
            // How alike labels are shows in the alternatives alone.
            let may_skip = dimension > FEW_INPUTS && group.data.label_blocks.is_empty();
            let is_good = run(refinement(MOST_SAMPLES, 6, 0)) < GOOD_MISS && may_skip;
            if !is_good || (Choices { group, family }).has_wide_axes() {
                run(Effort { only_scales: is_good, ..refinement(trial, 6, usize::MAX) });
                run(refinement(MOST_SAMPLES, 6, 0));
            }
            // Each pass finds one more pair of like labels.
            for _ in 0..group.data.well_sampled_labels().map(|block| block.len() / 2).sum() {
                run(refinement(MOST_SAMPLES, 6, 1));
            }
        };
        parallel::map(threads, groups.iter().zip(&mut *tunings).collect(), start);
    } else {
        let alternatives = if count < FEW_SAMPLES {
            FEW_ALTERNATIVES
        } else if groups[0].data.keeps_kernels {
            0
        } else {
            2
        };
        select(groups, family, tunings, refinement(MOST_SAMPLES, 4, alternatives), threads);
    }
    tunings.iter_mut().for_each(|tuning| tuning.samples = count);
}

/// Tries every alternative, for a response whose settings the newest samples have refuted.
pub fn retune(group: &Group, family: Family, tuning: &mut Tuning) {
    let effort = Effort {
        samples: MOST_SAMPLES,
        evaluations: 12,
        alternatives: usize::MAX,
        only_scales: false,
    };
    select(std::slice::from_ref(group), family, std::slice::from_mut(tuning), effort, 1);
    tuning.samples = group.data.points.len();
}

/// The most of each that a selection uses; the evaluations are those of the incumbent.
#[derive(Clone, Copy)]
struct Effort {
    samples: usize,
    evaluations: usize,
    alternatives: usize,
    only_scales: bool,
}

/// Refines each incumbent, then lets some alternatives try to beat it. Returns the largest
/// [`Likelihood::miss`] of an incumbent.
fn select(
    groups: &[Group],
    family: Family,
    tunings: &mut [Tuning],
    effort: Effort,
    threads: usize,
) -> f64 {
    let thinned: Vec<_> = groups.iter().map(|group| group.thinned(effort.samples)).collect();
    let choices = |index: usize| Choices { group: &groups[index], family };
    let run = |(index, mut settings, mut stopping_rule): (usize, Settings, StoppingRule)| {
        let (cost, (points, columns)) = (choices(index).cost(&settings), &thinned[index]);
        stopping_rule.rival -= cost;
        let mut likelihood = Likelihood::new(&settings, points, columns, &groups[index]);
        let score = cost + likelihood.improve(&mut settings, stopping_rule);
        (index, settings, score, if score.is_finite() { likelihood.miss() } else { f64::INFINITY })
    };
    let stopping_rule = StoppingRule {
        evaluations: effort.evaluations,
        tolerance: SMALLEST_GAIN,
        rival: f64::INFINITY,
    };
    let jobs = tunings
        .iter()
        .enumerate()
        .map(|(index, tuning)| (index, tuning.best().clone(), stopping_rule));
    let mut results = parallel::map(threads, jobs.collect(), run);
    let (mut jobs, miss) = (Vec::new(), results.iter().map(|result| result.3).fold(0.0, f64::max));
    for (tuning, (index, incumbent, score, miss)) in tunings.iter_mut().zip(&results) {
        tuning.by_form[0].clone_from(incumbent);
        let list = if effort.only_scales {
            choices(*index).rescaled(incumbent, 0)
        } else {
            choices(*index).alternatives(&tuning.by_form, tuning.samples)
        };
        let is_good = incumbent.form.profile == Profile::Gaussian && *miss < 0.5 * GOOD_MISS;
        for _ in 0..effort.alternatives.div_ceil(if is_good { 3 } else { 1 }).min(list.len()) {
            tuning.turn += 1;
            let stopping_rule = StoppingRule { evaluations: 12, rival: *score, ..stopping_rule };
            jobs.push((*index, list[tuning.turn % list.len()].clone(), stopping_rule));
        }
        if effort.alternatives > 0 {
            let as_it_is = |settings| {
                run((*index, settings, StoppingRule { evaluations: 0, ..stopping_rule }))
            };
            let pairs = choices(*index).with_like_labels(incumbent).into_iter().map(as_it_is);
            let likeliest = pairs.min_by(|a, b| a.2.total_cmp(&b.2));
            let stopping_rule = StoppingRule { evaluations: 12, rival: *score, ..stopping_rule };
            jobs.extend(likeliest.map(|(index, settings, ..)| (index, settings, stopping_rule)));
        }
    }
    results.extend(parallel::map(threads, jobs, run));
    for (index, tuning) in tunings.iter_mut().enumerate() {
        let own = results.iter().filter(|result| result.0 == index);
        tuning.record(own.map(|(_, settings, score, _)| (settings.clone(), *score)).collect());
    }
    miss
}
