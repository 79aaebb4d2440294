//! The best design that has been simulated, and the one rule by which another replaces it.

use super::goal::{accuracy_loss, is_on_target};

use crate::history::{Simulation, Snapshot, is_same_design};
use crate::numeric::random::Random;
use crate::problem::{Method, Space};
use crate::robust::{Judge, Merit, Standing, Verdict};
use serde::{Deserialize, Serialize};

/// The designs checked since the last review that are judged in full, the newest first.
const MOST_CHALLENGERS: usize = 3;
/// The most standard errors by which a design with less evidence must be better.
const MOST_DOUBT_SDS: usize = 3;
/// The least loss, in model units, that is given up to keep a design that is shown to meet its limits.
const LEAST_EVIDENCE_PRICE: f64 = 1e-4;
/// The loss that is given up to keep a checked design with limits, when no other can be checked.
const PREDICTION_PRICE: f64 = 0.05;
/// An error up to this many times that of the design with more evidence is one that both designs share,
/// and so no reason to prefer the worse one.
const SHARED_ERROR_FACTOR: f64 = 2.0;

/// A design that competes for the answer.
pub struct Contender {
    pub verdict: Verdict,
    /// Its own simulations. The model's optimum counts none, even if some lie in its scenarios by chance.
    pub evidence: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Usual,
    /// A design whose check may yet give it the margin that it lacks.
    Hopeful,
    /// The host's start, which is taken to work unless the samples suggest that it does not.
    Start,
}

impl Contender {
    /// Whether it is compared as a feasible design. What is said of it to the host is another matter.
    fn works(&self) -> bool {
        let Self { verdict, role, .. } = self;
        verdict.is_feasible()
            || (*role != Role::Usual && !verdict.is_refuted && verdict.holds_without_margin())
    }
}

/// What differences of loss count for when two designs are compared.
#[derive(Clone, Copy, Default)]
struct Terms {
    /// A smaller gain is not worth any evidence.
    negligible: f64,
    /// The gain that makes up for having no evidence at all.
    prediction_price: f64,
    target: Option<f64>,
    /// The corners of a sign-off that no other design could still be given; otherwise zero.
    sign_off: usize,
}

/// Whether a challenger replaces the incumbent. A feasible design comes first, and none that is worse
/// than the start; then one that is signed off, and one that is checked and on target. Otherwise the one with less evidence must be better beyond doubt.
fn accept(incumbent: &Contender, challenger: &Contender, terms: Terms) -> bool {
    if !incumbent.works() || !challenger.works() {
        // A design that has passed some of its corners comes closer than a guess.
        let rank = |own @ Contender { verdict, role, .. }: &Contender| {
            let is_fallback = *role == Role::Start && verdict.standing() != Standing::BreaksLimit;
            (own.works(), is_fallback, verdict.meets_constraints().then_some(verdict.corners))
        };
        return rank(challenger) >= rank(incumbent);
    }
    let gain = incumbent.verdict.objective().loss - challenger.verdict.objective().loss;
    if (incumbent.role == Role::Start && gain <= 0.0)
        || (challenger.role == Role::Start && gain >= 0.0)
    {
        return challenger.role == Role::Start;
    }
    let is_signed_off = |own: &Contender| own.evidence > 0 && own.verdict.corners >= terms.sign_off;
    if terms.sign_off > 0 && is_signed_off(incumbent) != is_signed_off(challenger) {
        return is_signed_off(challenger);
    }
    let evidence_on_target = |own: &Contender| {
        if is_on_target(terms.target, own.verdict.objective()) { own.evidence } else { 0 }
    };
    if evidence_on_target(incumbent) + evidence_on_target(challenger) > 0 {
        return evidence_on_target(challenger) > evidence_on_target(incumbent);
    }
    let doubt = |weaker: &Contender, stronger: &Contender| {
        let sds = (stronger.evidence - weaker.evidence).min(MOST_DOUBT_SDS) as f64;
        let [own, shared] = [weaker, stronger].map(|own| own.verdict.objective().loss_error());
        let doubt = (sds * (own - SHARED_ERROR_FACTOR * shared)).max(terms.negligible);
        match weaker.evidence {
            0 => doubt.max(terms.prediction_price),
            _ if weaker.verdict.is_complete => 0.0,
            _ => doubt,
        }
    };
    if challenger.evidence < incumbent.evidence {
        gain > doubt(challenger, incumbent)
    } else {
        gain >= -doubt(incumbent, challenger)
    }
}

pub fn is_start(space: &Space, design: &[f64]) -> bool {
    space.start.as_ref().is_some_and(|start| is_same_design(start, design))
}

