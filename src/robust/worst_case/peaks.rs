//! The global search for a design's worst scenarios.

use crate::numeric::random::Random;
use crate::numeric::vector::{position_of_largest, separation};
use crate::robust::loss::{Scorer, Term};
use crate::surrogate::VarianceKind;

/// A local maximum of a score over the scenarios.
#[derive(Clone, Debug)]
pub struct Peak {
    pub scenario: Vec<f64>,
    pub value: f64,
}

/// Random scenarios in a search: enough for the few peaks of one or two uncertain quantities.
const LEAST_SCENARIOS: usize = 16;
/// Further random scenarios for each quantity. They cover the inside; mirroring finds the corners.
const SCENARIOS_PER_QUANTITY: f64 = 12.0;
/// Ascents in a search.
const CLIMBS: usize = 4;
/// Starts closer than this would mostly climb the same peak.
pub const START_SPACING: f64 = 0.3;
/// Peaks closer than this are the same.
pub const PEAK_SPACING: f64 = 0.02;
/// A climb that gains less than this, in model units, has reached its peak for most purposes.
pub const PEAK_TOLERANCE: f64 = 1e-9;

impl Scorer<'_> {
    /// The hints, and up to `most` random scenarios.
    pub(in crate::robust) fn cloud(
        &self,
        hints: &[Vec<f64>],
        most: usize,
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let set = &self.model.space.scenarios;
        let inside = (SCENARIOS_PER_QUANTITY * self.model.space.scenario_size) as usize;
        let count = self.model.allowance(LEAST_SCENARIOS + inside).min(most);
        let draw = |_| {
            let mut scenario = vec![0.0; set.dimension];
            set.sample(random, &mut scenario);
            scenario
        };
        let mut cloud: Vec<Vec<f64>> = hints.iter().cloned().chain((0..count).map(draw)).collect();
        if set.dimension <= 3 {
            // With few corners each is drawn many times, so the copies are dropped.
            cloud.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            cloud.dedup();
        }
        cloud
    }

    /// The hints and some random scenarios, each with its score, the highest first.
    pub fn survey(
        &mut self,
        terms: &[Term],
        design: &[f64],
        hints: &[Vec<f64>],
        random: &mut Random,
    ) -> Vec<Peak> {
        if !self.varies(terms) {
            let (scenario, mut scores) = (self.model.space.intended(), Vec::new());
            self.score_many(terms, [(design, &scenario[..])].into_iter(), &mut scores);
            return vec![Peak { scenario, value: scores[0] }];
        }

        let cloud = self.cloud(hints, usize::MAX, random);
        let mut scores = Vec::new();
        self.score_many(terms, cloud.iter().map(|scenario| (design, &scenario[..])), &mut scores);
        let mut peaks: Vec<Peak> = cloud
            .into_iter()
            .zip(scores)
            .map(|(scenario, value)| Peak { scenario, value })
            .collect();
        peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
        peaks
    }

    /// Distinct local maxima of the score, the highest first; never none.
    pub fn peaks(
        &mut self,
        terms: &[Term],
        design: &[f64],
        hints: &[Vec<f64>],
        tolerance: f64,
        random: &mut Random,
    ) -> Vec<Peak> {
        let survey = self.survey(terms, design, hints, random);
        self.climb_from(terms, design, survey.into_iter(), self.model.allowance(CLIMBS), tolerance)
    }

    /// The peaks that so many `climbs` reach, from the first well-spaced scenarios of those `ranked`.
    pub(in crate::robust) fn climb_from(
        &mut self,
        terms: &[Term],
        design: &[f64],
        ranked: impl Iterator<Item = Peak>,
        climbs: usize,
        tolerance: f64,
    ) -> Vec<Peak> {
        let set = &self.model.space.scenarios;
        let ranked: Vec<Peak> = if set.choices().next().is_some() {
            ranked.collect()
        } else {
            spaced(ranked, START_SPACING, climbs)
        };
        let mut peaks = spaced(ranked.iter().cloned(), START_SPACING, climbs);
        // Each label may have its peak in another place.
        for (i, label) in set.labels() {
            let has_label = |peak: &&Peak| peak.scenario[i] == label;
            if !peaks.iter().any(|peak| has_label(&peak)) {
                peaks.extend(ranked.iter().find(has_label).cloned());
            }
        }
        for peak in &mut peaks {
            peak.value = self.climb(terms, design, &mut peak.scenario, tolerance);
        }
        let mut top = peaks[position_of_largest(peaks.iter().map(|peak| peak.value))].clone();
        for _ in 0..top.scenario.len() {
            let Some(higher) = self.cross(terms, design, &top, tolerance) else { break };
            peaks.push(higher.clone());
            top = higher;
        }
        peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
        spaced(peaks.into_iter(), PEAK_SPACING, usize::MAX)
    }

    /// The jumps from a peak that may gain. Over a narrow tolerance a score is nearly a parabola, so
    /// its mirror image gains `-2 z slope`, with the slope taken where all such tolerances are zero.
    /// A standard error is no parabola, so for a margin it may also add twice its value there.
    fn promising_jumps(
        &mut self,
        terms: &[Term],
        design: &[f64],
        peak: &[f64],
        tolerance: f64,
    ) -> Vec<(usize, f64)> {
        let space = self.model.space;
        let (mut jumps, narrow) = (space.scenarios.jumps(peak), &space.narrow_sources);
        if !narrow.is_empty() {
            let (mut middle, mut slopes) = (peak.to_vec(), peak.to_vec());
            narrow.iter().for_each(|&i| middle[i] = 0.0);
            let has_margin =
                |term: &&Term| term.variance_kind == VarianceKind::Systematic && term.sds() > 0.0;
            let mut margin = |term: &Term| {
                term.sds() * self.loss(term.criterion, design, &middle, term.variance_kind).sd
            };
            let margins: f64 = terms.iter().filter(has_margin).map(&mut margin).sum();
            self.loss_predictor.score_in_scenario(terms, design, &middle, &mut slopes);
            jumps.retain(|&(i, image)| {
                narrow.binary_search(&i).is_err() || 2.0 * (image * slopes[i] + margins) > tolerance
            });
        }
        jumps
    }

    /// A higher peak where no ascent leads, if mirroring coordinates or changing levels finds one.
    pub fn cross(
        &mut self,
        terms: &[Term],
        design: &[f64],
        peak: &Peak,
        tolerance: f64,
    ) -> Option<Peak> {
        if !self.varies(terms) {
            return None;
        }
        let tolerance = tolerance.max(self.resolution());
        let (size, jumps) =
            (peak.scenario.len(), self.promising_jumps(terms, design, &peak.scenario, tolerance));
        let mut images = peak.scenario.repeat(jumps.len());
        jumps.iter().enumerate().for_each(|(k, &(i, value))| images[k * size + i] = value);
        let mut scores = Vec::new();
        self.score_many(
            terms,
            images.chunks(size.max(1)).map(|image| (design, image)),
            &mut scores,
        );
        let mut gaining: Vec<usize> =
            (0..jumps.len()).filter(|&i| scores[i] > peak.value + tolerance).collect();
        if gaining.is_empty() {
            return None;
        }
        let best = position_of_largest(scores.iter().copied());
        let mut scenario = peak.scenario.clone();
        gaining.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        gaining.into_iter().for_each(|k| scenario[jumps[k].0] = jumps[k].1);
        let alone = scores[best];
        self.score_many(terms, [(design, &scenario[..])].into_iter(), &mut scores);
        if scores[0] < alone {
            scenario.copy_from_slice(&images[best * size..][..size]);
        }
        Some(Peak { value: self.climb(terms, design, &mut scenario, tolerance), scenario })
    }
}

/// Up to `count` of the first peaks that keep their distance from each other.
fn spaced(peaks: impl Iterator<Item = Peak>, spacing: f64, count: usize) -> Vec<Peak> {
    let mut kept: Vec<Peak> = Vec::new();
    for peak in peaks {
        if kept.len() == count {
            break;
        }
        if kept.iter().all(|other| separation(&other.scenario, &peak.scenario) > spacing) {
            kept.push(peak);
        }
    }
    kept
}
