//! The loop of every method that has a model: one request on one fit.
//!
//! `next_phase` picks a phase, and the phase either makes a request or notes why it has none. Each
//! such note rules the phase out, so the loop ends with a request or a stop.

use super::acquisition::infill::Proposal;
use super::acquisition::propose;
use super::budget::BudgetPlan;
use super::incumbent::{Contender, Outlook, Role, better, is_start};
use super::initial::usual_count;
use super::interface::{Decision, Query};
use super::phase::{CheckOutcome, Findings, Phase, check_size, next_phase};
use super::routing::query::{cheapest_gap, gap_query};
use super::routing::route::route;
use super::state::{Nominee, SearchState};
use super::verification::{DesignCheck, check_start, second_look};
use super::{convergence, goal, tradeoff};
use crate::history::{Snapshot, StopReason};
use crate::numeric::random::Random;
use crate::problem::{Method, Space};
use crate::robust::{Fitted, Judge, SearchSettings, Verdict, has_enough_samples};

/// Requests between two tries to start an early check, each of which solves for a candidate. With `d`
/// inputs they are `max(EARLY_CHECK_SPACING, d - EARLY_CHECK_SPACING)`, since a step then gains less.
const EARLY_CHECK_SPACING: usize = 6;
/// An early check waits while the margins cost more loss than this, in model units. The model then knows
/// that it is unsure, and the check would be of a design far from the final one. In a trust region such a
/// design is wanted all the same, to fall back on.
const MOST_MARGIN_COST: f64 = 0.1;
/// The calls that a check needs to give a design in a trust region the margin that it lacks.
const LEAST_HOPEFUL_CALLS: usize = 5;

pub struct Driver<'a> {
    snapshot: Snapshot<'a>,
    fitted: &'a Fitted,
    plan: BudgetPlan,
    state: &'a mut SearchState,
    random: &'a mut Random,
    /// The space of the trust region, if there is one.
    confined: Option<Space>,
    /// The design that is most worth checking, once it has been found for this request.
    nominated: Option<Verdict>,
}

impl<'a> Driver<'a> {
    pub fn new(
        snapshot: Snapshot<'a>,
        fitted: &'a Fitted,
        state: &'a mut SearchState,
        random: &'a mut Random,
    ) -> Self {
        let plan = BudgetPlan::of(snapshot, Some(fitted), state.gains.progress());
        Self { snapshot, fitted, plan, state, random, confined: None, nominated: None }
    }

    /// The judge of all designs and that of the trust region's, with the random numbers for either.
    fn judges(&mut self) -> (Judge<'_>, Judge<'_>, &mut Random) {
        let Self { snapshot, fitted, .. } = *self;
        let judge = Judge { snapshot, fitted, warm_start: &self.state.warm_start };
        (judge, judge.within(self.confined.as_ref()), self.random)
    }

    pub fn decide(mut self) -> Decision {
        let Fitted { fit, singles, member_limits, .. } = self.fitted;
        self.state.tunings.clone_from(&fit.tunings);
        self.state.forecasts = self.state.forecasts.compared(fit);
        self.update_region();
        let owed = second_look(self.snapshot, self.fitted, &self.plan, self.random)
            .or_else(|| self.try_start());
        let decision = owed.map_or_else(|| self.run_phases(), Decision::Simulate);
        if let Decision::Simulate(query @ Query { is_coarse: false, .. }) = &decision {
            self.state.forecasts.add(
                fit,
                (singles, member_limits),
                &query.point,
                query.is_at_incumbent,
            );
        }
        decision
    }

    fn update_region(&mut self) {
        let Self { snapshot, fitted, .. } = *self;
        let SearchState { region, warm_start, incumbent, .. } = &mut *self.state;
        if snapshot.options.method == Method::Auto {
            let judge = Judge { snapshot, fitted, warm_start };
            region.update(judge, incumbent.design(), self.plan.is_closing(), self.random);
        }
        if region.is_active() && fitted.has_limits() {
            self.plan = self.plan.confined();
        }
        self.confined = region.confined(snapshot.space);
    }

    fn try_start(&mut self) -> Option<Query> {
        let Self { snapshot, fitted, .. } = *self;
        let judge = Judge { snapshot, fitted, warm_start: &self.state.warm_start };
        let query =
            (!self.state.has_tried_start).then(|| check_start(judge, &self.plan, self.random))?;
        self.state.has_tried_start = query.is_none();
        query
    }

