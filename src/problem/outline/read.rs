//! A definition, read back from its outline. No name holds a comma, so commas part a line's fields.

use crate::error::{Result, error};
use crate::problem::definition::{Correlation, Definition, Observations, Sense};
use crate::problem::responses::measure::Normal;
use crate::problem::uncertainty::marginal::Marginal;
use std::str::FromStr;

/// One line: what it declares, and its fields, of which the first is a name.
struct Line<'a> {
    kind: &'static str,
    fields: Vec<&'a str>,
}

/// Where one begins as another does, the longer is first.
const KINDS: [&str; 39] = [
    "design constraint",
    "design",
    "environment",
    "relative error",
    "error",
    "ball",
    "minimize",
    "maximize",
    "constraint array",
    "constraint",
    "measure of",
    "simulation error of",
    "linear constraint",
    "normal",
    "component",
    "instance of",
    "output array",
    "output",
    "member limits of",
    "earlier value of",
    "formula of",
    "tolerance of",
    "step of",
    "values of",
    "labels of",
    "scale of",
    "dependence of",
    "start",
    "random",
    "scatter of",
    "correlation of",
    "observed",
    "interval",
    "yield objective",
    "required",
    "auxiliary",
    "tolerance formula of",
    "tuning",
    "known to",
];

/// The order in which declarations can be made again; those of one stage keep their own.
fn stage(kind: &str) -> usize {
    match kind {
        "design" | "environment" | "minimize" | "maximize" | "constraint" | "constraint array"
        | "component" | "random" | "yield objective" | "auxiliary" | "tuning" => 0,
        "step of" | "values of" | "output" | "output array" => 1,
        "design constraint" => 3,
        _ => 2,
    }
}

fn last<T>(list: &mut [T]) -> &mut T {
    list.last_mut().expect("one was just added")
}

impl<'a> Line<'a> {
    fn new(text: &'a str) -> Option<Self> {
        let read = |&kind: &&'static str| {
            let fields: Vec<&str> =
                text.strip_prefix(kind)?.strip_prefix(' ')?.split(", ").collect();
            // A variable may be named "constraint x", and a constraint "array x".
            let fits = match kind {
                "design constraint" => {
                    !fields.get(2)?.contains(" below and ") || fields[2].contains('{')
                }
                "constraint array" | "output array" => fields.len() == 3,
                _ => true,
            };
            fits.then_some(Self { kind, fields })
        };
        KINDS.iter().find_map(read)
    }

    fn rest(&self, field: usize) -> Option<&[&'a str]> {
        self.fields.get(field..)
    }

    /// The numbers among the words of the fields from this one on.
    fn numbers<T: FromStr>(&self, field: usize) -> Vec<T> {
        let words = self.fields.iter().skip(field).flat_map(|field| field.split([' ', '[', ']']));
        words.filter_map(|word| word.parse().ok()).collect()
    }

    fn first<T: FromStr + Copy, const N: usize>(&self) -> Option<[T; N]> {
        self.numbers(1).first_chunk().copied()
    }
}

impl Definition {
    pub fn from_outline(outline: &[String]) -> Result<Self> {
        let unknown = |text: &String| {
            error!(File, "its definition has the unknown line {text:?}; use a newer libegro")
        };
        let mut lines: Vec<(Line, &String)> = outline
            .iter()
            .map(|text| Ok((Line::new(text).ok_or_else(|| unknown(text))?, text)))
            .collect::<Result<_>>()?;
        let members = lines.iter().filter(|(line, _)| line.kind == "minimize").count();
        lines.sort_by_key(|(line, _)| stage(line.kind));
        let of = |kinds: &[&str]| {
            lines
                .iter()
                .filter(|(line, _)| kinds.contains(&line.kind))
                .map(|(line, _)| line)
                .collect::<Vec<_>>()
        };
        let (mut definition, details) = (Self::default(), of(&["labels of", "tolerance of"]));
        for (line, text) in &lines {
            definition.declare(line, &details, members).ok_or_else(|| unknown(text))??;
        }
        // Only its stock sizes may keep a variable's range from zero, so a tolerance comes after them.
        for line in of(&["design"]) {
            let is_relative = details
                .iter()
                .any(|own| own.kind == "tolerance of" && own.fields[0] == line.fields[0]);
            let [_, _, below, above] = line.first().unwrap_or_default();
            if is_relative || below + above != 0.0 {
                definition.set_tolerance(line.fields[0], (below, above), is_relative)?;
            }
        }
        for line in of(&["tolerance formula of"]) {
            definition.set_tolerance_formula(line.fields[0], &line.fields[1..].join(", "))?;
        }
        Ok(definition)
    }