/// Where the scenarios are few, or there is no uncertainty: the best design that has been simulated in all.
fn best_simulated(judge @ Judge { snapshot, fitted, .. }: Judge) -> Option<Vec<f64>> {
    let (space, model) = (snapshot.space, judge.model());
    // A simulation names no auxiliary variable, and may have had a poor setting.
    let is_telling = space.auxiliaries.is_empty() && space.tunings.is_empty();
    let scenarios = space.scenarios.point_count();
    let scenarios =
        scenarios.filter(|_| is_telling && snapshot.options.method != Method::Counterpart)?;
    let mut designs: Vec<(Vec<f64>, Merit, usize)> = Vec::new();
    for Simulation { point, responses, .. } in &fitted.fit.simulations {
        let (design, Some(responses)) = (space.split(point).0, responses) else { continue };
        if !space.designs.contains(&design) || space.own_scenario(&design, point).is_none() {
            continue;
        }
        let known =
            designs.iter().position(|known| scenarios > 1 && is_same_design(&known.0, &design));
        let place = known.unwrap_or_else(|| {
            designs.push((design, Merit::BEST, 0));
            designs.len() - 1
        });
        let (_, merit, count) = &mut designs[place];
        *count += 1;
        for &criterion in fitted.singles.iter().filter(|criterion| !criterion.is_hidden) {
            let member = model.member_limits.governing(&criterion, responses);
            merit.include(criterion, model.loss_of(criterion.of_member(member), responses[member]));
        }
    }
    designs
        .into_iter()
        .filter(|design| design.2 >= scenarios)
        .min_by(|a, b| a.1.compare(&b.1))
        .map(|best| best.0)
}

/// Whether a design that is accepted now could still be checked.
#[derive(Clone, Copy)]
pub enum Outlook<'a> {
    Open,
    /// It could not. The last nominee is given if the model has learnt only from its check since.
    Closed(Option<&'a [f64]>),
}

impl Terms {
    fn new(judge: Judge, outlook: Outlook, incumbent: &Verdict) -> Self {
        let (Snapshot { options, space, .. }, objective) = (judge.snapshot, incumbent.objective());
        let is_nominee = |design: &[f64]| is_same_design(design, &incumbent.design);
        // A prediction that stays unchecked risks a false verdict, or is passed off for an exact sample.
        let prediction_price = match outlook {
            Outlook::Open => 0.0,
            Outlook::Closed(_) if space.scenarios.dimension == 0 => f64::INFINITY,
            Outlook::Closed(_) if !judge.fitted.has_limits() => 0.0,
            Outlook::Closed(Some(nominee)) if is_nominee(nominee) => f64::INFINITY,
            Outlook::Closed(_) => PREDICTION_PRICE,
        };
        let accuracy = accuracy_loss(judge, objective.criterion, objective.estimate.value);
        let for_limits = if judge.fitted.has_limits() { LEAST_EVIDENCE_PRICE } else { 0.0 };
        let negligible = (0.5 * accuracy).max(options.stop_tolerance).max(for_limits);
        let corners = judge.snapshot.signed_corners();
        let is_last =
            judge.snapshot.simulations_left() < corners || matches!(outlook, Outlook::Closed(_));
        let sign_off = if is_last { corners } else { 0 };
        Self { negligible, prediction_price, target: options.target, sign_off }
    }
}

