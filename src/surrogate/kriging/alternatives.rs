//! The models that a response may have, and the starts from which each is tried.

use super::group::Group;
use super::settings::{Form, Profile, Settings};
use crate::numeric::scale::Rescaling;
use crate::surrogate::warp::Warp;

/// The models to choose from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// A constant mean and a Gaussian kernel, by maximum likelihood.
    Ordinary,
    /// Several kernels with polynomial terms, noise and warps.
    Extended,
}

/// Shears grow with the square of the inputs, and are offered up to this many.
const MOST_SHEARED_INPUTS: usize = 4;
/// Shears among the labels of a choice place each where the samples put it, as in a latent-variable
/// model. Among more labels than this, they are too many to learn.
const MOST_SHEARED_LABELS: usize = 8;
/// Over a smaller ratio of an input's bounds, its logarithm is too like it to try on its own.
const LEAST_RATIO: f64 = 2.5;

impl Family {
    fn forms(self, dimension: usize, shears_labels: bool) -> Vec<Form> {
        let is_extended = self == Self::Extended;
        let form = |profile, is_factored, is_sheared| Form {
            profile,
            is_factored,
            is_sheared,
            is_extended,
        };
        if !is_extended {
            return vec![form(Profile::Gaussian, false, false)];
        }
        let mut forms = vec![
            form(Profile::Gaussian, dimension > 1, false),
            form(Profile::Matern52, dimension > 1, false),
            form(Profile::Matern32, false, false),
        ];
        if shears_labels {
            forms.extend(
                [Profile::Gaussian, Profile::Matern52].map(|profile| form(profile, true, true)),
            );
        } else if (2..=MOST_SHEARED_INPUTS).contains(&dimension) {
            forms.extend(
                [Profile::Gaussian, Profile::Matern52].map(|profile| form(profile, false, true)),
            );
            forms.push(form(Profile::Matern32, true, true));
        }
        forms
    }
}

/// The choices for one group of responses.
#[derive(Clone, Copy)]
pub struct Choices<'a> {
    pub group: &'a Group<'a>,
    pub family: Family,
}

