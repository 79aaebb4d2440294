//! How much of the budget a coarse model may have.

use crate::history::Snapshot;
use crate::numeric::vector::squared_distance;
use crate::strategy::acquisition::infill::is_new;

/// What the coarse model may take: `budget / parts` in cost, and `per_input` samples for each input.
struct Allowance {
    parts: usize,
    per_input: usize,
}

/// Before it is known to be of use. A useless coarse model costs no more than this.
const TRIAL: Allowance = Allowance { parts: 6, per_input: 15 };
/// A generous budget is seldom spent, so the trial costs at most this many fine calls per input.
const TRIAL_CALLS_PER_INPUT: usize = 2;
/// Over the whole run.
const WHOLE: Allowance = Allowance { parts: 2, per_input: 50 };
/// The time of a fit grows as the cube of the samples.
const MOST_SAMPLES: usize = 500;
/// The fine calls that are left however much a coarse one would teach.
const FINE_RESERVE: usize = 3;

impl Allowance {
    /// The coarse requests that it pays for, at a cost of at most `most_calls` whole fine calls.
    fn requests(&self, snapshot: Snapshot, most_calls: usize) -> usize {
        let (calls, cost) =
            (most_calls.min(snapshot.whole_budget / self.parts), snapshot.options.coarse_cost);
        let affordable = if cost > 0.0 { (calls as f64 / cost) as usize } else { 0 };
        affordable.min(self.per_input * snapshot.space.freedoms()).min(MOST_SAMPLES)
    }
}

/// The coarse points of the initial design; none if they would be too few for a model.
pub fn first_count(snapshot: Snapshot) -> usize {
    let count = TRIAL.requests(snapshot, TRIAL_CALLS_PER_INPUT * snapshot.space.freedoms());
    let count = count.min(snapshot.space.all_points().map_or(usize::MAX, <[_]>::len));
    if count > 2 * snapshot.space.freedoms() { count } else { 0 }
}

/// Whether one more coarse request leaves the budget for the fine ones so far, and a reserve.
pub fn can_afford(Snapshot { options, history, whole_budget, .. }: Snapshot) -> bool {
    options.fine_budget(whole_budget, history.coarse_requests + 1)
        >= history.spent(0) + FINE_RESERVE
}

/// Whether the coarse model may be run at a point: it is affordable, new, and has not failed nearby.
pub fn may_run(snapshot: Snapshot, point: &[f64]) -> bool {
    let history = snapshot.history;
    let distance = |own: &[f64]| squared_distance(own, point);
    let nearest =
        history.coarse.iter().min_by(|a, b| distance(&a.point).total_cmp(&distance(&b.point)));
    let simulated = history.coarse.iter().map(|sample| &sample.point[..]);
    nearest.is_some_and(|sample| sample.responses.is_some())
        && history.coarse_requests < WHOLE.requests(snapshot, usize::MAX)
        && can_afford(snapshot)
        && is_new(point, &Vec::from_iter(simulated.chain(history.pending_as(true))))
}