    fn run_phases(&mut self) -> Decision {
        let mut findings = Findings {
            lacks_samples: self.lacks_samples(),
            convergence: None,
            may_check_early: self.snapshot.history.requests >= self.state.next_early_check,
            check: None,
        };
        while let Some(phase) = next_phase(self.state.phase, &self.plan, findings) {
            if std::mem::replace(&mut self.state.phase, phase) != phase {
                self.state.nominee = None;
            }
            let query = match phase {
                Phase::Initial => gap_query(self.snapshot, 0, self.random)
                    .ok_or(Findings { lacks_samples: false, ..findings }),
                Phase::Search => self.search().map_err(|reason| Findings {
                    convergence: Some(reason),
                    check: None,
                    ..findings
                }),
                Phase::Verify | Phase::Final => self
                    .verify(findings)
                    .map_err(|outcome| Findings { check: Some(outcome), ..findings }),
            };
            match query {
                Ok(query) => return Decision::Simulate(query),
                Err(noted) => findings = noted,
            }
        }
        let confirmed =
            (findings.check == Some(CheckOutcome::Confirmed)).then_some(StopReason::Accurate);
        Decision::Stop(confirmed.or(findings.convergence).unwrap_or(StopReason::Settled))
    }

    /// Whether the initial design was cut short for slopes or a coarse model that are of no use, or
    /// withdrawn since; or a response or an input has been added, of which too little is known.
    fn lacks_samples(&self) -> bool {
        let (Snapshot { options, history, space, budget, .. }, fit) =
            (self.snapshot, &self.fitted.fit);
        let (taken, open) = (history.taken(0).len(), history.open.iter().map(|own| &own.sample));
        let left = taken + self.snapshot.simulations_left();
        if (!history.incomplete.is_empty()
            && taken < usual_count(options, space.freedoms(), left, 0))
            || self.snapshot.lacks_variation(history.samples.iter().chain(open))
        {
            return true;
        }
        (options.has_gradients || history.coarse_requests > 0 || !history.withdrawn.is_empty())
            && fit.system.is_none()
            && fit.enhancements().all(|(_, enhancement)| enhancement.is_none())
            && taken < usual_count(options, space.freedoms(), budget, 0)
    }

    /// The best infill point, or why the search needs none.
    fn search(&mut self) -> Result<Query, StopReason> {
        let Self { snapshot, fitted, plan, .. } = *self;
        if snapshot.options.method == Method::Counterpart {
            return Err(StopReason::NotAdaptive);
        }
        let for_tradeoff =
            tradeoff::propose(snapshot, fitted, &plan, &mut self.state.warm_start, self.random);
        if let Some(query) =
            for_tradeoff.and_then(|proposal| route(snapshot, &fitted.fit, &proposal))
        {
            self.state.gains.trace();
            return Ok(query);
        }
        let judge = Judge { snapshot, fitted, warm_start: &self.state.warm_start };
        let tolerance = goal::tolerance(judge, self.state.convergence.last());
        let (confined, warm_start) = (self.confined.as_ref(), &mut self.state.warm_start);
        let proposal =
            propose(snapshot, confined, fitted, &plan, tolerance, warm_start, self.random);
        let query = route(snapshot, &fitted.fit, &proposal);
        if confined.is_some() && (query.is_none() || (proposal.gain == 0.0 && !plan.is_closing())) {
            if let Some(goal) = self.note_optimum(proposal) {
                return Err(goal);
            }
            self.state.region.release();
            (self.confined, self.nominated) = (None, None);
            return self.search();
        }
        if let Some((query, design)) = query.as_ref().zip(proposal.design.clone()) {
            self.state.region.note(
                snapshot.history.requests as i32 + 1,
                design,
                query.point.clone(),
            );
        }
        let gain = if query.is_some() { proposal.gain } else { 0.0 };
        let has_settled =
            self.state.gains.count(snapshot, &fitted.fit, gain, proposal.incumbent_gain);
        if let Some(reason) =
            self.note_optimum(proposal).or(has_settled.then_some(StopReason::Settled))
        {
            return Err(reason);
        }
        query.or_else(|| cheapest_gap(snapshot, self.random)).ok_or(StopReason::Settled)
    }

    /// Records the search's own optimum, and gives the goal that is reached, if any.
    fn note_optimum(&mut self, proposal: Proposal) -> Option<StopReason> {
        let Self { snapshot, fitted, .. } = *self;
        // An analysis has no design to improve, and goes on until its probabilities have settled.
        let may_reach = snapshot.options.has_goal()
            && !snapshot.is_reliability_analysis()
            && has_enough_samples(snapshot, &fitted.fit)
            && !fitted.fit.is_flat;
        let (_, judge, random) = self.judges();
        let solve =
            || judge.model().optimum(SearchSettings::quick(0.0, 0.0), judge.warm_start, random);
        let optimum = proposal.incumbent.or_else(|| may_reach.then(solve))?;
        let objective = convergence::objective(judge.model(), &optimum)?;
        let is_near = may_reach && goal::may_be_reached(judge, &optimum, random);
        convergence::note(&mut self.state.convergence, fitted.fit.samples, objective.estimate);
        let best = is_near.then(|| self.nominate()).filter(Verdict::meets_constraints)?;
        let (_, judge, random) = self.judges();
        goal::reached(judge, &best, random)
    }

