//! The largest value of a cheap function over the unit box, by scans along each axis that zoom in on
//! their best point. It needs no slopes, and follows a pole or a narrow dip to the last digit.

use super::random::Random;

/// Random starts, of which half are corners.
const DRAWS: usize = 64;
/// The best starts, which are refined.
const REFINED: usize = 3;
const MOST_SWEEPS: usize = 6;
/// A scan has this many steps on each side, and the next one spans one of them.
const STEPS: i32 = 16;

/// Moves one coordinate to where the function is largest.
fn zoom(axis: usize, (top, point): &mut (f64, Vec<f64>), function: &mut impl FnMut(&[f64]) -> f64) {
    let (mut step, mut trial) = (1.0 / f64::from(STEPS), point.clone());
    while step > 0.01 * f64::EPSILON {
        let centre = point[axis];
        for k in -STEPS..=STEPS {
            trial[axis] = (centre + f64::from(k) * step).clamp(0.0, 1.0);
            let value = if trial[axis] == point[axis] { *top } else { function(&trial) };
            if value > *top {
                (*top, point[axis]) = (value, trial[axis]);
            }
        }
        step /= f64::from(STEPS);
    }
}

/// The largest value that is found, and its point. NaN counts as infinity.
pub fn largest(dimension: usize, mut function: impl FnMut(&[f64]) -> f64) -> (f64, Vec<f64>) {
    let mut function =
        |point: &[f64]| Some(function(point)).filter(|own| !own.is_nan()).unwrap_or(f64::INFINITY);
    let mut random = Random::new(0, 0);
    let draws = (0..DRAWS).map(|i| {
        let shares = (0..dimension).map(|_| random.uniform());
        Vec::from_iter(shares.map(|share| if i % 2 == 0 { share.round() } else { share }))
    });
    let starts = [0.0, 1.0, 0.5].map(|x| vec![x; dimension]).into_iter().chain(draws);
    let mut found = Vec::from_iter(starts.map(|point| (function(&point), point)));
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.dedup();
    found.truncate(REFINED);
    for own in &mut found {
        for _ in 0..MOST_SWEEPS {
            let before = own.0;
            (0..dimension).for_each(|axis| zoom(axis, own, &mut function));
            if own.0 <= before {
                break;
            }
        }
    }
    found.into_iter().reduce(|a, b| if b.0 > a.0 { b } else { a }).expect("there are starts")
}

#[test]
fn finds_a_corner_a_narrow_top_and_a_pole() {
    assert_eq!(largest(3, |x| x[0] - x[1] - x[0] * x[2]), (1.0, vec![1.0, 0.0, 0.0]));
    assert!(largest(2, |x| 1e-12 - (x[0] - 0.3217).hypot(x[1] - 0.77)).0 > 0.0);
    assert!(largest(1, |x| (x[0] - 0.123_456).abs().recip()).0 > 1e14);
    assert_eq!(largest(1, |x| -(x[0] - 0.01).sqrt()).0, f64::INFINITY);
}
