//! The published methods that choose a design by expected improvement: of its worst case (Rehman
//! and Langelaar 2017, section 3), or of its mean (Janusevskis and Le Riche 2010).

use super::infill::{Proposal, Situation};
use crate::numeric::minimax::{self, Piece, Problem};
use crate::numeric::normal::{log_expected_excess, log_probability};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::numeric::vector::{add_scaled, position_of_largest};
use crate::problem::{Grain, Method};
use crate::robust::{Landscape, Leads, Peak, Probe, Shape, Side, Stance, Term, random_designs};
use crate::surrogate::{Doubt, Prediction};

/// Local searches for the best expected improvement, and the steps of each.
const STARTS: usize = 3;
const ITERATIONS: usize = 12;
/// Scenarios that each design is tried in, before the worst of them is climbed.
const POOL: usize = 16;
const TOLERANCE: f64 = 1e-9;
/// Logarithms that differ by less are as good as equal.
const LOG_TOLERANCE: f64 = 0.01;

pub fn propose(situation: Situation, leads: &mut Leads, random: &mut Random) -> Proposal {
    let landscape = situation.landscape;
    let best = landscape.optimum(Stance::rough(0.0, situation.options.kappa), leads, random);
    leads.note(&best);
    // Until a design is feasible there is nothing to improve on, and feasibility alone is sought.
    let record = (best.standing.violation <= 0.0).then_some(best.standing.level);
    let (design, log_gain) = most_promising(landscape, record, leads, random);
    let mut points = points_at(situation, &design, leads, random).into_iter();
    let is_settled = record.is_some() && log_gain.exp() < 0.1 * situation.options.stop_tolerance;
    Proposal { point: points.find(|point| situation.is_new(point)), response: None, is_settled }
}

/// The user's sides; of a peak objective, only the member that is largest at the design.
fn deciding_sides(landscape: Landscape, mut worst: impl FnMut(Side) -> f64) -> Vec<Side> {
    let (mut sides, objectives): (Vec<Side>, Vec<Side>) =
        landscape.sides.iter().partition(|side| side.is_constraint);
    let largest = if objectives.len() > 1 {
        position_of_largest(objectives.iter().map(|&side| worst(side)))
    } else {
        0
    };
    sides.insert(0, objectives[largest]);
    sides
}

/// The points to simulate for a design, the best first. Each measured side has its turn, and the
/// worst-case sides have one together.
fn points_at(
    situation: Situation,
    design: &[f64],
    leads: &Leads,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let (landscape, space) = (situation.landscape, situation.landscape.space);
    let mut probe = Probe::new(landscape);
    let sides = deciding_sides(landscape, |side| {
        probe.survey(&[Term::bound(side, 0.0, Doubt::Ignored)], design, &leads.scenarios, random)[0]
            .value
    });
    let (worst, measured): (Vec<Side>, Vec<Side>) =
        sides.into_iter().filter(|side| !side.is_hazard).partition(Side::is_worst_case);
    match measured.get(situation.turn % (measured.len() + usize::from(!worst.is_empty()))) {
        None => most_damaging(Landscape { sides: &worst, ..landscape }, design, leads, random)
            .iter()
            .map(|peak| space.point(design, &peak.scenario))
            .collect(),
        Some(_) if situation.options.method == Method::EiSample => {
            let nodes = space.scatter.nodes(Grain::Fine);
            vec![space.point(design, &nodes[random.below(nodes.len())])]
        }
        Some(&side) => {
            let (mut lessons, _) = landscape.lessons(side, design, random);
            lessons.sort_by(|a, b| b.1.total_cmp(&a.1));
            lessons.into_iter().map(|(point, _)| point).collect()
        }
    }
}

/// `ln(EI * prod PF)`: the expected improvement of a design's worst case on the record, times each
/// constraint's probability of holding in its own worst case.
struct Promise<'a> {
    probe: Probe<'a>,
    record: Option<f64>,
    pool: &'a [Vec<f64>],
    scores: Vec<f64>,
}

