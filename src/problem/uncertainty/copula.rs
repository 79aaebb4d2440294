//! A Gaussian copula: from independent normal scores `u` to correlated ones, `z = L u`.

use crate::error::{Result, error};
use crate::problem::definition::Correlation;
use nalgebra::DMatrix;

#[derive(Clone, Debug)]
pub struct Copula {
    /// The coordinates that are correlated with any other.
    sources: Vec<usize>,
    /// The Cholesky factor `L` of their correlation matrix.
    factor: DMatrix<f64>,
}

impl Copula {
    /// `names` are those of all coordinates.
    pub fn new(correlations: &[Correlation], names: &[&str]) -> Result<Self> {
        let is_correlated =
            |&k: &usize| correlations.iter().any(|own| own.names.contains(&names[k].into()));
        let sources = Vec::from_iter((0..names.len()).filter(is_correlated));
        let mut matrix = DMatrix::identity(sources.len(), sources.len());
        for Correlation { names: pair, rho } in correlations {
            // A correlation stays declared when the tolerance that it names is taken away.
            if let [Some(i), Some(j)] =
                pair.each_ref().map(|own| sources.iter().position(|&k| names[k] == own))
            {
                (matrix[(i, j)], matrix[(j, i)]) = (*rho, *rho);
            }
        }
        let factor_of = |size: usize| matrix.view((0, 0), (size, size)).clone_owned().cholesky();
        let Some(cholesky) = factor_of(sources.len()) else {
            let size =
                (1..sources.len()).find(|&size| factor_of(size).is_none()).unwrap_or(sources.len());
            let among = Vec::from_iter(sources[..size].iter().map(|&k| names[k])).join(", ");
            return Err(error!(
                State,
                "the correlations among {among} contradict each other: their matrix is not positive definite; make them weaker, or set those of the pairs that are left at zero"
            ));
        };
        Ok(Self { sources, factor: cholesky.unpack() })
    }

    pub fn is_idle(&self) -> bool {
        self.sources.is_empty()
    }

    /// The pairs of coordinates of which one's correlated score has a part of the other's independent one.
    pub fn links(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = (0..self.sources.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        pairs
            .filter(|&own| self.factor[own] != 0.0)
            .map(|(i, j)| [self.sources[i], self.sources[j]])
    }

    /// Turns independent scores into correlated ones.
    pub fn correlate(&self, scores: &mut [f64]) {
        for (i, &k) in self.sources.iter().enumerate().rev() {
            scores[k] = (0..=i).map(|j| self.factor[(i, j)] * scores[self.sources[j]]).sum();
        }
    }

    /// Turns a gradient in the correlated scores into one in the independent ones.
    pub fn pull_back(&self, gradient: &mut [f64]) {
        for (j, &k) in self.sources.iter().enumerate() {
            let below = j..self.sources.len();
            gradient[k] = below.map(|i| self.factor[(i, j)] * gradient[self.sources[i]]).sum();
        }
    }
}
