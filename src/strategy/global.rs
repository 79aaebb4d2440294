//! The search on a surrogate: an initial design, then one infill point after another.
//!
//! Only a request changes the [`Memory`]. Everything else here is a cache of what follows from it
//! and the samples, so asking for answers never changes a later request.

use super::infill::{Proposal, Situation};
use super::interface::{Answer, Decision, Order, StopReason, Strategy};
use super::order::{best_order, gap_order, initial_orders, order_at};
use super::retry::retry;
use super::{auto, egro};
use crate::error::{Result, error, require};
use crate::history::Facts;
use crate::numeric::random::Random;
use crate::problem::{Goal, Method, Model, Options};
use crate::robust::{Fitted, Landscape, Leads, Verdict};
use crate::surrogate::Fit;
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
pub struct GlobalSearch {
    memory: Memory,
    /// The initial design's points that are still to be handed out, the next one last.
    start: Vec<Order>,
    epoch_start: usize,
    fitted: Option<Fitted>,
    verdict: Option<Verdict>,
}

fn propose(situation: Situation, leads: &mut Leads, random: &mut Random) -> Proposal {
    match situation.options.method {
        Method::Auto => auto::propose(situation, leads, random),
        Method::Egro | Method::EiVar | Method::EiSample => egro::propose(situation, leads, random),
        Method::Counterpart | Method::Local => {
            Proposal { point: None, response: None, is_settled: true }
        }
    }
}

impl GlobalSearch {
    pub fn notice_options(&mut self, old: &Options, new: &Options) {
        self.verdict = None;
        if !old.starts_like(new) {
            self.forget_fit();
        }
    }

    /// The model of all samples, or why there is none yet.
    pub fn model(&mut self, facts: Facts) -> Result<&Fitted> {
        if let Some(component) = facts.short_components().next() {
            let (have, need) =
                (facts.history.successes_of(component), facts.least_samples(component));
            let what = if facts.options.model == Model::Kriging {
                "an answer"
            } else {
                "a cross-validated regression on these inputs"
            };
            let whose = facts.definition.of_component(component);
            return Err(error!(
                State,
                "{what} needs {need} successful samples{whose}, and there are {have}; simulate more first"
            ));
        }
        let fitted = self.fitted(facts).0;
        require!(
            fitted.fit.is_determined,
            State,
            "the samples leave a coefficient of the regression open; add some that vary each input on its own"
        );
        Ok(fitted)
    }

    /// There must be enough samples.
    fn fitted(&mut self, facts: Facts) -> (&Fitted, &mut Memory, &mut Option<Verdict>) {
        if self
            .fitted
            .as_ref()
            .is_some_and(|fitted| fitted.fit.samples != facts.history.samples.len())
        {
            self.forget_fit();
        }
        let fit = || Fitted::new(facts, Fit::new(facts, self.memory.tunings.clone()));
        (self.fitted.get_or_insert_with(fit), &mut self.memory, &mut self.verdict)
    }

    pub fn assess(&mut self, facts: Facts, design: Vec<f64>) -> Result<Verdict> {
        self.model(facts)?;
        let (fitted, memory, _) = self.fitted(facts);
        Ok(fitted.landscape(facts).assess(
            design,
            facts.options.kappa,
            &memory.leads,
            &mut facts.random(ANSWER_STREAM),
        ))
    }

    pub fn leads(&self) -> &Leads {
        &self.memory.leads
    }

    pub fn forget_fit(&mut self) {
        (self.fitted, self.verdict) = (None, None);
    }

