//! How often the answer fails, where, and because of what; and what those probabilities assume.

use super::markup::{bar, section, side_by_side, table};
use super::words::{self, DIGITS, escaped, number, with_digits};
use crate::problem::{Definition, Description, Measure, Members, Variable};
use crate::robust::{Finding, Judge, Probability, Verdict};
use crate::study::{Limits, Reliability, Study};

/// Each takes three sums over thousands of scenarios, so only those nearest to their limits are shown.
const MOST_CONSTRAINTS: usize = 8;
/// The summary names the largest shares, and the page has bars for more.
const MOST_SHARES: usize = 6;
const MOST_BARS: usize = 20;
const MOST_INPUTS: usize = 20;
const LEAST_SHARE: f64 = 0.005;

/// The risk of one constraint, or of all those in the yield.
pub struct Chance {
    name: String,
    is_yield: bool,
    /// The reliability index that is required, if one is.
    required: Option<f64>,
    reliability: Reliability,
}

/// The yield first, and then the constraints that are nearest to their limits.
pub fn chances(judge: Judge, verdict: &Verdict) -> Vec<Chance> {
    let definition = judge.snapshot.definition;
    let chance = |name: &str, limits: Limits, required: Option<f64>| Chance {
        name: name.into(),
        is_yield: matches!(limits, Limits::Yield),
        reliability: limits.reliability(judge, &verdict.design),
        required,
    };
    let required = definition.required_yield.and(definition.beta_of(Measure::Yield));
    let of_yield =
        definition.has_yield().then(|| chance("any limit of the yield", Limits::Yield, required));
    let mut constraints = Vec::from_iter(definition.with_reliability());
    // A yield of one constraint has said all there is to say of that.
    let is_in_yield = |own: &Members| definition.responses[own.first()].measure == Measure::Yield;
    if constraints.iter().filter(|own| is_in_yield(own)).count() == 1 {
        constraints.retain(|own| !is_in_yield(own));
    }
    let loss = |own: &Members| {
        verdict.governing(own.columns()).map_or(f64::MIN, |own: &Finding| own.loss_bound)
    };
    constraints.sort_by(|a, b| loss(b).total_cmp(&loss(a)));
    let of_constraints = constraints.into_iter().take(MOST_CONSTRAINTS).map(|own| {
        let required = definition.responses[own.first()].measure.beta();
        chance(definition.declared_name(own.first().column()), Limits::Of(own.columns()), required)
    });
    of_yield.into_iter().chain(of_constraints).collect()
}

/// The inputs that differ from one unit to another, each with its place.
fn varying(definition: &Definition) -> impl Iterator<Item = (usize, &Variable)> {
    definition.placed_inputs().enumerate().filter_map(|(i, (place, input))| {
        let shifts = definition.errors.iter().filter_map(|own| own.shift.get(place?));
        let mut names =
            definition.uncertain_names().chain(definition.tunings.iter().map(|own| &own.name));
        let varies =
            shifts.into_iter().any(|&shift| shift != 0.0) || names.any(|name| *name == input.name);
        varies.then_some((i, input))
    })
}

impl Chance {
    fn probability(&self) -> String {
        match self.reliability.probability {
            Probability { value: 0.0, highest: 0.0, .. } => "0".into(),
            Probability { value: 0.0, highest, .. } => format!("under {}", with_digits(highest, 2)),
            Probability { value, lowest, highest } => {
                let [value, lowest, highest] =
                    [value, lowest, highest].map(|own| with_digits(own, 3));
                format!("{value} ({lowest} to {highest})")
            }
        }
    }

    fn beta(&self) -> Option<String> {
        let probability = self.reliability.probability;
        (probability.value > 0.0 && probability.value < 1.0)
            .then(|| format!("{:.3}", probability.beta()))
    }

    /// The uncertain quantities that matter, the one with the largest share first.
    fn shares<'a>(&self, definition: &'a Definition) -> Vec<(&'a String, f64)> {
        let mut shares = Vec::from_iter(
            definition.uncertain_names().zip(self.reliability.shares.iter().copied()),
        );
        shares.retain(|own| own.1 >= LEAST_SHARE && self.reliability.probability.value > 0.0);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }

    fn sentence_on_yield(&self) -> Option<String> {
        let Probability { value, lowest, highest } = self.reliability.probability;
        let [value, most, least] = [value, lowest, highest].map(words::percent_passing);
        self.is_yield
            .then(|| format!("The yield is {value}, with a 95% interval from {least} to {most}."))
    }

    fn lines(&self, definition: &Definition) -> Vec<String> {
        let beta = self.beta().map_or(String::new(), |beta| format!(", beta {beta}"));
        let required =
            self.required.map_or(String::new(), |own| format!(", required beta {}", number(own)));
        let mut lines = vec![format!("  {}: {}{beta}{required}", self.name, self.probability())];
        let shares = self.shares(definition);
        if !shares.is_empty() {
            let value = |(i, input): (usize, &Variable)| {
                words::assignment(definition, input, self.reliability.design_point[i], DIGITS)
            };
            let mut inputs = Vec::from_iter(varying(definition).map(value));
            inputs.iter_mut().skip(MOST_INPUTS).for_each(|rest| *rest = "...".into());
            inputs.dedup();
            let shares = shares
                .iter()
                .take(MOST_SHARES)
                .map(|(name, share)| format!("{name} {:.0}%", 100.0 * share));
            lines.push(format!("    design point: {}", inputs.join(", ")));
            lines.push(format!("    shares of the risk: {}", Vec::from_iter(shares).join(", ")));
        }
        lines
    }
}

