//! A formula for some members at some points, with the standard errors that its arguments' give it.
//!
//! With slopes `g` and standard errors `s`, the variance is `sum over arguments (sum over members |g| s)^2`:
//! arguments are taken to err independently, and the members of one to err together.

use super::expression::{Expression, Leaf, Rows};
use super::functions::{MAX, MIN, Reduction};

/// What a formula is evaluated with.
pub trait Arguments {
    /// Writes an argument's values, member by member at each of the points; and their standard errors, unless
    /// `sds` is empty. An argument that is no array has the one member 0.
    fn read(&mut self, argument: usize, members: &[usize], values: &mut [f64], sds: &mut [f64]);
}

/// Exact values at one point, by argument and member.
impl<F: FnMut(usize, usize) -> f64> Arguments for F {
    fn read(&mut self, argument: usize, members: &[usize], values: &mut [f64], sds: &mut [f64]) {
        values.iter_mut().zip(members).for_each(|(value, &member)| *value = self(argument, member));
        sds.fill(0.0);
    }
}

/// The slope of a formula in one value that it has read.
#[derive(Clone, Copy)]
pub struct Slope {
    pub argument: usize,
    pub member: usize,
    pub slope: f64,
    /// Whether it is the first of some members that err together.
    pub is_first: bool,
}

/// The buffers of one leaf.
#[derive(Default)]
struct Buffers<'a> {
    /// At each point, unless it is an array.
    values: Vec<f64>,
    /// The same; for an array, in each lane.
    sds: Vec<f64>,
    reduced: Option<Evaluation<'a>>,
}

