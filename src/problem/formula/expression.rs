//! An expression as a list of steps, each of which works on many *lanes* at once. Its slopes in all its leaves
//! come from one pass back through the steps (reverse-mode differentiation; Griewank and Walther 2008).

use super::functions::{Binary, Reduction, Unary};

/// Operands are the numbers of earlier steps.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Its lanes are filled by the caller.
    Leaf,
    Constant(f64),
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

#[derive(Debug)]
pub enum Leaf {
    /// The argument of this number, which is one value.
    Single(usize),
    /// The argument of this number, member by member.
    Array(usize),
    /// Of an expression in arrays with so many members.
    Reduction(Reduction, usize, Expression),
}

#[derive(Debug, Default)]
pub struct Expression {
    pub steps: Vec<Step>,
    /// Each with its step.
    pub leaves: Vec<(usize, Leaf)>,
    /// The step that gives its value.
    pub result: usize,
}

/// A row of lanes for each step.
#[derive(Default)]
pub struct Rows {
    lanes: usize,
    values: Vec<f64>,
}

impl Rows {
    /// Leaves any values in the rows.
    pub fn resize(&mut self, expression: &Expression, lanes: usize) {
        self.lanes = lanes;
        self.values.resize(self.values.len().max(expression.steps.len() * lanes), 0.0);
    }

    pub fn row(&self, step: usize) -> &[f64] {
        &self.values[step * self.lanes..][..self.lanes]
    }

    pub fn row_mut(&mut self, step: usize) -> &mut [f64] {
        &mut self.values[step * self.lanes..][..self.lanes]
    }

    /// The rows before a step, and its own.
    fn split(&mut self, step: usize) -> (&mut [f64], &mut [f64]) {
        let (earlier, rest) = self.values.split_at_mut(step * self.lanes);
        (earlier, &mut rest[..self.lanes])
    }
}

fn write(row: &mut [f64], a: &[f64], b: &[f64], function: impl Fn(f64, f64) -> f64) {
    row.iter_mut().zip(a).zip(b).for_each(|((y, &a), &b)| *y = function(a, b));
}

/// Adds `slope * factor` in each lane. What does not vary adds nothing, even where a function is infinitely steep.
fn pass_back(row: &mut [f64], slopes: &[f64], factors: impl Iterator<Item = f64>) {
    for ((sum, slope), factor) in row.iter_mut().zip(slopes).zip(factors) {
        let product = slope * factor;
        *sum += if product.is_nan() { 0.0 } else { product };
    }
}

impl Expression {
    pub fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// Works out every step from the leaves.
    pub fn forward(&self, values: &mut Rows) {
        let lanes = values.lanes;
        for (number, step) in self.steps.iter().enumerate() {
            let (earlier, row) = values.split(number);
            let of = |step: usize| &earlier[step * lanes..][..lanes];
            match *step {
                Step::Leaf => {}
                Step::Constant(value) => row.fill(value),
                Step::Add(a, b) => write(row, of(a), of(b), |a, b| a + b),
                Step::Subtract(a, b) => write(row, of(a), of(b), |a, b| a - b),
                Step::Multiply(a, b) => write(row, of(a), of(b), |a, b| a * b),
                Step::Divide(a, b) => write(row, of(a), of(b), |a, b| a / b),
                Step::Unary(own, a) => write(row, of(a), of(a), |a, _| (own.value)(a)),
                Step::Binary(own, a, b) => write(row, of(a), of(b), own.value),
            }
        }
    }

    /// Writes the slope in every step of the result times a weight, which `weigh` writes for each lane.
    /// A leaf's slope is zero where it would not be finite.
    pub fn backward(&self, values: &Rows, slopes: &mut Rows, weigh: impl FnOnce(&mut [f64])) {
        let (lanes, ones) = (values.lanes, std::iter::repeat);
        slopes.resize(self, lanes);
        slopes.values[..self.steps.len() * lanes].fill(0.0);
        weigh(slopes.row_mut(self.result));
        for (number, step) in self.steps.iter().enumerate().rev() {
            let (earlier, own) = slopes.split(number);
            let of = |step: usize| values.row(step).iter().copied();
            macro_rules! pass {
                ($operand:expr, $factors:expr) => {
                    if !matches!(self.steps[$operand], Step::Constant(_)) {
                        pass_back(&mut earlier[$operand * lanes..][..lanes], own, $factors)
                    }
                };
            }
            match *step {
                Step::Leaf => {
                    own.iter_mut().for_each(|s| *s = if s.is_finite() { *s } else { 0.0 })
                }
                Step::Constant(_) => {}
                Step::Add(a, b) | Step::Subtract(a, b) => {
                    pass!(a, ones(1.0));
                    pass!(b, ones(if matches!(step, Step::Add(..)) { 1.0 } else { -1.0 }));
                }
                Step::Multiply(a, b) if a == b => pass!(a, of(a).map(|a| 2.0 * a)),
                Step::Multiply(a, b) => {
                    pass!(a, of(b));
                    pass!(b, of(a));
                }
                Step::Divide(a, b) => {
                    pass!(a, of(b).map(|b| 1.0 / b));
                    pass!(b, of(b).zip(of(number)).map(|(b, y)| -y / b));
                }
                Step::Unary(function, a) => {
                    pass!(a, of(a).zip(of(number)).map(|(x, y)| (function.slope)(x, y)))
                }
                Step::Binary(function, a, b) => {
                    let all = || of(a).zip(of(b)).zip(of(number));
                    pass!(a, all().map(|((a, b), y)| (function.slopes)(a, b, y)[0]));
                    pass!(b, all().map(|((a, b), y)| (function.slopes)(a, b, y)[1]));
                }
            }
        }
    }
}
