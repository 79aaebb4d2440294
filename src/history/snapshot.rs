//! A study at one moment: all that a model or a strategy may read.

use super::check::CheckKind;
use super::record::History;
use super::sample::Sample;
use super::tally::is_same_point;
use crate::numeric::random::Random;
use crate::problem::{Definition, Options, Range, Space, SystemFunction, Variable};

pub const MOST_SEPARATE: usize = 4;
const SAMPLES_PER_INPUT: usize = 8;
/// An added input needs this many samples, for a slope, a bend and an error, each off its earlier value by this
/// share of its range.
const VARIED_SAMPLES: usize = 3;
const LEAST_VARIATION: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub definition: &'a Definition,
    pub options: &'a Options,
    pub history: &'a History,
    pub space: &'a Space,
    pub system_function: Option<&'a SystemFunction>,
    /// Of requests, for each component: what the coarse ones so far leave of the whole budget.
    pub budget: usize,
    pub whole_budget: usize,
}

impl Snapshot<'_> {
    pub fn random(&self, stream: u64) -> Random {
        Random::new(u64::from(self.options.seed.cast_unsigned()), stream)
    }

    pub fn is_local(&self) -> bool {
        self.options.is_local(self.definition.input_count())
    }

    /// Whether every design variable is fixed, and a failure probability is wanted.
    pub fn is_reliability_analysis(&self) -> bool {
        self.space.designs.dimension == 0 && self.definition.with_reliability().next().is_some()
    }

    /// The components that have too few samples for a model.
    pub fn short_components(&self) -> impl Iterator<Item = usize> {
        self.definition
            .component_indices()
            .filter(|&c| self.history.successes_of(c) < self.least_samples(c))
    }

    /// The members of a small array are often unlike each other, as failure modes are, and each gets its own
    /// model once there are samples enough to tune it.
    fn most_separate(&self) -> usize {
        let has_enough = self.history.successes() > SAMPLES_PER_INPUT * self.space.dimension();
        if has_enough { MOST_SEPARATE } else { 1 }
    }

    /// The responses that share a model.
    pub fn groups(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.definition.groups(self.most_separate())
    }

    /// The outputs that do.
    pub fn output_groups(&self) -> Vec<std::ops::Range<usize>> {
        self.definition
            .output_groups(self.most_separate(), |name| self.options.noises.contains_key(name))
    }

    /// Whether some input that was added has had another value than its earlier one in too few of these
    /// samples. A model would take it for idle.
    pub fn lacks_variation<'s>(&self, samples: impl Iterator<Item = &'s Sample> + Clone) -> bool {
        let is_idle = |((i, input), range): ((usize, &Variable), &Range)| {
            let Some(earlier) = input.earlier_value.filter(|_| !range.is_fixed()) else {
                return false;
            };
            let varies =
                |own: &&Sample| (own.inputs[i] - earlier).abs() > LEAST_VARIATION * range.width();
            samples.clone().filter(varies).nth(VARIED_SAMPLES - 1).is_none()
        };
        !self.definition.is_system()
            && self.definition.inputs().enumerate().zip(&self.space.input_ranges).any(is_idle)
    }

    /// The standard deviation between repeated runs, if the host has declared it.
    pub fn declared_noise(&self, component: usize, output: usize) -> Option<f64> {
        let names = self.definition.noise_names(component, output);
        names.into_iter().find_map(|name| self.options.noises.get(name).copied())
    }

    /// Whether there is noise to average out, and no new point near an old one to do it with.
    pub fn is_worth_repeating(&self) -> bool {
        self.space.is_discrete()
            && !self.definition.is_system()
            && self.options.noises.values().any(|&sd| sd > 0.0)
    }

    /// Whether a point is that of a design in a corner of its scenarios. Where several errors move one
    /// input, the point alone cannot tell, but the request for it can.
    pub fn is_corner_of(&self, design: &[f64], point: &[f64]) -> bool {
        let (own, untuned) = (self.space.own_scenario(design, point), self.space.first_tuning());
        let mut corners =
            self.history.checks_of(design).filter(|own| own.kind == CheckKind::Corner);
        own.is_some_and(|scenario| self.space.scenarios.corner_at(&scenario).is_some())
            || corners.any(|check| is_same_point(&check.point[..untuned], &point[..untuned]))
    }

    /// The corners that the host wants the answer simulated in, as far as it has so many.
    pub fn signed_corners(&self) -> usize {
        self.options.sign_off.min(self.space.scenarios.corner_count().unwrap_or(usize::MAX))
    }

    /// The simulations of the whole problem that the budget has left.
    pub fn simulations_left(&self) -> usize {
        let left =
            |c| self.budget.saturating_sub(self.history.spent(c)) / self.instances_of(c).len();
        self.definition.component_indices().map(left).min().unwrap_or(0)
    }

    pub fn can_afford(&self, component: usize) -> bool {
        self.history.spent(component) < self.budget
    }

    /// The instances of a component; a plain problem has `None`.
    pub fn instances_of(&self, component: usize) -> Vec<Option<usize>> {
        let own = (0..self.space.instances.len())
            .filter(|&i| self.space.instances[i].component == component);
        own.map(Some).chain(self.space.instances.is_empty().then_some(None)).collect()
    }

    /// The fewest samples from which a model is made. A regression needs one to leave out.
    pub fn least_samples(&self, component: usize) -> usize {
        let dimension = self.space.part(component).dimension();
        // No more can be had once every point has been simulated.
        if self
            .space
            .all_points()
            .is_some_and(|all| all.len() <= self.history.samples_of(component))
        {
            return 1;
        }
        self.options
            .surrogate
            .coefficients(dimension)
            .filter(|_| dimension > 0)
            .unwrap_or(dimension.min(2))
            + 1
    }
}
