//! The models and the search state that are derived from the history.
//!
//! Only a request changes the [`Memory`]. Everything else here is a cache of what follows from it
//! and the samples, so asking for answers never changes a later request.

use super::fit::Fit;
use super::local::LocalSearch;
use super::order::{Order, best_order, gap_order, initial_orders, order_at};
use crate::error::Result;
use crate::history::Facts;
use crate::history::History;
use crate::numeric::random::Random;
use crate::problem::{Method, Options};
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
    tunings: Vec<Vec<Tuning>>,
    leads: Leads,
    samples: usize,
    /// Requests from one fit count as one.
    settled_requests: usize,
    /// The budget and the stop tolerance under which they were counted.
    ambition: (usize, f64),
}

#[derive(Default)]
pub struct Search {
    pub local: LocalSearch,
    memory: Memory,
    /// The initial design's points that are still to be handed out, the next one last.
    start: Vec<Order>,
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

    pub fn leads(&self) -> &Leads {
        &self.memory.leads
    }

    pub fn forget_fit(&mut self) {
        (self.fit, self.verdict) = (None, None);
    }

    /// Reports a failure of the system function, and forgets all that it spoilt.
    pub fn check_fault(&mut self) -> Result<()> {
        let Some(error) = self.fit.as_ref().and_then(Fit::fault) else { return Ok(()) };
        self.forget_fit();
        Err(error)
    }

    /// The next order of the initial design.
    fn planned_order(&mut self, facts: Facts) -> Option<Order> {
        if facts.history.requests == 0 {
            self.start = initial_orders(facts, &mut facts.random(START_STREAM));
        }
        let component =
            |order: &Order| order.instance.map_or(0, |i| facts.space.instances[i].component);
        self.start
            .remove(self.start.iter().rposition(|order| facts.can_afford(component(order)))?)
            .into()
    }

    /// Leaves the memory as a recorded request did. There are `total` of them.
    pub fn replay(&mut self, facts: Facts, inputs: &[f64], total: usize) -> Result<()> {
        if facts.is_local() {
            self.local.replay(facts, &facts.space.point_of(inputs)?);
            return Ok(());
        }
        if facts.history.requests < (total - 1) / EPOCH * EPOCH {
            self.planned_order(facts);
            return Ok(());
        }
        self.next_order(facts).map(drop)
    }

    /// What to simulate next, or `None` if only more samples could show it.
    pub fn next_order(&mut self, facts: Facts) -> Result<Option<Order>> {
        let Facts { options, history, space, .. } = facts;
        if facts.is_local() {
            let point = self.local.next_point(facts)?;
            self.settled_at = point.is_none().then_some(history.samples.len());
            return Ok(point.map(|point| Order { point, instance: None }));
        }
        let planned = self.planned_order(facts);
        if history.requests.is_multiple_of(EPOCH) && history.requests > self.epoch_start {
            (self.epoch_start, self.memory) = (history.requests, Memory::default());
            self.forget_fit();
        }
        let is_known = space.dimension() == 0
            && facts.definition.component_indices().all(|c| !history.taken(c).is_empty());
        if planned.is_some() && !is_known {
            return Ok(planned);
        }
        if is_known
            || options.method == Method::Counterpart
            || facts.short_components().any(|c| !facts.can_afford(c))
        {
            self.settled_at = Some(history.samples.len());
            return Ok(None);
        }
        let mut random = facts.random(history.requests as u64);
        if facts.short_components().next().is_some() {
            let is_worth_waiting = |&c: &usize| {
                history.of(c).next().is_none() && history.taken(c).len() >= facts.least_samples(c)
            };
            return Ok(facts
                .short_components()
                .find(|c| !is_worth_waiting(c))
                .map(|c| gap_order(facts, c, &mut random)));
        }
        if self.is_settled(history) {
            return Ok(None);
        }
        let order = self.modelled_order(facts, &mut random);
        self.check_fault()?;
        if order.is_none() {
            self.settled_at = Some(history.samples.len());
        }
        Ok(order)
    }

    /// The method's choice, or `None` once the optimum has settled.
    fn modelled_order(&mut self, facts: Facts, random: &mut Random) -> Option<Order> {
        let Facts { options, history, space, budget, .. } = facts;
        let (fit, memory, verdict) = self.fitted(facts);
        let affordable = || facts.definition.component_indices().filter(|&c| facts.can_afford(c));
        if let Some((component, point)) =
            affordable().find_map(|c| Some((c, fit.evidence[c].retry(&history.taken(c))?)))
        {
            return Some(order_at(facts, component, &point, random));
        }
        let pending = history.pending();
        let anticipated =
            (!pending.is_empty()).then(|| fit.surrogate.anticipating(&pending, options.threads));
        let surrogate = anticipated.as_deref().unwrap_or(&*fit.surrogate);
        // A system's point may come again, for another instance.
        let taken = if fit.system.is_some() { Vec::new() } else { history.taken(0) };
        let situation = Situation {
            landscape: Landscape { surrogate, ..fit.landscape(facts) },
            options,
            taken: &taken,
            pending: &pending,
            turn: history.requests,
            requests: affordable().map(|c| history.spent(c)).max()?,
            budget,
        };
        let mut leads = memory.leads.clone();
        let proposal = strategy::propose(situation, &mut leads, random);
        let order =
            proposal.point.and_then(|point| best_order(facts, fit, point, proposal.response));
        let is_idle = proposal.is_settled || (order.is_none() && fit.system.is_some());
        let ambition = (budget, options.stop_tolerance);
        let is_keener = ambition.0 > memory.ambition.0 || ambition.1 < memory.ambition.1;
        let settled_requests =
            match is_idle && !fit.is_flat && options.stop_tolerance > 0.0 && !is_keener {
                true => memory.settled_requests + usize::from(fit.samples > memory.samples),
                false => 0,
            };
        if settled_requests > CONFIRMATIONS + space.dimension() || fit.fault().is_some() {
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
        order.or_else(|| {
            let outlay = |&c: &usize| {
                history.spent(c) as f64 * facts.definition.components.get(c).map_or(1.0, |c| c.cost)
            };
            let varying = affordable().filter(|&c| space.part(c).dimension() > 0);
            Some(gap_order(facts, varying.min_by(|a, b| outlay(a).total_cmp(&outlay(b)))?, random))
        })
    }
}
