//! A test problem, described without the library so that it can be judged without it.
//!
//! A *scenario* has one coordinate in [-1, 1] per deviation, then one per environment variable.

use crate::aids::Aid;
use crate::random::Random;

/// A lower and an upper bound.
pub type Range = (f64, f64);

/// The objective and then the constraints, given the design as built and the environment.
/// Where a response has members, each has a value.
pub type Function = fn(&[f64], &[f64]) -> Vec<f64>;

/// What counts as solving a problem.
#[derive(Clone, Copy)]
pub struct Target {
    /// The budget at a share of 1.
    pub calls: u32,
    /// The best worst-case objective of any robustly feasible design.
    pub optimum: f64,
    /// How far short of the optimum a solved run may fall.
    pub tolerance: f64,
}

/// One way in which the design as built differs from the nominal one.
pub enum Deviation {
    Tolerance {
        design: usize,
        below: f64,
        above: f64,
    },
    /// Each way, as a share of the nominal value.
    RelativeTolerance {
        design: usize,
        share: f64,
    },
    Shared(Vec<f64>),
    Relative(Vec<f64>),
}

/// The only values of an input.
pub enum Stock {
    Values(Vec<f64>),
    /// The positions of this many labels, from 1.
    Choice(usize),
}

impl Stock {
    pub fn values(&self) -> Vec<f64> {
        match self {
            Self::Values(values) => values.clone(),
            Self::Choice(labels) => (1..=*labels).map(|position| position as f64).collect(),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Limit {
    AtMost(f64),
    AtLeast(f64),
}

impl Limit {
    /// Positive when `value` breaks the limit.
    pub fn excess(self, value: f64) -> f64 {
        match self {
            Self::AtMost(limit) => value - limit,
            Self::AtLeast(limit) => limit - value,
        }
    }
}

pub struct Problem {
    pub name: &'static str,
    pub function: Function,
    pub target: Target,
    pub design: Vec<Range>,
    pub environment: Vec<Range>,
    pub deviations: Vec<Deviation>,
    /// By the input's place among all.
    pub stock: Vec<(usize, Stock)>,
    /// The scenario coordinates that together lie in the unit ball.
    pub ball: Vec<usize>,
    /// A design that works, if the library is given one.
    pub start: Vec<f64>,
    pub maximize: bool,
    /// One per response after the objective.
    pub limits: Vec<Limit>,
    /// The members of each response, of which the largest counts; empty if each has one.
    pub member_counts: Vec<usize>,
    /// Whether the library is told the members, or only the largest.
    pub has_arrays: bool,
    pub aid: Option<Aid>,
    /// How many calls in a row fail, wherever they are.
    pub outage: u16,
    /// Whether the last limit is added only after half the calls.
    pub has_late_limit: bool,
    /// Coefficients of the nominal design, and the limit on their sum.
    pub linear_limits: Vec<(Vec<f64>, Limit)>,
    /// The largest relative error of the simulated objective. Designs are judged without it.
    pub mesh_noise: f64,
    /// Turns the true responses into what the solver prints.
    pub printed: fn(&mut [f64], &mut Random),
}

impl Problem {
    /// A minimisation with no uncertainty and no constraints yet.
    pub fn new(name: &'static str, function: Function, design: &[Range], target: Target) -> Self {
        Self {
            name,
            function,
            target,
            design: design.to_vec(),
            environment: Vec::new(),
            deviations: Vec::new(),
            stock: Vec::new(),
            ball: Vec::new(),
            start: Vec::new(),
            maximize: false,
            limits: Vec::new(),
            member_counts: Vec::new(),
            has_arrays: false,
            aid: None,
            outage: 0,
            has_late_limit: false,
            linear_limits: Vec::new(),
            mesh_noise: 0.0,
            printed: |_, _| {},
        }
    }

    pub fn scenario_size(&self) -> usize {
        self.deviations.len() + self.environment.len()
    }

    /// 1 or -1: the factor that makes a smaller objective the better one.
    pub fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// The simulator's inputs for a nominal design in a scenario.
    pub fn inputs(&self, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let (errors, surroundings) = scenario.split_at(self.deviations.len());
        let mut inputs = design.to_vec();
        for (deviation, &z) in self.deviations.iter().zip(errors) {
            match deviation {
                Deviation::Tolerance { design, below, above } => {
                    inputs[*design] += within((-below, *above), z);
                }
                Deviation::RelativeTolerance { design: i, share } => {
                    inputs[*i] += z * share * design[*i]
                }
                Deviation::Shared(shift) => {
                    inputs.iter_mut().zip(shift).for_each(|(built, s)| *built += z * s);
                }
                Deviation::Relative(shift) => {
                    for ((built, s), nominal) in inputs.iter_mut().zip(shift).zip(design) {
                        *built += z * s * nominal;
                    }
                }
            }
        }
        inputs.extend(self.environment.iter().zip(surroundings).map(|(&e, &z)| within(e, z)));
        for (input, stock) in self.stock.iter().filter(|(input, _)| *input >= design.len()) {
            let (values, z) = (stock.values(), surroundings[input - design.len()]);
            inputs[*input] =
                values[(within((0.0, values.len() as f64), z) as usize).min(values.len() - 1)];
        }
        inputs
    }

    pub fn stock_of(&self, input: usize) -> Option<&Stock> {
        self.stock.iter().find(|(own, _)| *own == input).map(|(_, stock)| stock)
    }

    /// The library sees each choice's labels in an order that the seed shuffles. This undoes that.
    pub fn unshuffled(&self, mut values: Vec<f64>, seed: i32) -> Vec<f64> {
        let mut random = Random::new(seed as u64);
        for (input, stock) in &self.stock {
            if let (Stock::Choice(_), Some(value)) = (stock, values.get_mut(*input)) {
                let mut order = stock.values();
                (1..order.len()).rev().for_each(|last| order.swap(last, random.below(last + 1)));
                *value = order[*value as usize - 1];
            }
        }
        values
    }

    /// The start as the library sees it.
    pub fn shuffled_start(&self, seed: i32) -> Vec<f64> {
        // A shuffle leads back to where it began, and the design before that is the one sought.
        let orbit = std::iter::successors(Some(self.start.clone()), |design| {
            Some(self.unshuffled(design.clone(), seed)).filter(|next| *next != self.start)
        });
        orbit.last().unwrap_or_default()
    }

    /// The signed objective, then each constraint's excess, so that larger is always worse.
    pub fn losses(&self, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let mut losses = self.exact_responses(&self.inputs(design, scenario));
        losses[0] *= self.sign();
        for (loss, limit) in losses[1..].iter_mut().zip(&self.limits) {
            *loss = limit.excess(*loss);
        }
        losses
    }

    pub fn linear_excesses(&self, design: &[f64]) -> impl Iterator<Item = f64> {
        self.linear_limits.iter().map(move |(coefficients, limit)| {
            limit.excess(coefficients.iter().zip(design).map(|(c, x)| c * x).sum())
        })
    }

    /// The responses as the library is told them.
    pub fn simulate(&self, inputs: &[f64], random: &mut Random) -> Vec<f64> {
        let mut responses =
            if self.has_arrays { self.members(inputs) } else { self.exact_responses(inputs) };
        responses[0] *= 1.0 + self.mesh_noise * self.remeshing_error(inputs);
        (self.printed)(&mut responses, random);
        responses
    }

    /// How many values the library is told of a response.
    pub fn told_count(&self, response: usize) -> usize {
        self.member_counts.get(response).copied().filter(|_| self.has_arrays).unwrap_or(1)
    }

    fn exact_responses(&self, inputs: &[f64]) -> Vec<f64> {
        let members = self.members(inputs);
        if self.member_counts.is_empty() {
            return members;
        }
        let mut members = members.into_iter();
        self.member_counts
            .iter()
            .map(|&count| members.by_ref().take(count).fold(f64::MIN, f64::max))
            .collect()
    }

    fn members(&self, inputs: &[f64]) -> Vec<f64> {
        let (built, environment) = inputs.split_at(self.design.len());
        (self.function)(built, environment)
    }

    /// A value in [-1, 1] that is fixed for one mesh and unrelated to that of the next.
    fn remeshing_error(&self, inputs: &[f64]) -> f64 {
        const MESHES_PER_RANGE: f64 = 500.0;
        let mesh = inputs.iter().zip(&self.design).fold(0, |mesh, (built, (lower, upper))| {
            let elements = (MESHES_PER_RANGE * built / (upper - lower)) as u64;
            Random::new(mesh ^ elements).bits()
        });
        Random::new(mesh).signed()
    }
}

/// The point of a range that `z` in [-1, 1] stands for.
pub fn within((lower, upper): Range, z: f64) -> f64 {
    lower + 0.5 * (z + 1.0) * (upper - lower)
}