    /// `None` if the line is malformed. The objective has so many `members`.
    fn declare(&mut self, line: &Line, details: &[&Line], members: usize) -> Option<Result<()>> {
        let name = line.fields[0];
        let labels =
            || details.iter().find(|own| own.kind == "labels of" && own.fields[0] == name)?.rest(1);
        // Design variables that were declared later have no term.
        let terms = |field: usize| {
            let mut terms: Vec<f64> = line.numbers(field);
            let given = terms.len();
            terms.resize(self.designs.len().max(given), 0.0);
            (terms, given)
        };
        Some(match line.kind {
            "design" | "environment" => match (labels(), line.kind == "design", line.first()?) {
                (Some(labels), true, _) => self.add_design_choice(name, labels),
                (Some(labels), false, _) => self.add_environment_choice(name, labels),
                (None, true, [lower, upper]) => self.add_design(name, lower, upper),
                (None, false, [lower, upper]) => self.add_environment(name, lower, upper),
            },
            "auxiliary" => {
                line.first().map(|[lower, upper]| self.add_auxiliary(name, lower, upper))?
            }
            "tuning" => line.first().map(|[lower, upper]| self.add_tuning(name, lower, upper))?,
            // It may name a tolerance, which is declared after it.
            "known to" => {
                let names = line.rest(1)?.iter().filter(|own| !own.is_empty());
                let tuning = self.tunings.iter_mut().find(|own| own.name == name)?;
                tuning.observed = Some(names.map(|&own| own.into()).collect());
                Ok(())
            }
            "error" | "relative error" => {
                let (shift, given) = terms(1);
                self.add_error(name, &shift, line.kind != "error")
                    .map(|()| last(&mut self.errors).shift.truncate(given))
            }
            // These two stay valid when the tolerance that they name is later taken away.
            "ball" => {
                self.balls.push(line.fields.iter().map(|&member| member.into()).collect());
                Ok(())
            }
            "normal" => {
                let [mean, sd] = line.first()?;
                self.normals.push(Normal { name: name.into(), mean, sd });
                Ok(())
            }
            "minimize" if self.objective().is_some() => Ok(()),
            "minimize" => match name.strip_suffix("[1]").filter(|array| !array.is_empty()) {
                Some(array) => self.add_peak_objective(array, members),
                None => self.add_objective(name, Sense::Minimize),
            },
            "maximize" => self.add_objective(name, Sense::Maximize),
            "constraint" => {
                line.first().map(|[lower, upper]| self.add_constraint(name, lower, upper))?
            }
            "constraint array" => line.first().map(|[count, lower, upper]: [f64; 3]| {
                self.add_constraint_array(name, count as usize, lower, upper)
            })?,
            "measure of" => self.set_measure(
                name,
                line.fields.get(1)?.split(' ').next()?,
                line.first().map_or(0.0, |[level]| level),
            ),
            "simulation error of" => {
                let [absolute, relative] = line.first()?;
                self.set_simulation_error(name, absolute, relative, line.fields.get(3)?)
            }
            "linear constraint" => {
                let ([lower, upper], (coefficients, given)) = (line.first()?, terms(2));
                self.add_linear_constraint(name, &coefficients, lower, upper)
                    .map(|()| last(&mut self.linear_constraints).coefficients.truncate(given))
            }
            "design constraint" => {
                let [lower, upper] = line.first()?;
                self.add_design_constraint(name, &line.rest(2)?.join(", "), lower, upper)
            }
            "component" => return self.declare_component(line),
            "instance of" => self.add_instance(name, line.rest(1)?),
            "output" | "output array" => {
                let (numbers, first) = (line.numbers::<usize>(1), self.outputs.len());
                let place = *numbers.last().filter(|&&place| place <= self.responses.len())?;
                let added = match numbers[..] {
                    [count, _] => self.add_output_array(name, count),
                    _ => self.add_output(name),
                };
                self.outputs.iter_mut().skip(first).for_each(|output| output.0 = place);
                added
            }
            "member limits of" => {
                let limits: Vec<f64> = line.numbers(1);
                let (lower, upper) = limits.split_at(limits.len() / 2);
                self.set_member_limits(name, lower, upper)
            }
            "earlier value of" => {
                self.variables_mut().find(|own| own.name == name)?.earlier_value =
                    Some(line.first::<f64, 1>()?[0]);
                Ok(())
            }
            "formula of" => self.set_formula(name, &line.rest(1)?.join(", ")),
            "step of" => line.first().map(|[step]| self.set_step(name, step))?,
            "values of" => self.set_values(name, &line.numbers(1)),
            "scale of" => self.set_scale(name, line.fields.get(1)?),
            "dependence of" => self.set_dependence(name, line.rest(1)?),
            "start" => {
                self.start = line.numbers(0);
                Ok(())
            }
            _ => return self.declare_chance(line),
        })
    }

