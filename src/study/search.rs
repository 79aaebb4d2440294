//! The models and the search state that are derived from the history.
//!
//! Only a request changes the [`Memory`]. Everything else here is a cache of what follows from it
//! and the samples, so asking for answers never changes a later request.

use super::facts::Facts;
use super::fit::Fit;
use super::history::History;
use crate::problem::{Measure, Method, Options};
use crate::robust::{Landscape, Leads, Verdict};
use crate::strategy::{self, Situation};
use crate::surrogate::kriging::Tuning;

/// Requests in a row that must be expected to teach nothing before the optimum counts as settled,
/// and one more for each input.
const CONFIRMATIONS: usize = 3;
/// The memory starts afresh after each this many requests, which bounds the work of a resume.
const EPOCH: usize = 512;
/// The streams of random numbers that no request uses.
const ANSWER_STREAM: u64 = u64::MAX;
const START_STREAM: u64 = u64::MAX - 1;

/// What one request leaves for the next.
#[derive(Clone, Default)]
struct Memory {
    tunings: Vec<Tuning>,
    leads: Leads,
    samples: usize,
    /// Requests from one fit count as one.
    settled_requests: usize,
    /// The budget and the stop tolerance under which they were counted.
    ambition: (usize, f64),
}

#[derive(Default)]
pub struct Search {
    memory: Memory,
    /// The initial design's points that are still to be handed out, the next one last.
    start: Vec<Vec<f64>>,
    epoch_start: usize,
    fit: Option<Fit>,
    verdict: Option<Verdict>,
    /// The number of samples at which nothing was left to learn.
    settled_at: Option<usize>,
}

impl Search {
    pub fn notice_options(&mut self, old: &Options, new: &Options) {
        self.verdict = None;
        if !old.starts_like(new) {
            self.fit = None;
        }
        if new.budget > old.budget || new.stop_tolerance < old.stop_tolerance {
            self.settled_at = None;
        }
    }

    pub fn is_settled(&self, history: &History) -> bool {
        self.settled_at == Some(history.samples.len())
    }

    /// The model of all samples, of which there must be enough.
    pub fn fit(&mut self, facts: Facts) -> &Fit {
        self.fitted(facts).0
    }

    fn fitted(&mut self, facts: Facts) -> (&Fit, &mut Memory, &mut Option<Verdict>) {
        if self.fit.as_ref().is_some_and(|fit| fit.samples != facts.history.samples.len()) {
            (self.fit, self.verdict) = (None, None);
        }
        let fit = self.fit.get_or_insert_with(|| Fit::new(facts, self.memory.tunings.clone()));
        (fit, &mut self.memory, &mut self.verdict)
    }

    pub fn verdict(&mut self, facts: Facts) -> &Verdict {
        let (fit, memory, verdict) = self.fitted(facts);
        let mut random = facts.random(ANSWER_STREAM);
        verdict.get_or_insert_with(|| fit.recommend(facts, &memory.leads, &mut random))
    }

    pub fn assess(&mut self, facts: Facts, design: Vec<f64>) -> Verdict {
        let (fit, memory, _) = self.fitted(facts);
        fit.landscape(facts).assess(
            design,
            facts.options.kappa,
            &memory.leads,
            &mut facts.random(ANSWER_STREAM),
        )
    }

    /// The next point of the initial design.
    fn planned_point(&mut self, facts: Facts, budget: usize) -> Option<Vec<f64>> {
        let Facts { options, history, space, .. } = facts;
        if history.requests == 0 {
            let count =
                strategy::initial_count(options, space.dimension(), budget, history.successes());
            let follows_laws = options.method == Method::Auto
                && facts.definition.responses.iter().all(|r| r.measure != Measure::Worst);
            self.start = strategy::initial_points(
                space,
                count,
                follows_laws,
                &history.taken(),
                &mut facts.random(START_STREAM),
            );
        }
        self.start.pop()
    }

    /// Leaves the memory as a recorded request did. There are `total` of them.
    pub fn replay(&mut self, facts: Facts, budget: usize, total: usize) {
        if facts.history.requests < (total - 1) / EPOCH * EPOCH {
            self.planned_point(facts, budget);
        } else {
            self.next_point(facts, budget);
        }
    }

    /// The point to simulate next, or `None` if only more samples could show one.
    pub fn next_point(&mut self, facts: Facts, budget: usize) -> Option<Vec<f64>> {
        let Facts { options, history, space, .. } = facts;
        let taken = history.taken();
        let planned = self.planned_point(facts, budget);
        if history.requests.is_multiple_of(EPOCH) && history.requests > self.epoch_start {
            (self.epoch_start, self.memory, self.fit, self.verdict) =
                (history.requests, Memory::default(), None, None);
        }
        if space.dimension() == 0 && !taken.is_empty() {
            self.settled_at = history.open.is_empty().then_some(history.samples.len());
            return None;
        }
        if planned.is_some() {
            return planned;
        }
        if options.method == Method::Counterpart {
            self.settled_at = Some(history.samples.len());
            return None;
        }
        let mut random = facts.random(history.requests as u64);
        if history.successes() < facts.least_samples() {
            let is_worth_waiting =
                history.samples.is_empty() && taken.len() >= facts.least_samples();
            return (!is_worth_waiting).then(|| strategy::widest_gap(space, &taken, &mut random));
        }
        if self.is_settled(history) {
            return None;
        }
        let (fit, memory, verdict) = self.fitted(facts);
        if let Some(point) = fit.evidence.retry(&taken) {
            return Some(point);
        }
        let pending = history.pending();
        let anticipated =
            (!pending.is_empty()).then(|| fit.surrogate.anticipating(&pending, options.threads));
        let surrogate = anticipated.as_deref().unwrap_or(&*fit.surrogate);
        let landscape = Landscape { surrogate, ..fit.landscape(facts) };
        let situation = Situation {
            landscape,
            options,
            taken: &taken,
            pending: &pending,
            requests: history.requests,
            budget,
        };
        let mut leads = memory.leads.clone();
        let proposal = strategy::propose(situation, &mut leads, &mut random);
        let is_settled = proposal.is_settled && !fit.is_flat && options.stop_tolerance > 0.0;
        let ambition = (budget, options.stop_tolerance);
        let is_keener = ambition.0 > memory.ambition.0 || ambition.1 < memory.ambition.1;
        let settled_requests = if is_settled && !is_keener {
            memory.settled_requests + usize::from(fit.samples > memory.samples)
        } else {
            0
        };
        if settled_requests > CONFIRMATIONS + space.dimension() {
            self.settled_at = Some(history.samples.len());
            return None;
        }
        *memory = Memory {
            tunings: fit.tunings.clone(),
            leads,
            samples: fit.samples,
            settled_requests,
            ambition,
        };
        *verdict = None;
        Some(proposal.point.unwrap_or_else(|| strategy::widest_gap(space, &taken, &mut random)))
    }
}