pub struct Evaluation<'a> {
    expression: &'a Expression,
    leaves: Vec<Buffers<'a>>,
    members: Vec<usize>,
    points: usize,
    has_sds: bool,
    values: Rows,
    slopes: Rows,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(expression: &'a Expression) -> Self {
        let buffers = |(_, leaf): &'a (usize, Leaf)| match leaf {
            Leaf::Reduction(_, count, inner) => {
                let reduced = Self { members: (0..*count).collect(), ..Self::new(inner) };
                Buffers { reduced: Some(reduced), ..Buffers::default() }
            }
            _ => Buffers::default(),
        };
        Self {
            expression,
            leaves: expression.leaves.iter().map(buffers).collect(),
            members: Vec::new(),
            points: 0,
            has_sds: false,
            values: Rows::default(),
            slopes: Rows::default(),
        }
    }

    /// Moves to the points of some arguments, and works out all that the members share.
    pub fn begin(&mut self, points: usize, has_sds: bool, arguments: &mut dyn Arguments) {
        (self.points, self.has_sds) = (points, has_sds);
        for ((_, leaf), own) in self.expression.leaves.iter().zip(&mut self.leaves) {
            own.values.resize(points, 0.0);
            own.sds.resize(if has_sds { points } else { 0 }, 0.0);
            match (leaf, &mut own.reduced) {
                (Leaf::Single(k), _) => arguments.read(*k, &[0], &mut own.values, &mut own.sds),
                (Leaf::Reduction(kind, ..), Some(inner)) => {
                    inner.begin(points, has_sds, arguments);
                    inner.forward(arguments);
                    inner.reduce(*kind, &mut own.values, &mut own.sds);
                }
                _ => {}
            }
        }
    }

    fn forward(&mut self, arguments: &mut dyn Arguments) {
        let lanes = self.members.len() * self.points;
        self.values.resize(self.expression, lanes);
        for ((step, leaf), own) in self.expression.leaves.iter().zip(&mut self.leaves) {
            let row = self.values.row_mut(*step);
            if let Leaf::Array(argument) = leaf {
                own.sds.resize(if self.has_sds { lanes } else { 0 }, 0.0);
                arguments.read(*argument, &self.members, row, &mut own.sds);
            } else {
                row.chunks_mut(self.points).for_each(|lanes| lanes.copy_from_slice(&own.values));
            }
        }
        self.expression.forward(&mut self.values);
    }

    /// Finds the slopes of a reduction, whose values are given.
    fn weigh(&mut self, kind: Reduction, reduced: &[f64]) {
        let (all, points) = (self.values.row(self.expression.result), self.points);
        let count = self.members.len();
        self.expression.backward(&self.values, &mut self.slopes, |weights| match kind {
            Reduction::Sum => weights.fill(1.0),
            Reduction::Mean => weights.fill(1.0 / count as f64),
            Reduction::Max | Reduction::Min => {
                for (point, &value) in reduced.iter().enumerate() {
                    let lane = (point..all.len()).step_by(points).find(|&lane| all[lane] == value);
                    lane.inspect(|&lane| weights[lane] = 1.0);
                }
            }
        });
    }

    fn reduce(&mut self, kind: Reduction, values: &mut [f64], sds: &mut [f64]) {
        let (all, points) = (self.values.row(self.expression.result), self.points);
        for (point, value) in values.iter_mut().enumerate() {
            let own = all[point..].iter().step_by(points).copied();
            *value = match kind {
                Reduction::Max => own.fold(f64::NEG_INFINITY, MAX.value),
                Reduction::Min => own.fold(f64::INFINITY, MIN.value),
                Reduction::Sum => own.sum(),
                Reduction::Mean => own.sum::<f64>() / self.members.len() as f64,
            };
        }
        if self.has_sds {
            self.weigh(kind, values);
        }
        for (point, sd) in sds.iter_mut().enumerate() {
            let error = |((step, leaf), own): (&(usize, Leaf), &Buffers)| {
                let slopes = self.slopes.row(*step)[point..].iter().step_by(points);
                let sds = own.sds[point..].iter().step_by(points);
                match leaf {
                    Leaf::Array(_) => slopes.zip(sds).map(|(slope, sd)| (slope * sd).abs()).sum(),
                    _ => slopes.sum::<f64>() * own.sds[point],
                }
            };
            let errors = self.expression.leaves.iter().zip(&self.leaves).map(error);
            *sd = errors.map(|error: f64| error * error).sum::<f64>().sqrt();
        }
    }

    /// The values of some members, each at every point.
    pub fn work_out(&mut self, members: &[usize], arguments: &mut dyn Arguments) -> &[f64] {
        members.clone_into(&mut self.members);
        self.forward(arguments);
        self.last()
    }

    pub fn last(&self) -> &[f64] {
        self.values.row(self.expression.result)
    }

    /// Writes the standard errors of the last values.
    pub fn write_sds(&mut self, sds: &mut [f64]) {
        self.expression.backward(&self.values, &mut self.slopes, |weights| weights.fill(1.0));
        sds.fill(0.0);
        for ((step, _), own) in self.expression.leaves.iter().zip(&self.leaves) {
            let run = own.sds.len();
            for (sums, slopes) in sds.chunks_mut(run).zip(self.slopes.row(*step).chunks(run)) {
                let errors = slopes.iter().zip(&own.sds).map(|(slope, sd)| slope * sd);
                sums.iter_mut().zip(errors).for_each(|(sum, error)| *sum += error * error);
            }
        }
        sds.iter_mut().for_each(|sd| *sd = sd.sqrt());
    }

    /// Writes the slopes of the last value, which was of one member at one point, in the order of their reading.
    pub fn write_slopes(&mut self, slopes: &mut Vec<Slope>) {
        self.expression.backward(&self.values, &mut self.slopes, |weights| weights.fill(1.0));
        slopes.clear();
        self.add_slopes(1.0, slopes);
    }

    fn add_slopes(&mut self, factor: f64, slopes: &mut Vec<Slope>) {
        for ((step, leaf), own) in self.expression.leaves.iter().zip(&mut self.leaves) {
            let slope = factor * self.slopes.row(*step).iter().sum::<f64>();
            match (leaf, &mut own.reduced) {
                (&Leaf::Single(argument), _) => {
                    slopes.push(Slope { argument, member: 0, slope, is_first: true })
                }
                (Leaf::Reduction(kind, ..), Some(inner)) => {
                    inner.weigh(*kind, &own.values);
                    inner.add_slopes(slope, slopes);
                }
                _ => {}
            }
        }
        for (step, leaf) in &self.expression.leaves {
            let &Leaf::Array(argument) = leaf else { continue };
            let own = self.members.iter().zip(self.slopes.row(*step)).enumerate();
            slopes.extend(own.map(|(k, (&member, slope))| Slope {
                argument,
                member,
                slope: factor * slope,
                is_first: k == 0,
            }));
        }
    }
}