impl Promise<'_> {
    fn worst_in_pool(&mut self, side: Side, design: &[f64]) -> Vec<f64> {
        let count = if side.is_worst_case() { self.pool.len() } else { 1 };
        let pairs = self.pool[..count].iter().map(|scenario| (design, &scenario[..]));
        self.probe.score_many(&[Term::bound(side, 0.0, Doubt::Ignored)], pairs, &mut self.scores);
        self.pool[position_of_largest(self.scores.iter().copied())].clone()
    }

    /// With a gradient to fill, the worst cases are climbed to; it holds their scenarios still.
    fn at(&mut self, design: &[f64], mut gradient: Option<&mut [f64]>) -> f64 {
        let mut total = 0.0;
        let mut part = vec![0.0; design.len()];
        let sides = deciding_sides(self.probe.landscape, |side| {
            self.worst_in_pool(side, design);
            self.scores.iter().copied().fold(f64::MIN, f64::max)
        });
        for side in sides {
            let mut scenario = self.worst_in_pool(side, design);
            if gradient.is_some() {
                self.probe.climb(
                    &[Term::bound(side, 0.0, Doubt::Ignored)],
                    design,
                    &mut scenario,
                    TOLERANCE,
                );
            }
            let Prediction { mean, sd } =
                self.probe.loss(side, design, &scenario, Doubt::Reducible);
            let factor = match self.record {
                _ if side.is_constraint => log_probability(-mean, sd),
                Some(record) => log_expected_excess(record - mean, sd),
                None => continue,
            };
            total += factor.value;
            if let Some(gradient) = &mut gradient {
                // The slopes of the bounds at 0 and 1 standard errors give those of mean and error.
                for (caution, weight) in
                    [(0.0, -factor.per_excess - factor.per_sd), (1.0, factor.per_sd)]
                {
                    self.probe.score(
                        &[Term::bound(side, caution, Doubt::Reducible)],
                        design,
                        &scenario,
                        &mut part,
                    );
                    add_scaled(gradient, weight, &part);
                }
            }
        }
        total
    }
}

impl Problem for Promise<'_> {
    type Label = ();

    /// Minus the promise, through `asinh`, since its logarithm still spans many decades.
    fn evaluate(&mut self, design: &[f64], piece: &mut Piece<()>) {
        piece.gradient.fill(0.0);
        let promise = self.at(design, Some(&mut piece.gradient));
        piece.gradient.iter_mut().for_each(|slope| *slope /= -promise.hypot(1.0));
        (piece.value, piece.precision) = (-promise.asinh(), 0.1 * LOG_TOLERANCE);
    }
}

fn most_promising(
    landscape: Landscape,
    record: Option<f64>,
    leads: &Leads,
    random: &mut Random,
) -> (Vec<f64>, f64) {
    let scenarios = &landscape.space.scenarios;
    let mut pool: Vec<Vec<f64>> = leads.scenarios.iter().take(POOL / 2).cloned().collect();
    while scenarios.dimension > 0 && pool.len() < POOL {
        let mut scenario = vec![0.0; scenarios.dimension];
        scenarios.sample(random, &mut scenario);
        pool.push(scenario);
    }
    let promise =
        || Promise { probe: Probe::new(landscape), record, pool: &pool, scores: Vec::new() };
    let mut screen = promise();
    let mut designs = random_designs(landscape, leads, random);
    designs.extend(leads.designs.iter().skip(1).cloned());
    let mut ranked: Vec<(f64, Vec<f64>)> =
        designs.into_iter().map(|design| (screen.at(&design, None), design)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let starts = ranked.into_iter().map(|(_, design)| design).take(landscape.allowance(STARTS));
    let mut found = parallel::map(
        landscape.threads,
        starts.chain([leads.designs[0].clone()]).collect(),
        |mut design| {
            let mut pieces = vec![Piece::new((), false, design.len())];
            minimax::minimise(
                &mut promise(),
                &landscape.space.designs,
                &mut design,
                &mut pieces,
                ITERATIONS,
            );
            (design, -pieces[0].value.sinh())
        },
    );
    found.swap_remove(position_of_largest(found.iter().map(|(_, promise)| *promise)))
}

/// The peaks of the product of the expected deteriorations of all sides, at one design.
fn most_damaging(
    landscape: Landscape,
    design: &[f64],
    leads: &Leads,
    random: &mut Random,
) -> Vec<Peak> {
    let mut probe = Probe::new(landscape);
    let mut hints = leads.scenarios.clone();
    let mut terms = Vec::new();
    for &side in landscape.sides {
        let mean = [Term::bound(side, 0.0, Doubt::Ignored)];
        let worst = probe.peaks(&mean, design, &hints, TOLERANCE, random).swap_remove(0);
        terms.push(Term { side, shape: Shape::LogExcess(worst.value), doubt: Doubt::Reducible });
        hints.push(worst.scenario);
    }
    probe.peaks(&terms, design, &hints, LOG_TOLERANCE, random)
}