/// The challenger if it is accepted, and otherwise the incumbent.
pub fn better(
    judge: Judge,
    outlook: Outlook,
    incumbent: Option<Contender>,
    challenger: Contender,
) -> Contender {
    let is_kept =
        |own: &Contender| !accept(own, &challenger, Terms::new(judge, outlook, &own.verdict));
    incumbent.filter(is_kept).unwrap_or(challenger)
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Incumbent {
    design: Option<Vec<f64>>,
    /// The checks up to this ticket have had their chance to replace it.
    reviewed: i32,
    /// Its objective at that review, if it was feasible.
    pub feasible_value: Option<f64>,
}

impl Incumbent {
    /// The incumbent, once the designs that have been simulated since its last review have challenged it.
    /// A search that has lost its memory finds it again in the history.
    pub fn challenged(&self, judge: Judge, random: &mut Random) -> Option<Contender> {
        let best = self.challenged_since(self.reviewed, judge, random);
        // Once later results have cast doubt on the incumbent, the designs that it beat count again.
        let is_sound = |own: &Contender| own.verdict.is_feasible() && own.role != Role::Start;
        if self.reviewed == 0 || best.as_ref().is_some_and(is_sound) {
            best
        } else {
            self.challenged_since(0, judge, random)
        }
    }

    fn challenged_since(
        &self,
        ticket: i32,
        judge: Judge,
        random: &mut Random,
    ) -> Option<Contender> {
        let Snapshot { history, space, .. } = judge.snapshot;
        let mut designs = Vec::from_iter(self.design.clone());
        let checks = history.checks.iter().rev().take_while(|check| check.ticket > ticket);
        for design in space
            .start
            .iter()
            .chain(&best_simulated(judge))
            .chain(checks.map(|check| &check.design))
        {
            if designs.iter().all(|known| !is_same_design(known, design)) {
                designs.push(design.clone());
            }
        }
        let stands = |design: &Vec<f64>| {
            Some(design) == self.design.as_ref()
                || is_start(space, design)
                || (space.designs.contains(design)
                    && judge.screen(design, &mut random.clone()).meets_constraints())
        };
        let standing = Vec::from_iter(
            designs
                .into_iter()
                .filter(stands)
                .take(MOST_CHALLENGERS + 1 + space.start.iter().len()),
        );
        let verdicts = standing.into_iter().map(|design| judge.assess(design, random));
        verdicts.filter(|verdict| verdict.simulations > 0).fold(None, |incumbent, verdict| {
            let role = if is_start(space, &verdict.design) { Role::Start } else { Role::Usual };
            let challenger = Contender { evidence: verdict.simulations, role, verdict };
            Some(better(judge, Outlook::Open, incumbent, challenger))
        })
    }

    pub fn design(&self) -> Option<&[f64]> {
        self.design.as_deref()
    }

    /// Gives every checked design another chance.
    pub fn reopen(&mut self) {
        self.reviewed = 0;
    }

    /// Stores the outcome of [`Self::challenged`]. A check with open requests keeps its chance.
    pub fn review(&mut self, judge: Judge, random: &mut Random) -> Option<Contender> {
        let (best, history) = (self.challenged(judge, random), judge.snapshot.history);
        self.design = best.as_ref().map(|best| best.verdict.design.clone());
        let feasible = best.as_ref().map(|best| &best.verdict).filter(|own| own.is_feasible());
        self.feasible_value = feasible.map(|own| own.objective().estimate.value);
        self.reviewed =
            history.open.first().map_or(history.requests as i32, |open| open.ticket - 1);
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::robust::{Criterion, Finding};

    /// A feasible design with a loss in tenths, whose standard error is a tenth of that unit
    /// unless it has 20 simulations.
    fn contender(tenths: f64, evidence: usize) -> Contender {
        let loss = 0.1 * tenths;
        let bare = Finding::bare(Criterion::extreme(0, 1.0), loss, Vec::new(), loss);
        let findings =
            vec![Finding { loss_bound: loss + if evidence < 20 { 0.03 } else { 0.0 }, ..bare }];
        Contender {
            verdict: Verdict { findings, is_supported: true, ..Verdict::default() },
            evidence,
            role: Role::Usual,
        }
    }

    #[test]
    fn a_design_with_less_evidence_must_be_better_beyond_doubt() {
        let accepts = |incumbent, challenger| accept(&incumbent, &challenger, Terms::default());
        assert!(accepts(contender(1.0, 1), contender(0.95, 0)));
        assert!(!accepts(contender(1.0, 20), contender(0.85, 0)));
        assert!(accepts(contender(1.0, 20), contender(0.65, 0)));
        assert!(accepts(contender(1.0, 2), contender(1.25, 20)));
        assert!(!accepts(contender(1.0, 2), contender(1.35, 20)));
        let last = Terms { prediction_price: 0.05, ..Terms::default() };
        assert!(!accept(&contender(1.0, 1), &contender(0.65, 0), last));
    }

    #[test]
    fn a_model_that_is_unsure_everywhere_does_not_keep_a_far_worse_design() {
        let mut challenger = contender(2.0, 0);
        challenger.verdict.findings[0].loss_bound += 6.0;
        let mut incumbent = contender(9.0, 20);
        assert!(!accept(&incumbent, &challenger, Terms::default()));
        incumbent.verdict.findings[0].loss_bound += 4.0;
        assert!(accept(&incumbent, &challenger, Terms::default()));
    }

    #[test]
    fn no_gain_makes_up_for_a_design_that_is_not_feasible() {
        let spoilers: [fn(&mut Verdict); 2] =
            [|own| own.is_refuted = true, |own| own.is_supported = false];
        for spoil in spoilers {
            let (sound, mut spoilt) = (contender(9.0, 0), contender(0.0, 50));
            spoil(&mut spoilt.verdict);
            assert!(
                accept(&spoilt, &sound, Terms::default())
                    && !accept(&sound, &spoilt, Terms::default())
            );
        }
    }

    #[test]
    fn the_start_gives_way_only_to_a_feasible_design_that_is_better() {
        let start = |evidence| Contender { role: Role::Start, ..contender(1.0, evidence) };
        let accepts = |start, other| accept(&start, &other, Terms::default());
        assert!(
            accepts(contender(1.0, 1), contender(1.1, 20))
                && !accepts(start(1), contender(1.1, 20))
        );
        let mut unsupported = [start(1), contender(0.0, 0)];
        unsupported.iter_mut().for_each(|own| own.verdict.is_supported = false);
        let [doubted, guess] = unsupported;
        assert!(!accepts(doubted, guess) && accepts(start(1), contender(0.5, 1)));
        let mut refuted = start(5);
        refuted.verdict.is_refuted = true;
        assert!(accepts(refuted, contender(9.0, 0)));
    }

    #[test]
    fn a_checked_design_on_target_is_not_given_up_for_a_better_one() {
        let terms = Terms { target: Some(0.2), ..Terms::default() };
        assert!(!accept(&contender(1.9, 5), &contender(0.0, 4), terms));
        assert!(accept(&contender(2.1, 9), &contender(1.9, 1), terms));
    }
}
