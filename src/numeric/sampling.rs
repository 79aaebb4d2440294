//! Space-filling plans in the unit box.

use super::random::Random;
use super::vector::squared_distance;

/// Swaps tried per point and coordinate; more no longer spreads the plan noticeably.
const SWAPS_PER_ENTRY: usize = 10;
/// Bounds the arithmetic spent on a very large plan, which is well spread as drawn.
const MOST_WORK: usize = 50_000_000;

/// A Latin hypercube whose close points were pushed apart by swapping coordinates.
pub fn latin_hypercube(count: usize, dimension: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut points = vec![vec![0.0; dimension]; count];
    let mut slices: Vec<usize> = (0..count).collect();
    for axis in 0..dimension {
        random.shuffle(&mut slices);
        for (point, &slice) in points.iter_mut().zip(&slices) {
            point[axis] = (slice as f64 + random.uniform()) / count as f64;
        }
    }
    let entries = count * dimension;
    for _ in 0..(SWAPS_PER_ENTRY * entries).min(MOST_WORK / (4 * entries).max(1)) {
        let (a, b, axis) = (random.below(count), random.below(count), random.below(dimension));
        let before = crowding(&points, a) + crowding(&points, b);
        swap(&mut points, a, b, axis);
        if crowding(&points, a) + crowding(&points, b) > before {
            swap(&mut points, a, b, axis);
        }
    }
    debug_assert!(points.iter().flatten().all(|x| (0.0..=1.0).contains(x)));
    points
}

/// Points for averaging, by axis: a scrambled Halton sequence, moved by rank to the middles of
/// `count` equal slices of every axis.
pub fn even_shares(count: usize, dimension: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let primes = (2_usize..).filter(|&n| (2..=n.isqrt()).all(|d| n % d != 0));
    let axis = |base: usize| {
        let mut keys = vec![0.0; count];
        let (mut digits, mut place): (Vec<usize>, usize) = ((0..base).collect(), 1);
        while place < count {
            random.shuffle(&mut digits);
            keys.iter_mut().enumerate().for_each(|(i, key)| {
                *key += digits[i / place % base] as f64 / (place * base) as f64
            });
            place *= base;
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        order
            .into_iter()
            .enumerate()
            .for_each(|(rank, i)| keys[i] = (rank as f64 + 0.5) / count as f64);
        keys
    };
    primes.take(dimension).map(axis).collect()
}

/// The first points of a sequence that fills the unit box evenly at every length: each is the one
/// of several random points that is farthest from those before (Mitchell 1991). Distance wraps
/// around, since the walls would otherwise attract them.
pub fn best_candidates(count: usize, dimension: usize, random: &mut Random) -> Vec<Vec<f64>> {
    const CANDIDATES: usize = 128;
    /// Older points are left out, which bounds the cost of a very long sequence.
    const REMEMBERED: usize = 128;
    let mut points: Vec<Vec<f64>> = Vec::with_capacity(count);
    let (mut candidate, wrapped) =
        (vec![0.0; dimension], |(a, b): (&f64, &f64)| (0.5 - (0.5 - (a - b).abs()).abs()).powi(2));
    for _ in 0..count {
        let mut best = (-1.0, Vec::new());
        for _ in 0..CANDIDATES {
            candidate.fill_with(|| random.uniform());
            let others = points.iter().rev().take(REMEMBERED);
            let room = others
                .map(|other| other.iter().zip(&candidate).map(wrapped).sum())
                .fold(f64::MAX, f64::min);
            if room > best.0 {
                best = (room, candidate.clone());
            }
        }
        points.push(best.1);
    }
    points
}

fn swap(points: &mut [Vec<f64>], a: usize, b: usize, axis: usize) {
    (points[a][axis], points[b][axis]) = (points[b][axis], points[a][axis]);
}

/// A sum of inverse powers of distance, which the nearest neighbour dominates.
fn crowding(points: &[Vec<f64>], of: usize) -> f64 {
    let others = points.iter().enumerate().filter(|&(i, _)| i != of);
    others.map(|(_, point)| squared_distance(point, &points[of]).powi(-4)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_slice_of_every_axis_holds_one_point() {
        let points = latin_hypercube(17, 3, &mut Random::new(1, 0));
        for axis in 0..3 {
            let mut slices: Vec<usize> = points.iter().map(|p| (p[axis] * 17.0) as usize).collect();
            slices.sort_unstable();
            assert_eq!(slices, (0..17).collect::<Vec<_>>());
        }
    }
}
