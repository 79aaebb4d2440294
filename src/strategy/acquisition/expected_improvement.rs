//! The published methods that choose a design by expected improvement: of its worst case (Rehman
//! and Langelaar 2017, section 3), or of its mean (Janusevskis and Le Riche 2010).

use super::infill::{InfillContext, Proposal};
use crate::numeric::minimax::{self, Piece, Problem};
use crate::numeric::normal::{log_expected_excess, log_probability};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::numeric::vector::{add_scaled, position_of_largest};
use crate::problem::Method;
use crate::robust::{
    Criterion, PEAK_TOLERANCE, Peak, RobustModel, Scorer, SearchSettings, Shape, Term, WarmStart,
    random_designs,
};
use crate::surrogate::{Prediction, VarianceKind};

/// Local searches for the best expected improvement.
const STARTS: usize = 3;
/// The steps of each such search.
const ITERATIONS: usize = 12;
/// Scenarios that each design is tried in, before the worst of them is climbed.
const POOL: usize = 16;
/// Logarithms that differ by less are as good as equal.
const LOG_TOLERANCE: f64 = 0.01;

/// Gains are compared with standard errors, of which an expected improvement is about a tenth.
const GAIN_PER_IMPROVEMENT: f64 = 10.0;

pub fn propose(
    context: InfillContext,
    warm_start: &mut WarmStart,
    random: &mut Random,
) -> Proposal {
    let model = context.model;
    let best = model.optimum(SearchSettings::quick(0.0, context.options.kappa), warm_start, random);
    warm_start.note(&best);
    // Until a design is feasible there is nothing to improve on, and feasibility alone is sought.
    let incumbent = (best.merit.violation <= 0.0).then_some(best.merit.level);
    let (design, log_gain) = best_design(model, incumbent, warm_start, random);
    let mut points = points_at(context, &design, warm_start, random).into_iter();
    let gain = if incumbent.is_some() { GAIN_PER_IMPROVEMENT * log_gain.exp() } else { f64::MAX };
    let gain = if gain < context.tolerance { 0.0 } else { gain.max(f64::MIN_POSITIVE) };
    Proposal {
        design: None,
        point: points.find(|point| context.is_new(point)),
        column: None,
        gain,
        incumbent: Some(best),
        incumbent_gain: Some(gain),
    }
}

/// The user's criteria; of a peak objective, only the member that is largest at the design.
fn deciding_criteria(
    model: RobustModel,
    mut worst: impl FnMut(Criterion) -> f64,
) -> Vec<Criterion> {
    let (mut criteria, objectives): (Vec<Criterion>, Vec<Criterion>) =
        model.criteria.iter().partition(|criterion| criterion.is_constraint);
    let largest = if objectives.len() > 1 {
        position_of_largest(objectives.iter().map(|&criterion| worst(criterion)))
    } else {
        0
    };
    criteria.insert(0, objectives[largest]);
    criteria
}

/// The points to simulate for a design, the best first. Each measured criterion has its turn, and the
/// worst-case criteria have one together.
fn points_at(
    context: InfillContext,
    design: &[f64],
    warm_start: &WarmStart,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let (model, space) = (context.model, context.model.space);
    let mut scorer = Scorer::new(model);
    let criteria = deciding_criteria(model, |criterion| {
        scorer.survey(
            &[Term::bound(criterion, 0.0, VarianceKind::Ignored)],
            design,
            &warm_start.scenarios,
            random,
        )[0]
        .value
    });
    let (worst, measured): (Vec<Criterion>, Vec<Criterion>) = criteria
        .into_iter()
        .filter(|criterion| !criterion.is_hidden)
        .filter(|criterion| !(criterion.is_worst_case() && space.distribution.is_unbounded()))
        .partition(Criterion::is_worst_case);
    match measured.get(context.turn % (measured.len() + usize::from(!worst.is_empty())).max(1)) {
        None => {
            worst_scenarios(RobustModel { criteria: &worst, ..model }, design, warm_start, random)
                .iter()
                .map(|peak| space.point(design, &peak.scenario))
                .collect()
        }
        Some(_) if context.options.method == Method::EiSample => {
            let shares =
                Vec::from_iter((0..space.distribution.score_count()).map(|_| random.uniform()));
            vec![space.point(design, &space.distribution.scenario_at(&shares, Some(1.0), design))]
        }
        Some(&criterion) => {
            let criterion = scorer.most_doubtful(criterion, design, 0.0);
            let points = model.informative_points(criterion, design, random);
            points.into_iter().map(|own| own.point).collect()
        }
    }
}

/// `ln(EI * prod PF)`: the expected improvement of a design's worst case over the best so far, times each
/// constraint's probability of holding in its own worst case.
struct ConstrainedImprovement<'a> {
    scorer: Scorer<'a>,
    incumbent: Option<f64>,
    pool: &'a [Vec<f64>],
    scores: Vec<f64>,
}

