//! Gradients at one point: made by differences when the simulator gives none, and tested against
//! its values when it does.

use crate::numeric::random::Random;
use crate::numeric::vector::dot;
use serde::{Deserialize, Serialize};

const DIFFERENCE_STEP: f64 = 1e-6;
const TEST_STEP: f64 = 1e-4;
/// The relative disagreement of values and slopes that passes in a step along many inputs. It is small,
/// or one wrong slope would hide among the others.
const JOINT_TOLERANCE: f64 = 0.003;
/// The same in a step along one input. It is large, since only a slope that is plainly wrong should
/// stop a run.
const SINGLE_TOLERANCE: f64 = 0.1;

/// A simulation in unit coordinates. `slopes` holds a gradient for each response.
#[derive(Clone, Serialize, Deserialize)]
pub struct Observation {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
    pub slopes: Option<Vec<Vec<f64>>>,
}

/// A step that stays in the unit box.
fn inward(x: f64, step: f64) -> f64 {
    step.copysign(0.5 - x)
}

/// Forward differences under way.
#[derive(Clone, Serialize, Deserialize)]
pub struct Differences {
    base: Observation,
    asked: usize,
    told: usize,
}

impl Differences {
    pub fn new(mut base: Observation) -> Self {
        base.slopes = Some(vec![vec![0.0; base.point.len()]; base.values.len()]);
        Self { base, asked: 0, told: 0 }
    }

    pub fn next(&mut self) -> Option<(usize, Vec<f64>)> {
        let (axis, mut point) = (self.asked, self.base.point.clone());
        let x = point.get_mut(axis)?;
        *x += inward(*x, DIFFERENCE_STEP);
        self.asked += 1;
        Some((axis, point))
    }

    /// Returns the base with its slopes, once it has them all. A failure leaves one at zero.
    pub fn take(&mut self, axis: usize, found: Option<&Observation>) -> Option<Observation> {
        let Observation { point, values, slopes } = &mut self.base;
        if let (Some(found), Some(slopes)) =
            (found.filter(|found| found.point[axis] != point[axis]), slopes)
        {
            (0..values.len()).for_each(|r| {
                slopes[r][axis] = (found.values[r] - values[r]) / (found.point[axis] - point[axis])
            });
        }
        self.told += 1;
        (self.told == point.len()).then(|| self.base.clone())
    }
}

/// A gradient that its values contradict.
#[derive(Clone, Serialize, Deserialize)]
pub struct Mismatch {
    pub response: usize,
    pub axis: usize,
    pub given: f64,
    pub measured: f64,
}

/// One step along all inputs; if the values and slopes disagree, halving finds the input at fault.
#[derive(Clone, Serialize, Deserialize)]
pub struct GradientTest {
    base: Observation,
    step: Vec<f64>,
    /// The inputs under suspicion; the step under way moves the first so many of them.
    suspects: std::ops::Range<usize>,
    tried: usize,
}

impl GradientTest {
    pub fn new(base: Observation, random: &mut Random) -> Self {
        let step: Vec<f64> =
            base.point.iter().map(|&x| inward(x, TEST_STEP * (0.5 + random.uniform()))).collect();
        Self { suspects: 0..step.len(), tried: step.len(), base, step }
    }

    pub fn point(&self) -> Vec<f64> {
        let mut point = self.base.point.clone();
        self.suspects.clone().take(self.tried).for_each(|i| point[i] += self.step[i]);
        point
    }

    /// Whether the test of the gradients goes on.
    pub fn take(&mut self, found: Option<&Observation>) -> Result<bool, Mismatch> {
        let Some((found, (before, after))) = found
            .and_then(|found| Some((found, self.base.slopes.as_ref().zip(found.slopes.as_ref())?)))
        else {
            return Ok(false);
        };
        let step: Vec<f64> = found.point.iter().zip(&self.base.point).map(|(a, b)| a - b).collect();
        let (axis, is_last) = (self.suspects.start, self.suspects.len() == 1);
        let mismatch = (0..found.values.len()).find_map(|response| {
            let (first, second, change) = (
                dot(&before[response], &step),
                dot(&after[response], &step),
                found.values[response] - self.base.values[response],
            );
            let size = before[response]
                .iter()
                .zip(&step)
                .map(|(g, s)| (g * s).powi(2))
                .sum::<f64>()
                .sqrt();
            let allowed = if is_last { SINGLE_TOLERANCE } else { JOINT_TOLERANCE } * size
                + 0.5 * (first - second).abs()
                + 1e-10 * found.values[response].abs();
            ((change - 0.5 * (first + second)).abs() > allowed).then(|| Mismatch {
                response,
                axis,
                given: first / step[axis],
                measured: change / step[axis],
            })
        });
        match mismatch {
            Some(mismatch) if is_last => return Err(mismatch),
            Some(_) => self.suspects.end = axis + self.tried,
            None => self.suspects.start += self.tried,
        }
        self.tried = self.suspects.len().div_ceil(2);
        Ok(self.tried > 0)
    }
}