pub fn lines(definition: &Definition, chances: &[Chance]) -> Vec<String> {
    let heading = (!chances.is_empty()).then(|| "Failure probabilities, with 95% intervals".into());
    let each = chances.iter().flat_map(|own| own.lines(definition));
    heading
        .into_iter()
        .chain(each)
        .chain(chances.iter().filter_map(Chance::sentence_on_yield))
        .collect()
}

/// The probabilities themselves.
pub fn overview(chances: &[Chance]) -> String {
    if chances.is_empty() {
        return String::new();
    }
    let row = |own: &Chance| {
        vec![
            escaped(&own.name),
            own.probability(),
            own.beta().unwrap_or_default(),
            own.required.map(number).unwrap_or_default(),
        ]
    };
    let headings = ["Limit", "Probability of breaking it", "Index", "Required"].map(String::from);
    let on_yield = String::from_iter(
        chances.iter().filter_map(Chance::sentence_on_yield).map(|own| format!("<p>{own}</p>")),
    );
    section(
        "How often it fails",
        "In brackets is a 95% interval, which includes the error of the model. The reliability index is the number of standard deviations that has the same probability.",
        &(on_yield + &table(headings, chances.iter().map(row))),
    )
}

/// Where and why units fail.
pub fn markup(definition: &Definition, chances: &[Chance]) -> String {
    let failing =
        Vec::from_iter(chances.iter().filter(|own| own.reliability.probability.value > 0.0));
    let input = |(i, input): (usize, &Variable)| {
        let values = failing
            .iter()
            .map(|own| escaped(&words::value(input, own.reliability.design_point[i], DIGITS)));
        [escaped(&words::headed(definition, &input.name))].into_iter().chain(values).collect()
    };
    let names = ["Input".into()].into_iter().chain(failing.iter().map(|own| escaped(&own.name)));
    let points =
        failing.first().map_or(String::new(), |_| table(names, varying(definition).map(input)));
    let shares = failing.iter().map(|own| {
        let row = |&(name, share): &(&String, f64)| {
            vec![escaped(name), format!("{:.0}%", 100.0 * share), bar(share)]
        };
        table(
            [escaped(&own.name), "Share".into(), String::new()],
            own.shares(definition).iter().take(MOST_BARS).map(row),
        )
    });
    [
        section("The likeliest failures", "The design point of each limit: the dimensions as built and the conditions of the likeliest unit that breaks it.", &points),
        section("Shares of the risk", "How much of the way from a typical unit to a failing one is due to each uncertain quantity.", &side_by_side(shares)),
    ]
    .concat()
}

/// Plain sentences on distributions that the host may not have meant; none if nothing rests on them.
pub fn assumptions(study: &Study) -> Vec<String> {
    let definition = study.definition();
    let is_measured = definition
        .responses
        .iter()
        .any(|own| !matches!(own.measure, Measure::Worst | Measure::Nominal));
    if !is_measured && !study.has_given_probability {
        return Vec::new();
    }
    let is_plain =
        |name: &&String| definition.descriptions(name).all(|own| own == Description::Correlation);
    let uniform = Vec::from_iter(definition.uncertain_names().filter(is_plain).map(String::as_str));
    let mut notes = Vec::from_iter((!uniform.is_empty()).then(|| {
        format!("Probabilities and means assume a uniform distribution within the declared range of {}.", uniform.join(", "))
    }));
    notes.extend(definition.balls.iter().map(|ball| {
        format!("Probabilities and means assume a uniform distribution within the ball of {}, and nothing outside it. For a reliability index, declare them as random and set a reliability.", ball.join(", "))
    }));
    let repeated = definition
        .environments
        .iter()
        .filter(|own| own.stock.as_ref().is_some_and(|stock| stock.had_repeats));
    notes.extend(repeated.filter(|own| is_plain(&&own.name)).map(|own| {
        format!("Repeats among the values of {} were ignored, so each value is as likely as any other. Give them as observations for repeats to count.", own.name)
    }));
    notes
}