impl Choices<'_> {
    /// The usual one first.
    pub fn warps(&self) -> Vec<Warp> {
        let (requirements, has_log) = (self.group.requirements(), self.group.has_logarithm());
        match self.family {
            _ if requirements.is_unwarped => vec![Warp::None],
            _ if requirements.is_logarithmic && has_log => vec![Warp::Log],
            Family::Ordinary => vec![Warp::None],
            Family::Extended => [Warp::None, Warp::High, Warp::Low, Warp::Both, Warp::Reciprocal]
                .into_iter()
                .chain(has_log.then_some(Warp::Log))
                .collect(),
        }
    }

    pub fn first(&self) -> Settings {
        self.neutral(self.forms()[0], self.warps()[0])
    }

    fn sheared_blocks(&self) -> Vec<std::ops::Range<usize>> {
        self.group
            .data
            .label_blocks
            .iter()
            .filter(|block| block.len() <= MOST_SHEARED_LABELS)
            .cloned()
            .collect()
    }

    fn forms(&self) -> Vec<Form> {
        self.family.forms(self.group.data.points[0].len(), !self.sheared_blocks().is_empty())
    }

    fn neutral(&self, form: Form, warp: Warp) -> Settings {
        let settings = match self.ignored() {
            [] => Settings::neutral(form, warp, self.group.data.points[0].len()),
            ignored => Settings::neutral_without(form, warp, ignored),
        };
        Settings { sheared_blocks: self.sheared_blocks(), ..settings }
    }

    fn ignored(&self) -> &[bool] {
        self.group.data.ignored(self.group.first)
    }

    /// A mean in closed form needs axes that stay apart, and so does an axis that is left out.
    fn may_shear(&self) -> bool {
        !self.group.requirements().is_averaged && self.ignored().is_empty()
    }

    /// The incumbent with two labels nearly alike, for each pair. The likelihood is flat between
    /// labels that are far apart, so a search does not find these by itself.
    pub fn with_like_labels(&self, incumbent: &Settings) -> Vec<Settings> {
        let may_shear = self.family == Family::Extended && self.may_shear();
        let blocks = self
            .group
            .data
            .well_sampled_labels()
            .filter(|block| may_shear && block.len() <= MOST_SHEARED_LABELS);
        let pairs = blocks.flat_map(|block| {
            block
                .clone()
                .flat_map(move |later| (block.start..later).map(move |label| (label, later)))
        });
        pairs.map(|(label, later)| incumbent.with_like_labels(label, later)).collect()
    }

    /// The axes that could be on either scale, and are wide enough for it to matter.
    fn wide_axes(&self) -> Vec<usize> {
        let is_wide = |&axis: &usize| {
            self.group.data.alternative_scales[axis]
                .is_some_and(|other| other.from.ratio().max(other.to.ratio()) >= LEAST_RATIO)
        };
        // A mean in closed form needs the points' own coordinates.
        let is_free = !self.group.requirements().is_averaged;
        (0..self.group.data.alternative_scales.len())
            .filter(|axis| is_free && is_wide(axis) && self.ignored().get(*axis) != Some(&true))
            .collect()
    }

    pub fn has_wide_axes(&self) -> bool {
        self.family == Family::Extended && !self.wide_axes().is_empty()
    }

    /// The rescalings that take each axis in its logarithm or not, as far as it may be.
    fn rescalings(&self, is_log: impl Fn(usize) -> bool) -> Vec<Rescaling> {
        let choose = |(axis, other): (usize, &Option<Rescaling>)| {
            other.filter(|other| other.to.is_linear() != is_log(axis)).unwrap_or_default()
        };
        let list: Vec<Rescaling> =
            self.group.data.alternative_scales.iter().enumerate().map(choose).collect();
        if list.iter().all(|own| own.from == own.to) { Vec::new() } else { list }
    }

    fn is_log(&self, settings: &Settings, axis: usize) -> bool {
        self.group.data.alternative_scales[axis].is_some_and(|other| {
            other.to.is_linear() != (settings.rescalings.get(axis) == Some(&other))
        })
    }

    /// What settings are charged for each axis whose scale is not that of most.
    pub fn cost(&self, settings: &Settings) -> f64 {
        const MIXED_SCALE_COST: f64 = 2.0;
        let wide = self.wide_axes();
        let logs = wide.iter().filter(|&&axis| self.is_log(settings, axis)).count();
        MIXED_SCALE_COST * logs.min(wide.len() - logs) as f64
    }

    /// The incumbent on other scales. A power law shows only when inputs and response change together.
    pub fn rescaled(&self, incumbent: &Settings, turn: usize) -> Vec<Settings> {
        let (wide, warps) = (self.wide_axes(), self.warps());
        let Some(&axis) = wide.get(turn % wide.len().max(1)) else { return Vec::new() };
        let [logs, lines] = [true, false].map(|is_log| self.rescalings(|_| is_log));
        let fresh = |rescalings: &Vec<Rescaling>, warp: Warp| {
            let warp = if warps.contains(&warp) { warp } else { warps[0] };
            Settings { rescalings: rescalings.clone(), warp, ..self.first() }
        };
        let mut list = vec![
            fresh(&logs, if warps.contains(&Warp::Log) { Warp::Log } else { Warp::High }),
            fresh(&lines, Warp::None),
        ];
        list.retain(|new| (&new.rescalings, new.warp) != (&incumbent.rescalings, incumbent.warp));
        let flipped = self.rescalings(|other| self.is_log(incumbent, other) != (other == axis));
        for rescalings in [logs, lines, flipped] {
            let new = Settings { rescalings, ..incumbent.clone() };
            if new != *incumbent && !list.contains(&new) {
                list.push(new);
            }
        }
        list
    }

    /// Every start worth trying against the first of the known settings. `turn` varies them.
    pub fn alternatives(&self, known: &[Settings], turn: usize) -> Vec<Settings> {
        let incumbent = &known[0];
        let on_its_scales =
            |settings: Settings| Settings { rescalings: incumbent.rescalings.clone(), ..settings };
        let neutral = |form, warp| on_its_scales(self.neutral(form, warp));
        let mut restart = neutral(incumbent.form, incumbent.warp);
        let lean = [0.0, 1.0, -1.0][turn % 3];
        restart.rates.iter_mut().for_each(|rate| *rate += lean);
        let mut list = vec![restart];
        if self.family == Family::Ordinary {
            return list;
        }
        let forms = self.forms();
        let may_shear = self.may_shear();
        for &form in
            forms.iter().filter(|&&form| form != incumbent.form && (may_shear || !form.is_sheared))
        {
            let settings = known.iter().find(|settings| settings.form == form).cloned();
            let settings = settings.map_or_else(|| neutral(form, incumbent.warp), on_its_scales);
            list.push(Settings {
                warp: incumbent.warp,
                warp_width: incumbent.warp_width,
                ..settings
            });
        }
        for warp in self.warps().into_iter().filter(|&warp| warp != incumbent.warp) {
            // An incumbent fitted to one warp can be a poor start for another, so take turns.
            let start =
                if turn.is_multiple_of(2) { incumbent.clone() } else { neutral(forms[0], warp) };
            list.push(Settings { warp, warp_width: 0.0, ..start });
        }
        list.extend(self.rescaled(incumbent, turn));
        list
    }
}
