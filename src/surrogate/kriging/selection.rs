//! Which model each response gets: an incumbent, kept from fit to fit, meets a few alternatives.

use super::likelihood::Likelihood;
use super::settings::{Form, Parameter, Profile, Settings};
use crate::numeric::newton::StoppingRule;
use crate::numeric::parallel;
use crate::surrogate::data::{Data, Requirements};
use crate::surrogate::warp::{Units, Warp};

/// The models to choose from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// A constant mean and a Gaussian kernel, by maximum likelihood.
    Ordinary,
    /// Several kernels with polynomial terms, noise and warps.
    Extended,
}

/// What one response's last fit found; the next one starts from it.
#[derive(Clone, Debug, Default)]
pub struct Tuning {
    /// The last settings of each form that was tried, the incumbent first.
    by_form: Vec<Settings>,
    /// The number of samples at the last tuning.
    samples: usize,
    /// Counts alternatives, so that each has its turn.
    turn: usize,
    /// Those of the last model.
    pub(super) units: Option<Units>,
}

/// Settings are tuned on at most this many samples; the model itself uses all.
const MOST_SAMPLES: usize = 400;
/// A first fit compares every form on this few samples, which tells them apart cheaply.
const LEAST_TRIAL_SAMPLES: usize = 30;
/// Each input adds a length scale to be estimated.
const TRIAL_SAMPLES_PER_INPUT: usize = 4;
/// Tuning waits until the samples have grown by this share, which spaces it out as it gets dearer.
const GROWTH: f64 = 0.04;
/// Shears grow with the square of the inputs, and are offered up to this many.
const MOST_SHEARED_INPUTS: usize = 4;
/// Below this many samples, likelihoods are so cheap that every alternative runs each time.
const FEW_SAMPLES: usize = 32;
/// Likelihood gains below this change no prediction that matters.
const SMALLEST_GAIN: f64 = 0.05;

const WARPS: [Warp; 4] = [Warp::None, Warp::High, Warp::Low, Warp::Both];

impl Family {
    fn forms(self, dimension: usize) -> Vec<Form> {
        let is_extended = self == Self::Extended;
        let form = |profile, is_factored, is_sheared| Form {
            profile,
            is_factored,
            is_sheared,
            is_extended,
        };
        if !is_extended {
            return vec![form(Profile::Gaussian, false, false)];
        }
        let mut forms = vec![
            form(Profile::Gaussian, dimension > 1, false),
            form(Profile::Matern52, dimension > 1, false),
            form(Profile::Matern32, false, false),
        ];
        if (2..=MOST_SHEARED_INPUTS).contains(&dimension) {
            forms.extend(
                [Profile::Gaussian, Profile::Matern52].map(|profile| form(profile, false, true)),
            );
            forms.push(form(Profile::Matern32, true, true));
        }
        forms
    }
}

