//! The structure of a model and its hyperparameters.

use crate::numeric::scale::Rescaling;
use crate::surrogate::warp::Warp;
use serde::{Deserialize, Serialize};

/// Correlation as a function of scaled distance `r`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Profile {
    /// `exp(-r^2 / 2)`.
    Gaussian,
    /// `(1 + r + r^2 / 3) exp(-r)`.
    Matern52,
    /// `(1 + r) exp(-r)`.
    Matern32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Form {
    pub profile: Profile,
    /// Whether the kernel is `prod_i (1 - b + b profile(r_i))` rather than `profile(|r|)`.
    /// A small `b` weakens interactions between many inputs.
    pub is_factored: bool,
    /// Whether the axes of the distance may lean, to follow a diagonal ridge or kink.
    pub is_sheared: bool,
    /// Whether polynomial terms, noise and priors are added to ordinary Kriging.
    pub is_extended: bool,
}

/// Powers of the inner product in the kernel: the linear and the quadratic term.
pub const DEGREES: usize = 2;

/// One hyperparameter. Those that must be positive are logarithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// The inverse length scale of an axis.
    Rate(usize),
    /// How much of the second, earlier axis is added to the first.
    Shear(usize, usize),
    /// The log-odds of `b`.
    Interaction,
    /// The variance of the polynomial term of this degree less one, relative to the process.
    Trend(usize),
    /// The variance of the noise, relative to the process.
    Noise,
    /// Where the warp starts to bend.
    WarpWidth,
    /// The variance of the errors of told slopes, relative to the process.
    SlopeNoise,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub form: Form,
    pub warp: Warp,
    /// For each axis, how the kernel takes its coordinate; empty if all are as they come.
    pub rescalings: Vec<Rescaling>,
    /// For each axis, whether the kernel leaves it out; empty if it takes all.
    pub ignored: Vec<bool>,
    pub rates: Vec<f64>,
    /// The strict lower triangle, by rows; empty unless the form is sheared.
    pub shears: Vec<f64>,
    /// The runs of axes that lean only among themselves, while no others do; empty if all may.
    pub sheared_blocks: Vec<std::ops::Range<usize>>,
    pub interaction: f64,
    pub trends: [f64; DEGREES],
    pub noise: f64,
    pub warp_width: f64,
    /// `None` unless the model is told slopes.
    pub slope_noise: Option<f64>,
}

/// The lower bound of [`Parameter::Noise`], at which only rounding is left.
pub const NO_NOISE: f64 = -34.0;

fn shear_index(axis: usize, earlier: usize) -> usize {
    axis * (axis - 1) / 2 + earlier
}

impl Settings {
    /// A start that assumes nothing: length scales that keep typical points correlated.
    pub fn neutral(form: Form, warp: Warp, dimension: usize) -> Self {
        let rate =
            (5.0 / (dimension.max(1) as f64).powf(if form.is_factored { 0.25 } else { 0.5 })).ln();
        let shears = if form.is_sheared { dimension * dimension.saturating_sub(1) / 2 } else { 0 };
        Self {
            form,
            warp,
            rescalings: Vec::new(),
            ignored: Vec::new(),
            rates: vec![rate; dimension],
            shears: vec![0.0; shears],
            sheared_blocks: Vec::new(),
            interaction: 0.0,
            trends: [0.0; DEGREES],
            noise: if form.is_extended { -12.0 } else { NO_NOISE },
            warp_width: 0.0,
            slope_noise: None,
        }
    }

    /// The same start for a response that does not depend on some axes.
    pub fn neutral_without(form: Form, warp: Warp, ignored: &[bool]) -> Self {
        let used = ignored.iter().filter(|&&is_ignored| !is_ignored).count();
        let (rate, least) =
            (Self::neutral(form, warp, used).rates[0], Parameter::Rate(0).bounds().0);
        Self {
            rates: ignored
                .iter()
                .map(|&is_ignored| if is_ignored { least } else { rate })
                .collect(),
            ignored: ignored.to_vec(),
            ..Self::neutral(form, warp, ignored.len())
        }
    }

    pub fn uses(&self, axis: usize) -> bool {
        self.ignored.get(axis) != Some(&true)
    }

    /// A coordinate as the kernel takes it, less one half, and the slope of that.
    pub fn centred(&self, axis: usize, x: f64) -> (f64, f64) {
        let (x, stretch) = self.rescalings.get(axis).map_or((x, 1.0), |to| to.apply(x));
        if self.uses(axis) { (x - 0.5, stretch) } else { (0.0, 0.0) }
    }

    /// The hyperparameters that this form and warp use.
    pub fn parameters(&self) -> Vec<Parameter> {
        let dimension = self.rates.len();
        let mut list: Vec<Parameter> =
            (0..dimension).filter(|&axis| self.uses(axis)).map(Parameter::Rate).collect();
        if self.form.is_sheared {
            for block in self
                .sheared_blocks
                .iter()
                .cloned()
                .chain(self.sheared_blocks.is_empty().then_some(0..dimension))
            {
                list.extend(
                    block
                        .clone()
                        .flat_map(|i| (block.start..i).map(move |j| Parameter::Shear(i, j))),
                );
            }
        }
        if self.form.is_factored {
            list.push(Parameter::Interaction);
        }
        if self.form.is_extended {
            list.extend((0..DEGREES).map(Parameter::Trend).chain([Parameter::Noise]));
        }
        if self.warp.has_width() {
            list.push(Parameter::WarpWidth);
        }
        list.extend(self.slope_noise.map(|_| Parameter::SlopeNoise));
        list
    }

    pub fn slot(&mut self, parameter: Parameter) -> &mut f64 {
        match parameter {
            Parameter::Rate(axis) => &mut self.rates[axis],
            Parameter::Shear(axis, earlier) => &mut self.shears[shear_index(axis, earlier)],
            Parameter::Interaction => &mut self.interaction,
            Parameter::Trend(degree) => &mut self.trends[degree],
            Parameter::Noise => &mut self.noise,
            Parameter::WarpWidth => &mut self.warp_width,
            Parameter::SlopeNoise => self.slope_noise.get_or_insert(NO_NOISE),
        }
    }

    /// These settings with the label of one axis moved next to that of a later one.
    pub fn with_like_labels(&self, label: usize, later: usize) -> Self {
        /// The log of how much nearer they then are.
        const NEARER: f64 = 3.0;
        let (mut new, dimension) = (self.clone(), self.rates.len());
        new.form.is_sheared = true;
        new.shears.resize(shear_index(dimension, 0), 0.0);
        new.rates[label] -= NEARER;
        for axis in label + 1..dimension {
            new.shears[shear_index(axis, label)] = if axis > later {
                new.shears[shear_index(axis, later)]
            } else {
                f64::from(axis == later)
            };
        }
        new
    }

    /// The shears that lean an axis towards each earlier one.
    pub fn shears_of(&self, axis: usize) -> &[f64] {
        if self.form.is_sheared && axis > 0 {
            &self.shears[shear_index(axis, 0)..][..axis]
        } else {
            &[]
        }
    }
}

impl Parameter {
    pub fn bounds(self) -> (f64, f64) {
        match self {
            // Length scales from 1/250 of the range to 1,000 ranges.
            Self::Rate(_) => (-7.0, 5.5),
            Self::Shear(..) => (-8.0, 8.0),
            Self::Interaction => (-7.0, 10.0),
            Self::Trend(_) => (-12.0, 36.0),
            Self::Noise => (NO_NOISE, 3.0),
            Self::WarpWidth => (-9.0, 5.0),
            Self::SlopeNoise => (NO_NOISE, 10.0),
        }
    }
}