    /// Reports a failure of the system function, and forgets all that it spoilt.
    pub fn check_fault(&mut self) -> Result<()> {
        let Some(error) = self.fitted.as_ref().and_then(|fitted| fitted.fit.fault()) else {
            return Ok(());
        };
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

    /// The method's choice, or `None` once the optimum has settled.
    fn modelled_order(&mut self, facts: Facts, random: &mut Random) -> Option<Order> {
        let Facts { options, history, space, budget, .. } = facts;
        let (fitted, memory, verdict) = self.fitted(facts);
        let fit = &fitted.fit;
        let affordable = || facts.definition.component_indices().filter(|&c| facts.can_afford(c));
        if let Some((component, point)) =
            affordable().find_map(|c| Some((c, retry(&fit.evidence[c], &history.taken(c))?)))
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
            landscape: Landscape { surrogate, ..fitted.landscape(facts) },
            options,
            taken: &taken,
            pending: &pending,
            turn: history.requests,
            requests: affordable().map(|c| history.spent(c)).max()?,
            budget,
        };
        let mut leads = memory.leads.clone();
        let proposal = propose(situation, &mut leads, random);
        let order =
            proposal.point.and_then(|point| best_order(facts, fit, point, proposal.response));
        let is_idle = proposal.is_settled || (order.is_none() && fit.system.is_some());
        let ambition = (budget, options.stop_tolerance);
        let is_keener = ambition.0 > memory.ambition.0 || ambition.1 < memory.ambition.1;
        let settled_requests =
            if is_idle && !fit.is_flat && options.stop_tolerance > 0.0 && !is_keener {
                memory.settled_requests + usize::from(fit.samples > memory.samples)
            } else {
                0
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

impl Strategy for GlobalSearch {
    fn decide(&mut self, facts: Facts) -> Result<Decision> {
        let Facts { options, history, space, definition, .. } = facts;
        let planned = self.planned_order(facts);
        if history.requests.is_multiple_of(EPOCH) && history.requests > self.epoch_start {
            (self.epoch_start, self.memory) = (history.requests, Memory::default());
            self.forget_fit();
        }
        let is_known = space.dimension() == 0
            && definition.component_indices().all(|c| !history.taken(c).is_empty());
        if let Some(order) = planned.filter(|_| !is_known) {
            return Ok(Decision::Simulate(order));
        }
        if options.method == Method::Counterpart {
            return Ok(Decision::Stop(StopReason::NotAdaptive));
        }
        if is_known || facts.short_components().any(|c| !facts.can_afford(c)) {
            return Ok(Decision::Stop(StopReason::Settled));
        }
        let mut random = facts.random(history.requests as u64);
        if facts.short_components().next().is_some() {
            let is_worth_waiting = |&c: &usize| {
                history.samples_of(c) == 0 && history.taken(c).len() >= facts.least_samples(c)
            };
            let short = facts.short_components().find(|c| !is_worth_waiting(c));
            return Ok(short
                .map_or(Decision::Wait, |c| Decision::Simulate(gap_order(facts, c, &mut random))));
        }
        let order = self.modelled_order(facts, &mut random);
        self.check_fault()?;
        Ok(order.map_or(Decision::Stop(StopReason::Settled), Decision::Simulate))
    }

    fn replay(&mut self, facts: Facts, _: &[f64], total: usize) -> Result<()> {
        if facts.history.requests < (total - 1) / EPOCH * EPOCH {
            self.planned_order(facts);
            return Ok(());
        }
        self.decide(facts).map(drop)
    }

    fn answer(&mut self, facts: Facts) -> Result<Answer> {
        self.model(facts)?;
        // With fewer samples than this, Kriging's standard errors are themselves a guess.
        let is_founded = facts.options.model != Model::Kriging
            || facts
                .definition
                .component_indices()
                .all(|c| facts.history.successes_of(c) > 2 * facts.space.part(c).dimension());
        let is_free =
            facts.definition.responses.iter().all(|r| matches!(r.goal, Goal::Objective(_)));
        let (fitted, memory, verdict) = self.fitted(facts);
        let mut random = facts.random(ANSWER_STREAM);
        let verdict = verdict
            .get_or_insert_with(|| fitted.recommend(facts, &memory.leads, &mut random))
            .clone();
        Ok(Answer { is_feasible: (is_founded || is_free) && verdict.meets_constraints(), verdict })
    }
}
