//! Telling an outage of the simulator from a region in which it fails, for every method.
//!
//! A *streak* is the failures that one success ends: a success that was both asked for and answered after
//! them, since only that shows the simulator at work again. An unlikely streak that goes on is tested by
//! running a success again, and one that has ended by running one of its failures again.

use crate::history::{Rerun, Sample, Snapshot};
use crate::numeric::vector::squared_distance;
use crate::surrogate::{Markers, is_same_place};

/// A streak is tested if its chance is below this. Among a hundred calls that fail independently, fewer
/// than one streak in three studies is so unlikely.
const LEAST_CHANCE: f64 = 3e-3;
/// The fewest unexpected failures in a streak that is tested while it goes on. A failure and the second
/// try beside it are two.
const LEAST_LASTING: usize = 3;
/// The same for a streak that has ended. A lone failure has its second try.
const LEAST_ENDED: usize = 2;
/// Streaks are looked for among this many of the newest samples, which keeps a long local search quick.
const NEWEST_SAMPLES: usize = 500;

struct Streak<'a> {
    failures: Vec<&'a Sample>,
    has_ended: bool,
}

/// The newest samples of one component.
pub struct Outcomes<'a> {
    snapshot: Snapshot<'a>,
    component: usize,
    successes: Vec<&'a Sample>,
    failures: Vec<&'a Sample>,
    streaks: Vec<Streak<'a>>,
}

fn nearest<'a>(sample: &Sample, others: impl IntoIterator<Item = &'a &'a Sample>) -> f64 {
    let distances = others.into_iter().map(|other| squared_distance(&sample.point, &other.point));
    distances.fold(f64::INFINITY, f64::min)
}

/// The chance of `length` failures in a row after `failures` among `samples`, by Laplace's rule of
/// succession: the product of `(failures + i) / (samples + 1 + i)` for `i` from 1 to `length`.
fn chance(length: usize, failures: usize, samples: usize) -> f64 {
    (1..=length).map(|i| (failures + i) as f64 / (samples + 1 + i) as f64).product()
}

impl<'a> Outcomes<'a> {
    pub fn new(snapshot: Snapshot<'a>, component: usize) -> Self {
        let (history, markers) = (snapshot.history, Markers::new(snapshot, component));
        let older = history.samples_of(component).saturating_sub(NEWEST_SAMPLES);
        let (mut successes, mut failures, mut streaks) = (Vec::new(), Vec::new(), Vec::new());
        let mut lasting: Vec<&Sample> = Vec::new();
        for sample in history.of(component).skip(older) {
            // A formula with no value is no fault of the simulator.
            let has_answered = sample.responses.is_none() && sample.simulated().is_some();
            if markers.is_failure(snapshot, sample) && !has_answered {
                failures.push(sample);
                lasting.extend((sample.ticket > 0).then_some(sample));
            } else {
                successes.push(sample);
                let ended =
                    Vec::from_iter(lasting.extract_if(.., |own| own.ticket < sample.ticket));
                streaks.extend(
                    (!ended.is_empty()).then_some(Streak { failures: ended, has_ended: true }),
                );
            }
        }
        streaks.push(Streak { failures: lasting, has_ended: false });
        Self { snapshot, component, successes, failures, streaks }
    }

    /// The failures of an unlikely streak that lie nearer to a success than to any failure outside it.
    fn unexpected(&self, streak: &Streak<'a>) -> Option<Vec<&'a Sample>> {
        let least = if streak.has_ended { LEAST_ENDED } else { LEAST_LASTING };
        let others = self.failures.len() - streak.failures.len();
        let is_unlikely = |length: usize| {
            length >= least && chance(length, others, others + self.successes.len()) < LEAST_CHANCE
        };
        if !is_unlikely(streak.failures.len()) {
            return None;
        }
        let is_outside =
            |other: &&&Sample| streak.failures.iter().all(|own| own.number != other.number);
        let outside = Vec::from_iter(self.failures.iter().filter(is_outside).copied());
        let is_unexpected = |own: &&Sample| nearest(own, &self.successes) < nearest(own, &outside);
        let unexpected = Vec::from_iter(streak.failures.iter().copied().filter(is_unexpected));
        is_unlikely(unexpected.len()).then_some(unexpected)
    }

    fn is_shown_lost(&self, streak: &Streak<'a>) -> bool {
        let has_worked_since = |failure: &&Sample| {
            let mut later = self.successes.iter().filter(|own| own.number > failure.number);
            later.any(|own| is_same_place(&own.point, &failure.point))
        };
        if streak.failures.iter().any(|own| matches!(own.rerun, Some(Rerun::Success(_)))) {
            return true;
        }
        let is_rerun = |failure: &&Sample| {
            self.successes.iter().any(|own| own.rerun == Some(Rerun::Failure(failure.number)))
        };
        streak.failures.iter().any(is_rerun)
            || self.unexpected(streak).is_some_and(|own| own.iter().any(has_worked_since))
    }

    /// The numbers of the samples that are now known to have failed in an outage.
    pub fn lost(&self) -> Vec<usize> {
        let outage = self.snapshot.history.outages.by_component.get(&self.component);
        // A simulation that was under way when the outage was found may fail long after.
        let was_under_way = |own: &&Sample| {
            outage.is_some_and(|outage| {
                (1..outage.ticket).contains(&own.ticket) && own.number > outage.sample
            })
        };
        let streaks = self.streaks.iter().filter(|streak| self.is_shown_lost(streak));
        let lost = streaks.flat_map(|streak| streak.failures.iter().copied());
        let mut numbers = Vec::from_iter(
            lost.chain(self.failures.iter().copied().filter(was_under_way)).map(|own| own.number),
        );
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    /// The sample to run again, if some failures are in doubt. It is one that `may_ask` allows.
    pub fn rerun(&self, may_ask: impl Fn(&Sample) -> bool) -> Option<Rerun> {
        let history = self.snapshot.history;
        let is_out = history.outages.lasting().any(|(component, _)| component == self.component);
        if is_out || self.unexpected(self.streaks.last()?).is_some() {
            // One success may have been luck, so each has its turn.
            let tries = |own: &&&Sample| {
                history.lost().filter(|lost| lost.rerun == Some(Rerun::Success(own.number))).count()
            };
            let whole = self.successes.iter().rev().filter(|own| own.simulated().is_some());
            let success = whole.filter(|own| may_ask(own)).min_by_key(tries);
            return success.map(|own| Rerun::Success(own.number));
        }
        let is_confirmed = |failure: &&Sample| {
            self.failures.iter().any(|own| own.rerun == Some(Rerun::Failure(failure.number)))
        };
        let open = |streak: &&Streak| !streak.failures.iter().any(is_confirmed);
        self.streaks.iter().rev().filter(open).find_map(|streak| {
            let allowed = self.unexpected(streak)?.into_iter().filter(|own| may_ask(own));
            let by_distance = allowed.map(|own| (nearest(own, &self.successes), own.number));
            by_distance.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, own)| Rerun::Failure(own))
        })
    }
}

#[test]
fn a_streak_is_the_less_likely_the_rarer_failures_have_been() {
    assert!((chance(3, 0, 12) - 6.0 / (14.0 * 15.0 * 16.0)).abs() < 1e-15);
    assert!(chance(3, 0, 12) < LEAST_CHANCE && chance(3, 12, 60) > LEAST_CHANCE);
    // With nothing else to go by, no streak is a surprise until it is very long.
    assert!((chance(20, 0, 0) - 1.0 / 21.0).abs() < 1e-15);
}
