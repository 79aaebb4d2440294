//! From the numbers of a sample under one definition to those under a later one. They are matched by name.

use super::definition::{Definition, Variable, listed};
use super::responses::indices::ColumnIndex;
use crate::error::{Result, error, require};
use std::collections::BTreeMap;

/// Where a variable gets its value.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Place(usize),
    /// It is new, and had this value; NaN until the host has said which.
    Earlier(f64),
}

#[derive(Clone)]
pub struct Translation {
    inputs: Vec<Origin>,
    designs: Vec<Origin>,
    /// For each value that is simulated now, its place among those that were.
    values: Vec<Option<usize>>,
    /// The lengths of the inputs, a design and the values, as they were.
    pub former_inputs: usize,
    pub former_designs: usize,
    pub former_values: usize,
}

fn origins<'a>(
    former: impl Iterator<Item = &'a Variable>,
    present: impl Iterator<Item = &'a Variable>,
) -> Vec<Origin> {
    let places = BTreeMap::from_iter(former.map(|own| &own.name).zip(0..));
    let origin = |own: &Variable| match places.get(&own.name) {
        Some(&place) => Origin::Place(place),
        None => Origin::Earlier(own.earlier_value.unwrap_or(f64::NAN)),
    };
    present.map(origin).collect()
}

fn moved(origins: &[Origin], values: &[f64]) -> Vec<f64> {
    let value = |origin: &Origin| match *origin {
        Origin::Place(place) => values.get(place).copied().unwrap_or(f64::NAN),
        Origin::Earlier(value) => value,
    };
    origins.iter().map(value).collect()
}

fn is_in_place(origins: &[Origin], former: usize) -> bool {
    origins.iter().copied().eq((0..former).map(Origin::Place))
}

impl Translation {
    /// `None` if every number stays where it was.
    pub fn new(former: &Definition, present: &Definition) -> Option<Self> {
        let places = BTreeMap::from_iter(former.simulated_names().zip(0..));
        let translation = Self {
            inputs: origins(former.inputs(), present.inputs()),
            designs: origins(former.designs.iter(), present.designs.iter()),
            values: present.simulated_names().map(|own| places.get(&own).copied()).collect(),
            former_inputs: former.input_count(),
            former_designs: former.designs.len(),
            former_values: places.len(),
        };
        let is_idle = translation.keeps_the_simulator()
            && is_in_place(&translation.designs, translation.former_designs);
        (!is_idle).then_some(translation)
    }

    /// Whether a simulator takes and returns what it did.
    pub fn keeps_the_simulator(&self) -> bool {
        is_in_place(&self.inputs, self.former_inputs)
            && self.values.iter().copied().eq((0..self.former_values).map(Some))
    }

    /// Whether something is simulated now that was not.
    pub fn adds_values(&self) -> bool {
        self.values.contains(&None)
    }

    pub fn inputs(&self, former: &[f64]) -> Vec<f64> {
        moved(&self.inputs, former)
    }

    pub fn design(&self, former: &[f64]) -> Vec<f64> {
        moved(&self.designs, former)
    }

    /// With NaN for those that were not simulated.
    pub fn values(&self, former: &[f64]) -> Vec<f64> {
        let value = |place: &Option<usize>| former.get((*place)?).copied();
        self.values.iter().map(|place| value(place).unwrap_or(f64::NAN)).collect()
    }

    /// Empty unless every slope is known.
    pub fn jacobian(&self, former: &[f64]) -> Vec<f64> {
        let row = |place: &Option<usize>| {
            let own = former.chunks(self.former_inputs.max(1)).nth((*place)?)?;
            let slope = |origin: &Origin| {
                if let Origin::Place(i) = origin { own.get(*i).copied() } else { None }
            };
            self.inputs.iter().map(slope).collect::<Option<Vec<f64>>>()
        };
        self.values.iter().map(row).collect::<Option<Vec<_>>>().unwrap_or_default().concat()
    }
}

impl Definition {
    /// The name of each simulated value, with the length of its array or 0. An array of another length is
    /// of other places, as after a mesh is refined.
    fn simulated_names(&self) -> impl Iterator<Item = (&String, usize)> {
        let named = |column: ColumnIndex| {
            (&self.column(column).name, self.array_around(column).map_or(0, |own| own.1.len()))
        };
        self.simulated_columns().into_iter().map(named)
    }

    /// What gives the numbers of a system's samples their meaning.
    fn wiring_lines(&self) -> Vec<String> {
        let components = self.components.iter().map(|own| {
            format!(
                "component {:?} of {} inputs and {} outputs {:?}",
                own.name, own.inputs, own.outputs, own.output_names
            )
        });
        let instances = self.instances.iter().map(|(c, inputs)| {
            format!("an instance of {:?} at {inputs:?}", self.components[*c].name)
        });
        let inputs = self.inputs().map(|own| format!("the input {:?}", own.name));
        let values = self.simulated_names().map(|own| format!("the simulated value {:?}", own.0));
        components.chain(instances).chain(inputs).chain(values).collect()
    }

