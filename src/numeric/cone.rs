//! Linear and second-order cone programs, solved by Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// A constant plus multiples of variables.
#[derive(Clone, Debug, Default)]
pub struct Affine {
    pub constant: f64,
    pub terms: Vec<(usize, f64)>,
}

impl Affine {
    /// Over the first variables.
    pub fn new(constant: f64, coefficients: impl IntoIterator<Item = f64>) -> Self {
        Self {
            constant,
            terms: coefficients.into_iter().enumerate().filter(|term| term.1 != 0.0).collect(),
        }
    }

    pub fn plus(mut self, variable: usize, coefficient: f64) -> Self {
        self.terms.push((variable, coefficient));
        self
    }

    pub fn times(&self, factor: f64) -> Self {
        Self {
            constant: factor * self.constant,
            terms: self.terms.iter().map(|&(i, c)| (i, factor * c)).collect(),
        }
    }
}

#[derive(Default)]
pub struct ConeProgram {
    variables: usize,
    /// Each block of these lies in its cone.
    rows: Vec<Affine>,
    cones: Vec<SupportedConeT<f64>>,
}

impl ConeProgram {
    pub fn new(variables: usize) -> Self {
        Self { variables, ..Self::default() }
    }

    pub fn variable(&mut self) -> usize {
        self.variables += 1;
        self.variables - 1
    }

    pub fn at_most_zero(&mut self, row: &Affine) {
        self.rows.push(row.times(-1.0));
        self.cones.push(SupportedConeT::NonnegativeConeT(1));
    }

    /// A new variable that is at least the Euclidean length of the parts.
    pub fn length(&mut self, parts: Vec<Affine>) -> usize {
        let bound = self.variable();
        if let [part] = &parts[..] {
            [1.0, -1.0]
                .into_iter()
                .for_each(|sign| self.at_most_zero(&part.times(sign).plus(bound, -1.0)));
        } else {
            self.cones.push(SupportedConeT::SecondOrderConeT(parts.len() + 1));
            self.rows.push(Affine::default().plus(bound, 1.0));
            self.rows.extend(parts);
        }
        bound
    }

    /// All variables where one is least, or `None` if the program has no solution.
    pub fn minimise(&self, variable: usize) -> Option<Vec<f64>> {
        let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (i, row) in self.rows.iter().enumerate() {
            for &(j, coefficient) in &row.terms {
                rows.push(i);
                columns.push(j);
                values.push(-coefficient);
            }
        }
        let n = self.variables;
        let matrix = CscMatrix::new_from_triplets(self.rows.len(), n, rows, columns, values);
        let constants: Vec<f64> = self.rows.iter().map(|row| row.constant).collect();
        let cost: Vec<f64> = (0..n).map(|i| f64::from(i == variable)).collect();
        let settings = DefaultSettings {
            verbose: false,
            max_threads: 1,
            tol_feas: 1e-10,
            tol_gap_abs: 1e-10,
            tol_gap_rel: 1e-10,
            ..Default::default()
        };
        let mut solver = DefaultSolver::new(
            &CscMatrix::zeros((n, n)),
            &cost,
            &matrix,
            &constants,
            &self.cones,
            settings,
        )
        .ok()?;
        solver.solve();
        matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved)
            .then_some(solver.solution.x)
    }
}