    /// The design that is most worth checking: the model's optimum if that would be accepted once it
    /// had passed, and otherwise the incumbent.
    fn nominate(&mut self) -> Verdict {
        if let Some(verdict) = &self.nominated {
            return verdict.clone();
        }
        let Self { snapshot, fitted, .. } = *self;
        let judge = Judge { snapshot, fitted, warm_start: &self.state.warm_start };
        let incumbent = self.state.incumbent.review(judge, self.random);
        let slack = goal::slack(judge, self.state.convergence.last());
        let is_hopeful = self.confined.is_some() && self.plan.left >= LEAST_HOPEFUL_CALLS;
        let role = if is_hopeful { Role::Hopeful } else { Role::Usual };
        let (judge, confined, random) = self.judges();
        let verdict = Verdict { is_supported: true, ..confined.recommend(false, slack, random) };
        let best =
            better(judge, Outlook::Open, incumbent, Contender { verdict, evidence: 0, role });
        self.nominated.insert(best.verdict).clone()
    }

    /// The next simulation of the check under way, or the first of a new one.
    fn verify(&mut self, findings: Findings) -> Result<Query, CheckOutcome> {
        let Self { snapshot, fitted, plan, .. } = *self;
        if let Some(nominee) = self.state.nominee.take() {
            // A surprise may have moved the optimum, so the search has its say while there is time.
            // An early check makes way for a sign-off.
            let is_wanted = if plan.is_final {
                nominee.signs_off || plan.sign_off == 0
            } else {
                !self.state.forecasts.is_surprised
            };
            if plan.last_check == 0 || !is_wanted {
                return Err(CheckOutcome::Ended);
            }
            return self.check(nominee.clone()).ok_or_else(|| self.conclude(nominee));
        }
        let check_size = check_size(&plan, findings);
        let can_choose =
            has_enough_samples(snapshot, &fitted.fit) || snapshot.space.scenarios.dimension == 0;
        if check_size == 0 || !can_choose {
            return Err(CheckOutcome::NothingToCheck);
        }
        let spacing = snapshot.space.dimension().max(2 * EARLY_CHECK_SPACING) - EARLY_CHECK_SPACING;
        self.state.next_early_check = snapshot.history.requests + spacing;
        let best = self.nominate();
        let is_early = !plan.is_final && findings.convergence.is_none();
        if is_early
            && fitted.has_limits()
            && !self.state.region.is_active()
            && self.margin_cost(&best) > MOST_MARGIN_COST
        {
            return Err(CheckOutcome::NothingToCheck);
        }
        let design = snapshot.space.reproducible(best.design);
        let (signs_off, samples) = (!is_early && plan.sign_off > 0, snapshot.history.samples.len());
        let is_accurate = findings.convergence == Some(StopReason::Accurate);
        self.check(Nominee { design, check_size, signs_off, is_accurate, samples })
            .ok_or(CheckOutcome::NothingToCheck)
    }

    /// The outcome of a check that has nothing more to ask.
    fn conclude(&mut self, Nominee { design, is_accurate, .. }: Nominee) -> CheckOutcome {
        let (_, judge, random) = self.judges();
        let is_confirmed = is_accurate && goal::is_confirmed(judge, design, random);
        if is_confirmed { CheckOutcome::Confirmed } else { CheckOutcome::Ended }
    }

    /// How much worse a design is than the model's optimum without margins.
    fn margin_cost(&self, design: &Verdict) -> f64 {
        let (model, settings) =
            (self.fitted.robust_model(self.snapshot), SearchSettings::quick(0.0, 0.0));
        let optimum = model.optimum(settings, &self.state.warm_start, &mut self.random.clone());
        design.objective().loss - optimum.merit.level
    }

    fn check(&mut self, nominee: Nominee) -> Option<Query> {
        // The probabilities of an analysis are checked whether they are high or low.
        let is_analysis = self.snapshot.is_reliability_analysis();
        let (plan, is_demanded) =
            (self.plan, is_analysis || is_start(self.snapshot.space, &nominee.design));
        // The other designs that a check tries are those of the trust region too.
        let (_, judge, random) = self.judges();
        let (design, size, signs_off) = (&nominee.design, nominee.check_size, nominee.signs_off);

        let check = DesignCheck {
            snapshot: judge.snapshot,
            judge: Some(judge),
            plan: &plan,
            design,
            size,
            is_demanded,
            signs_off,
        };
        let query = check.next(random)?;
        self.state.nominee = Some(nominee);
        Some(query)
    }
}
