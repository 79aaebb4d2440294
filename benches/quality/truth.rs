//! The worst case of a design, found on the true function: a dense cloud, then pattern searches.

use crate::problem::Problem;
use crate::random::Random;

/// The largest excess over a limit that still counts as meeting it.
const FEASIBLE_EXCESS: f64 = 1e-6;
const CLOUD_SIZE: usize = 4096;
/// Near a robust optimum several peaks are almost equally high, so several are climbed.
const CLIMBS: usize = 12;
/// Starts closer than this would climb the same peak.
const START_SPACING: f64 = 0.05;
const FIRST_STEP: f64 = 0.02;
/// Small enough to place a peak that is a kink to about 1e-10 in value.
const LAST_STEP: f64 = 1e-11;
const MOST_SWEEPS: usize = 5000;

pub struct Verdict {
    /// The objective at its worst.
    pub objective: f64,
    /// The worst excess of each constraint, then that of each linear constraint.
    pub excesses: Vec<f64>,
    pub feasible: bool,
}

#[derive(Clone)]
pub struct WorstCase {
    pub loss: f64,
    pub scenario: Vec<f64>,
}

pub fn judge(problem: &Problem, design: &[f64]) -> Verdict {
    let worst = worst_cases(problem, design);
    let excesses: Vec<f64> =
        worst[1..].iter().map(|case| case.loss).chain(problem.linear_excesses(design)).collect();
    let feasible = excesses.iter().all(|&excess| excess <= FEASIBLE_EXCESS);
    Verdict { objective: problem.sign() * worst[0].loss, excesses, feasible }
}

/// The largest value of each of [`Problem::losses`], and where it occurs.
pub fn worst_cases(problem: &Problem, design: &[f64]) -> Vec<WorstCase> {
    let cloud = cloud(problem);
    let losses: Vec<_> = cloud.iter().map(|scenario| problem.losses(design, scenario)).collect();
    let worst_of = |response: usize| {
        let mut ranking: Vec<usize> = (0..cloud.len()).collect();
        ranking.sort_by(|&a, &b| losses[b][response].total_cmp(&losses[a][response]));
        let climber = Climber { problem, design, response };
        spaced_starts(ranking.iter().map(|&index| cloud[index].as_slice()))
            .into_iter()
            .map(|start| climber.climb(start))
            .max_by(|a, b| a.loss.total_cmp(&b.loss))
            .expect("the cloud is not empty")
    };
    (0..=problem.limits.len()).map(worst_of).collect()
}

/// Scenarios in the interior, on the faces and edges, and at every corner.
fn cloud(problem: &Problem) -> Vec<Vec<f64>> {
    let size = problem.scenario_size();
    let mut random = Random::new(0);
    let scattered = [1.0, 2.0]
        .into_iter()
        .flat_map(|stretch| std::iter::repeat_n(stretch, CLOUD_SIZE))
        .map(|stretch| (0..size).map(|_| stretch * random.signed()).collect());
    let corners = (0..1_usize << size)
        .map(|bits| (0..size).map(|i| if (bits >> i) & 1 == 1 { 1.0 } else { -1.0 }).collect());
    scattered.chain(corners).map(|scenario| admissible(problem, scenario)).collect()
}

/// Pulls a scenario into the box and the ball.
fn admissible(problem: &Problem, mut scenario: Vec<f64>) -> Vec<f64> {
    let radius = problem.ball.iter().map(|&i| scenario[i].powi(2)).sum::<f64>().sqrt();
    problem.ball.iter().for_each(|&i| scenario[i] /= radius.max(1.0));
    scenario.iter_mut().for_each(|z| *z = z.clamp(-1.0, 1.0));
    scenario
}

/// The first scenarios of a ranking that keep their distance from each other.
///
/// The spacing doubles every few starts, so that one broad peak cannot take them all.
fn spaced_starts<'a>(ranking: impl Iterator<Item = &'a [f64]>) -> Vec<&'a [f64]> {
    let mut starts: Vec<&[f64]> = Vec::new();
    for scenario in ranking {
        let spacing = START_SPACING * f64::from(1 << (starts.len() / 2));
        let apart =
            |start: &&[f64]| start.iter().zip(scenario).any(|(a, b)| (a - b).abs() > spacing);
        if starts.len() < CLIMBS && starts.iter().all(apart) {
            starts.push(scenario);
        }
    }
    starts
}

/// The pattern search of Hooke and Jeeves, uphill on one loss.
struct Climber<'a> {
    problem: &'a Problem,
    design: &'a [f64],
    response: usize,
}

impl Climber<'_> {
    fn climb(&self, start: &[f64]) -> WorstCase {
        let mut best = self.evaluate(start.to_vec());
        let mut lookout = None;
        let mut step = FIRST_STEP;
        for _ in 0..MOST_SWEEPS {
            let leapt = lookout.is_some();
            let found = self.sweep(lookout.take().unwrap_or_else(|| best.clone()), step);
            if found.loss > best.loss {
                let moves = found.scenario.iter().zip(&best.scenario);
                // A move much shorter than the step is rounding, and repeating it gains nothing.
                if moves.clone().any(|(new, old)| (new - old).abs() > 0.5 * step) {
                    lookout =
                        Some(self.evaluate(moves.map(|(new, old)| 2.0 * new - old).collect()));
                }
                best = found;
            } else if !leapt {
                step /= 2.0;
            }
            if step < LAST_STEP {
                break;
            }
        }
        best
    }

    /// Tries a step each way along each coordinate, keeping those that gain.
    fn sweep(&self, mut best: WorstCase, step: f64) -> WorstCase {
        for coordinate in 0..best.scenario.len() {
            for change in [step, -step] {
                let mut scenario = best.scenario.clone();
                scenario[coordinate] += change;
                let trial = self.evaluate(scenario);
                if trial.loss > best.loss {
                    best = trial;
                    break;
                }
            }
        }
        best
    }

    fn evaluate(&self, scenario: Vec<f64>) -> WorstCase {
        let scenario = admissible(self.problem, scenario);
        WorstCase { loss: self.problem.losses(self.design, &scenario)[self.response], scenario }
    }
}