    fn declare_chance(&mut self, line: &Line) -> Option<Result<()>> {
        let name = line.fields[0];
        let owned = |fields: &[&str]| Vec::from_iter(fields.iter().map(|&own| String::from(own)));
        Some(match line.kind {
            "random" => {
                let [mean, sd] = line.first()?;
                self.add_random(name, line.fields.get(1)?, mean, sd)
            }
            "scatter of" => {
                let by_formula =
                    (*line.fields.get(2)? == "sd by formula").then_some([Marginal::BY_FORMULA]);
                let ([sd], is_relative) =
                    (line.first().or(by_formula)?, line.fields[2].starts_with("share"));
                self.set_scatter(name, line.fields[1], sd, is_relative)
            }
            "yield objective" => self.add_yield_objective(name),
            "required" => self.set_required_yield(*line.numbers(1).first()?),
            // These three may name a tolerance, which is declared after them.
            "correlation of" => {
                let names = owned(line.fields.get(..2)?).try_into().ok()?;
                let rho = line.numbers(2).into_iter().find(|rho: &f64| rho.abs() < 1.0)?;
                self.correlations.push(Correlation { names, rho });
                Ok(())
            }
            "observed" => {
                let width: usize = line.numbers(0).first().copied().filter(|&width| width > 0)?;
                let (names, rows) =
                    (owned(line.fields.get(1..=width)?), line.numbers::<f64>(1 + width));
                let rows =
                    (!rows.is_empty() && rows.len().is_multiple_of(width)).then(|| rows.into())?;
                self.observations.push(Observations { names, rows });
                Ok(())
            }
            "interval" => {
                self.intervals.push(name.into());
                Ok(())
            }
            _ => Ok(()),
        })
    }

    fn declare_component(&mut self, line: &Line) -> Option<Result<()>> {
        let (name, [inputs, outputs], text) =
            (line.fields[0], line.first()?, line.rest(2)?.join(", "));
        let (names, cost) = text.split_once('(')?.1.rsplit_once("), cost ")?;
        let (names, cost): (Vec<&str>, f64) = (names.split(", ").collect(), cost.parse().ok()?);
        Some(self.add_component(name, inputs, outputs).and_then(|()| {
            if names != [""] {
                self.set_component_outputs(name, &names)?;
            }
            self.set_component_cost(name, cost)
        }))
    }
}
