//! Many members at once. They share the covariances and, but for a factor each, the standard error,
//! so their means are one matrix product.

use super::{BLOCK, Batch, Reader};
use crate::numeric::vector::{cross_products, padded_dot};
use crate::surrogate::interface::VarianceKind;

/// Members whose weights are gathered for one product; they stay in the cache.
const GATHERED: usize = 128;
/// For fewer points, gathering takes longer than the product.
const LEAST_POINTS: usize = 4;

impl Reader<'_> {
    /// Makes the batch that of so many points, unless it is. A formula asks for the same ones many times.
    fn fill_batch(&mut self, points: &[f64], count: usize, variance_kind: VarianceKind) {
        let key = Some((self.selected, variance_kind));
        if self.batch.key == key
            && self.batch.unit_sds.len() == count
            && self.batch.points == points
        {
            return;
        }
        let (mut batch, dimension) =
            (std::mem::take(&mut self.batch), self.model().kernel.axes.dimension);
        points.clone_into(&mut batch.points);
        batch.covariances.clear();
        batch.unit_sds.resize(count, 0.0);
        for (block, unit_sds) in batch.unit_sds.chunks_mut(BLOCK).enumerate() {
            self.read_block(
                &points[block * BLOCK * dimension..],
                variance_kind,
                unit_sds,
                |block| batch.covariances.extend_from_slice(block),
            );
        }
        self.batch = Batch { key, ..batch };
    }

    /// Fills `values`, member by member, with `mean + sds * sd` at each of the points.
    pub(super) fn write_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        (sds, variance_kind): (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        let (model, count) = (self.select(members[0]), bounds.len() / members.len());
        self.fill_batch(points, count, variance_kind);
        let (solution, stride) = (&model.solution, model.solution.stride());
        let Batch { covariances, unit_sds, gathered, .. } = &mut self.batch;
        let weights = |member: &usize| solution.weights(member - model.first);
        for (members, bounds) in members.chunks(GATHERED).zip(bounds.chunks_mut(GATHERED * count)) {
            if count >= LEAST_POINTS {
                gathered.clear();
                members.iter().for_each(|member| gathered.extend_from_slice(weights(member)));
                cross_products(stride, gathered, covariances, bounds);
            }
            for (member, bounds) in members.iter().zip(bounds.chunks_mut(count)) {
                if count < LEAST_POINTS {
                    for (bound, covariances) in bounds.iter_mut().zip(covariances.chunks(stride)) {
                        *bound = padded_dot(covariances, weights(member));
                    }
                }
                let own = member - model.first;
                let (mean, scale) = (solution.means[own], sds * model.variances[own].sqrt());
                bounds
                    .iter_mut()
                    .zip(&*unit_sds)
                    .for_each(|(bound, sd)| *bound += mean + scale * sd);
            }
        }
    }

    /// Fills `sds`, member by member, with the standard errors at the points of the last bounds.
    pub(super) fn write_sds(&self, members: &[usize], sds: &mut [f64]) {
        let (model, unit_sds) = (self.model(), &self.batch.unit_sds);
        for (member, sds) in members.iter().zip(sds.chunks_mut(unit_sds.len())) {
            let scale = model.variances[member - model.first].sqrt();
            sds.iter_mut().zip(unit_sds).for_each(|(sd, unit)| *sd = scale * unit);
        }
    }
}