impl ConstrainedImprovement<'_> {
    fn worst_in_pool(&mut self, criterion: Criterion, design: &[f64]) -> Vec<f64> {
        let count = if criterion.is_worst_case() { self.pool.len() } else { 1 };
        let pairs = self.pool[..count].iter().map(|scenario| (design, &scenario[..]));
        self.scorer.score_many(
            &[Term::bound(criterion, 0.0, VarianceKind::Ignored)],
            pairs,
            &mut self.scores,
        );
        self.pool[position_of_largest(self.scores.iter().copied())].clone()
    }

    /// The value at a design. If there is a gradient to fill, each worst case is first climbed to, and
    /// its scenario is then held still.
    fn at(&mut self, design: &[f64], mut gradient: Option<&mut [f64]>) -> f64 {
        let mut total = 0.0;
        let mut part = vec![0.0; design.len()];
        let criteria = deciding_criteria(self.scorer.model, |criterion| {
            self.worst_in_pool(criterion, design);
            self.scores.iter().copied().fold(f64::MIN, f64::max)
        });
        for criterion in criteria {
            let mut scenario = self.worst_in_pool(criterion, design);
            if gradient.is_some() {
                self.scorer.climb(
                    &[Term::bound(criterion, 0.0, VarianceKind::Ignored)],
                    design,
                    &mut scenario,
                    PEAK_TOLERANCE,
                );
            }
            let Prediction { mean, sd } =
                self.scorer.loss(criterion, design, &scenario, VarianceKind::Reducible);
            let factor = match self.incumbent {
                _ if criterion.is_constraint => log_probability(-mean, sd),
                Some(incumbent) => log_expected_excess(incumbent - mean, sd),
                None => continue,
            };
            total += factor.value;
            if let Some(gradient) = &mut gradient {
                // The slopes of the bounds at 0 and 1 standard errors give those of mean and error.
                for (sds, weight) in
                    [(0.0, -factor.per_excess - factor.per_sd), (1.0, factor.per_sd)]
                {
                    self.scorer.score(
                        &[Term::bound(criterion, sds, VarianceKind::Reducible)],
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

impl Problem for ConstrainedImprovement<'_> {
    type Label = ();

    /// The piece is `-asinh(ln(EI * prod PF))`, since even the logarithm spans many decades.
    fn evaluate(&mut self, design: &[f64], piece: &mut Piece<()>) {
        piece.gradient.fill(0.0);
        let improvement = self.at(design, Some(&mut piece.gradient));
        piece.gradient.iter_mut().for_each(|slope| *slope /= -improvement.hypot(1.0));
        (piece.value, piece.precision) = (-improvement.asinh(), 0.1 * LOG_TOLERANCE);
    }
}

/// The better of a start and the levels nearest to its local optimum. The piece is left evaluated there.
fn on_grids(
    improvement: &mut ConstrainedImprovement,
    start: Vec<f64>,
    pieces: &mut Vec<Piece<()>>,
) -> Vec<f64> {
    let (designs, mut design) = (&improvement.scorer.model.space.designs, start.clone());
    let mut between = designs.relaxed(designs.holding(&start, |grid| !grid.is_ordered));
    between.inside = Some(start.clone());
    minimax::minimise(improvement, &between, &mut design, pieces, ITERATIONS);
    designs.project(&mut design);
    let best =
        if improvement.at(&design, None) > improvement.at(&start, None) { design } else { start };
    improvement.evaluate(&best, &mut pieces[0]);
    best
}

fn best_design(
    model: RobustModel,
    incumbent: Option<f64>,
    warm_start: &WarmStart,
    random: &mut Random,
) -> (Vec<f64>, f64) {
    let scenarios = &model.space.scenarios;
    let mut pool: Vec<Vec<f64>> = warm_start.scenarios.iter().take(POOL / 2).cloned().collect();
    while scenarios.dimension > 0 && pool.len() < POOL {
        let mut scenario = vec![0.0; scenarios.dimension];
        scenarios.sample(random, &mut scenario);
        pool.push(scenario);
    }
    let improvement = || ConstrainedImprovement {
        scorer: Scorer::new(model),
        incumbent,
        pool: &pool,
        scores: Vec::new(),
    };
    let mut screen = improvement();
    let mut designs = random_designs(model, warm_start, random);
    designs.extend(warm_start.designs.iter().skip(1).cloned());
    let mut ranked: Vec<(f64, Vec<f64>)> =
        designs.into_iter().map(|design| (screen.at(&design, None), design)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let starts = ranked.into_iter().map(|(_, design)| design).take(model.allowance(STARTS));
    let mut found = parallel::map(
        model.threads,
        starts.chain([warm_start.designs[0].clone()]).collect(),
        |mut design| {
            let (mut pieces, designs) =
                (vec![Piece::new((), false, design.len())], &model.space.designs);
            if designs.grids.is_empty() {
                minimax::minimise(
                    &mut improvement(),
                    designs,
                    &mut design,
                    &mut pieces,
                    ITERATIONS,
                );
            } else {
                design = on_grids(&mut improvement(), design, &mut pieces);
            }
            (design, -pieces[0].value.sinh())
        },
    );
    found.swap_remove(position_of_largest(found.iter().map(|(_, improvement)| *improvement)))
}

/// The peaks of the product of the expected deteriorations of all criteria, at one design.
fn worst_scenarios(
    model: RobustModel,
    design: &[f64],
    warm_start: &WarmStart,
    random: &mut Random,
) -> Vec<Peak> {
    let mut scorer = Scorer::new(model);
    let mut hints = warm_start.scenarios.clone();
    let mut terms = Vec::new();
    for &criterion in model.criteria {
        let mean = [Term::bound(criterion, 0.0, VarianceKind::Ignored)];
        let worst = scorer.peaks(&mean, design, &hints, PEAK_TOLERANCE, random).swap_remove(0);
        terms.push(Term {
            criterion,
            shape: Shape::LogExcess(worst.value),
            variance_kind: VarianceKind::Reducible,
        });
        hints.push(worst.scenario);
    }
    scorer.peaks(&terms, design, &hints, LOG_TOLERANCE, random)
}