impl Tuning {
    /// Keeps the warp as it was in the user's units. It is stated relative to the samples, and a
    /// logarithm that fits exactly would otherwise be spoilt by the next one.
    pub(super) fn carry_warp(&mut self, values: &[f64]) {
        if let Some(log_width) = self.units.as_ref().and_then(|units| units.log_width_for(values)) {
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

    /// Every start worth trying against the incumbent.
    fn alternatives(&self, family: Family, requirements: Requirements) -> Vec<Settings> {
        let incumbent = self.best();
        let dimension = incumbent.rates.len();
        let mut restart = Settings::neutral(incumbent.form, incumbent.warp, dimension);
        let lean = [0.0, 1.0, -1.0][self.samples % 3];
        restart.rates.iter_mut().for_each(|rate| *rate += lean);
        let mut list = vec![restart];
        if family == Family::Ordinary {
            return list;
        }
        for form in family.forms(dimension).into_iter().filter(|&form| form != incumbent.form) {
            let known = self.by_form.iter().find(|settings| settings.form == form).cloned();
            let settings =
                known.unwrap_or_else(|| Settings::neutral(form, incumbent.warp, dimension));
            list.push(Settings {
                warp: incumbent.warp,
                warp_width: incumbent.warp_width,
                ..settings
            });
        }
        for warp in WARPS.into_iter().filter(|&warp| warp != incumbent.warp) {
            // An incumbent fitted to one warp can be a poor start for another, so take turns.
            let start = if self.samples.is_multiple_of(2) {
                incumbent.clone()
            } else {
                Settings::neutral(family.forms(dimension)[0], warp, dimension)
            };
            list.push(Settings { warp, warp_width: 0.0, ..start });
        }
        list.retain(|settings| {
            !(requirements.is_unwarped && settings.warp != Warp::None
                || requirements.is_averaged && settings.form.is_sheared)
        });
        list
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

/// `count` of the samples: the newest, which lie where the search is, and an even share of the rest.
fn thin(data: &Data, count: usize) -> Data {
    let total = data.points.len();
    let (newest, count) = (count.min(total) / 4, count.min(total));
    let older = (0..count - newest).map(|i| i * (total - newest) / (count - newest));
    let kept: Vec<usize> = older.chain(total - newest..total).collect();
    Data {
        requirements: data.requirements.clone(),
        points: kept.iter().map(|&i| data.points[i].clone()).collect(),
        values: data
            .values
            .iter()
            .map(|values| kept.iter().map(|&i| values[i]).collect())
            .collect(),
    }
}

/// Brings every tuning up to date with the samples.
pub fn tune(data: &Data, family: Family, tunings: &mut [Tuning], threads: usize) {
    let (count, dimension) = (data.points.len(), data.points[0].len());
    let last = tunings.iter().map(|tuning| tuning.samples).min().unwrap_or(0);
    let has_barred_warp = |(r, tuning): (usize, &Tuning)| {
        data.requirements(r).is_unwarped && tuning.best().warp != Warp::None
    };
    let last = if last > 0 && tunings.iter().enumerate().any(has_barred_warp) { 0 } else { last };
    if (last..=last + (GROWTH * last as f64) as usize).contains(&count) && last > 0 {
        return;
    }
    let is_fresh = 2 * last < count || 2 * count < last;
    if is_fresh {
        let trial = thin(data, LEAST_TRIAL_SAMPLES + TRIAL_SAMPLES_PER_INPUT * dimension);
        for tuning in tunings.iter_mut() {
            let by_form =
                vec![Settings::neutral(family.forms(dimension)[0], Warp::None, dimension)];
            *tuning = Tuning { by_form, ..Tuning::default() };
        }
        select(&trial, family, tunings, 20, usize::MAX, threads);
    }
    let alternatives = match count {
        _ if is_fresh => 0,
        0..FEW_SAMPLES => usize::MAX,
        _ => 2,
    };
    select(
        &thin(data, MOST_SAMPLES),
        family,
        tunings,
        if is_fresh { 6 } else { 4 },
        alternatives,
        threads,
    );
    tunings.iter_mut().for_each(|tuning| tuning.samples = count);
}

/// Tries every alternative, for a response whose settings the newest samples have refuted.
pub fn retune(data: &Data, response: usize, family: Family, tuning: &mut Tuning) {
    let own = thin(&data.select(response, |_| true), MOST_SAMPLES);
    select(&own, family, std::slice::from_mut(tuning), 12, usize::MAX, 1);
    tuning.samples = data.points.len();
}

/// Refines each incumbent, then lets some alternatives try to beat it.
fn select(
    data: &Data,
    family: Family,
    tunings: &mut [Tuning],
    evaluations: usize,
    alternatives: usize,
    threads: usize,
) {
    let run = |(response, mut settings, stopping_rule): (usize, Settings, StoppingRule)| {
        let mut likelihood = Likelihood::new(&settings, &data.points, &data.values[response]);
        let score = likelihood.improve(&mut settings, stopping_rule);
        (response, settings, score)
    };
    let stopping_rule =
        StoppingRule { evaluations, tolerance: SMALLEST_GAIN, rival: f64::INFINITY };
    let jobs = tunings
        .iter()
        .enumerate()
        .map(|(response, tuning)| (response, tuning.best().clone(), stopping_rule));
    let mut results = parallel::map(threads, jobs.collect(), run);
    let mut jobs = Vec::new();
    for (tuning, (response, incumbent, score)) in tunings.iter_mut().zip(&results) {
        tuning.by_form[0].clone_from(incumbent);
        let list = tuning.alternatives(family, data.requirements(*response));
        for _ in 0..alternatives.min(list.len()) {
            tuning.turn += 1;
            let stopping_rule = StoppingRule { evaluations: 12, rival: *score, ..stopping_rule };
            jobs.push((*response, list[tuning.turn % list.len()].clone(), stopping_rule));
        }
    }
    results.extend(parallel::map(threads, jobs, run));
    for (response, tuning) in tunings.iter_mut().enumerate() {
        let own = results.iter().filter(|result| result.0 == response);
        tuning.record(own.map(|(_, settings, score)| (settings.clone(), *score)).collect());
    }
}