    fn kinds(&self) -> impl Iterator<Item = (&Variable, String)> {
        let kind = |i: usize, own: &Variable| match i.checked_sub(self.designs.len()) {
            None if own.is_auxiliary => "auxiliary",
            None => "design",
            Some(k) if k < self.environments.len() => "environment",
            Some(_) => "tuning",
        };
        self.variables().enumerate().map(move |(i, own)| {
            let sort = if own.is_choice() { "choice" } else { "variable" };
            (own, format!("{} {sort} {:?}", kind(i, own), own.name))
        })
    }

    /// Why the samples of a former definition would mean something else here, if they would. Variables may
    /// be added, and labels at the end of a choice; responses may come and go. A system's wiring stays as it is.
    pub fn mismatch(&self, former: &Self) -> Option<String> {
        let contrast = |theirs: &str, own: &str| format!("with {theirs} where this has {own}");
        if self.is_system() || former.is_system() {
            let (own, theirs) = (self.wiring_lines(), former.wiring_lines());
            let at =
                |lines: &[String], i: usize| lines.get(i).cloned().unwrap_or("nothing more".into());
            let lines = (0..own.len().max(theirs.len())).map(|i| (at(&theirs, i), at(&own, i)));
            if let Some((theirs, own)) = lines.into_iter().find(|(theirs, own)| theirs != own) {
                return Some(contrast(&theirs, &own));
            }
        }
        let present = BTreeMap::from_iter(self.kinds().map(|own| (&own.0.name, own)));
        let labels =
            |own: &Variable| format!("the labels {} of {:?}", own.labels().join(", "), own.name);
        former.kinds().find_map(|(theirs, their_kind)| match present.get(&theirs.name) {
            None => Some(contrast(&their_kind, "no such variable")),
            Some((_, kind)) if *kind != their_kind => Some(contrast(&their_kind, kind)),
            Some((own, _)) if !own.labels().starts_with(theirs.labels()) => {
                Some(contrast(&labels(theirs), &labels(own)))
            }
            Some(_) => None,
        })
    }

    /// The same for a definition that may be of another problem altogether: one that simulated nothing that this does.
    pub fn unrelatedness(&self, stored: &Self) -> Option<String> {
        let shares_nothing = |own: Translation| own.values.iter().all(Option::is_none);
        self.mismatch(stored).or_else(|| {
            let first = |own: &Self| {
                let column = own.simulated_columns().first().copied();
                column.map_or("nothing".into(), |column| match own.array_around(column) {
                    Some((name, members)) => format!("array {name:?} of {}", members.len()),
                    None => format!("response {:?}", own.column(column).name),
                })
            };
            Translation::new(stored, self).is_some_and(shares_nothing).then(|| {
                format!(
                    "with {} where this has {}, and nothing simulated in common",
                    first(stored),
                    first(self)
                )
            })
        })
    }

    pub fn set_earlier_value(&mut self, name: &str, value: f64) -> Result<()> {
        let thing = format!("earlier value of {name:?}");
        let known = listed(self.variables().map(|own| &own.name));
        let variable = self.variables_mut().find(|own| own.name == name).ok_or_else(|| {
            error!(Argument, "{thing}: no variable has that name; use one of: {known}")
        })?;
        require!(value.is_finite(), Argument, "{thing}: it is {value}; give a finite number");
        require!(
            !variable.is_choice() || (value.fract() == 0.0 && variable.label(value).is_some()),
            Argument,
            "{thing}: it is {value}; give the position of a label, from 1 to {}",
            variable.labels().len()
        );
        variable.earlier_value = Some(value);
        Ok(())
    }

    /// Gives variables the earlier values that go without saying: those that a former definition knew, and the
    /// value of a new variable that is fixed. A start that lacks a new variable takes that too.
    pub fn follow_on(&mut self, former: &Self) {
        let known =
            BTreeMap::from_iter(former.variables().map(|own| (&own.name, own.earlier_value)));
        for own in self.variables_mut().filter(|own| own.earlier_value.is_none()) {
            let fixed = own.range.is_fixed().then_some(own.range.lower);
            own.earlier_value = known.get(&own.name).copied().unwrap_or(fixed);
        }
        for (i, own) in self.designs.iter().enumerate().filter(|_| !former.start.is_empty()) {
            let value = own
                .earlier_value
                .unwrap_or(own.range.lower)
                .clamp(own.range.lower, own.range.upper);
            let value = own.stock.as_ref().map_or(value, |stock| stock.levels.nearest(value));
            let is_told = own.earlier_value.is_some() && known.get(&own.name) == Some(&None);
            if i == self.start.len() && i >= former.designs.len() {
                self.start.push(value);
            } else if is_told && self.start == former.start {
                self.start[i] = value;
            }
        }
    }
}
