//! Every pair of features on one small problem, but for the refusals that docs/methods.md lists. Each
//! is run briefly and shown in every way. Some are also run to their optimum, with a broken journal.

use super::*;
use Feature::*;
use egro::Error;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Feature {
    Slopes,
    Coarse,
    Tradeoff,
    Array,
    Formula,
    Output,
    Rule,
    Stock,
    Material,
    Cases,
    Ball,
    Quantile,
    Noise,
    Failures,
    Change,
    Untrusted,
    Component,
    Regression,
    Method(&'static str),
    Mask,
    Growth,
    Reliability,
    Yield,
    Unbounded,
    ChosenTolerance,
    Tuning,
    Start,
    SignOff,
    Dependence,
}

/// These move the optimum or add inputs, so their pairs are only run briefly. Their own tests solve them.
const FURTHER: [Feature; 10] = [
    Mask,
    Growth,
    Reliability,
    Yield,
    Unbounded,
    ChosenTolerance,
    Tuning,
    Start,
    SignOff,
    Dependence,
];

const FEATURES: [Feature; 21] = [
    Slopes,
    Coarse,
    Tradeoff,
    Array,
    Formula,
    Output,
    Rule,
    Stock,
    Material,
    Cases,
    Ball,
    Quantile,
    Noise,
    Failures,
    Change,
    Untrusted,
    Component,
    Regression,
    Method("egro"),
    Method("counterpart"),
    Method("local"),
];

#[derive(Clone, Copy, Debug)]
struct Pair(Feature, Feature);

impl Pair {
    fn has(self, feature: Feature) -> bool {
        self.0 == feature || self.1 == feature
    }

    fn refusal(self) -> Option<&'static str> {
        match self {
            Self(Coarse, Untrusted | Component | Regression | Method("counterpart" | "local"))
            | Self(Slopes, Coarse) => Some("a coarse model does not combine"),
            Self(Slopes, Component) => Some("component"),
            Self(Untrusted, Component) => Some("cannot have a simulation error"),
            Self(Material | Cases, Regression) => Some("no term for the labels"),
            Self(
                Tradeoff | Stock | Material | Cases | Quantile | Untrusted | Component | Regression,
                Method("local"),
            ) => Some("local"),
            Self(Method("local"), Reliability | Yield | Unbounded | ChosenTolerance | SignOff) => {
                Some("local")
            }
            Self(Method(_), Tuning) => Some("auto"),
            Self(Tradeoff, Mask) => Some("trade-off"),
            Self(Untrusted, Mask) => Some("formula"),
            Self(Ball, Unbounded | Tuning) => Some("ball"),
            Self(Unbounded, SignOff) => Some("sign_off"),
            _ => None,
        }
    }

    /// The cost, the stress of each member, and the mass. The second label of a choice is the worse one.
    fn simulate(self, x: &[f64]) -> Vec<f64> {
        let [size, load] = [0, 1 + usize::from(self.has(Material))].map(|i| x[i]);
        let material = if self.has(Material) { x[1] } else { 1.0 };
        let case =
            if self.has(Cases) { 0.5 + 0.25 * x[2 + usize::from(self.has(Material))] } else { 1.0 };
        let size = size + if self.has(Tuning) { x[x.len() - 1] } else { 0.0 };
        let members = (0..if self.has(Array) || self.has(Mask) { 6 } else { 1 })
            .map(|k| case * load / size * (0.3 * f64::from(k)).cos());
        let cost = (!self.has(Formula)).then(|| (0.5 * size).exp() * material);
        let mass = self.has(Output).then(|| size.powf(1.5) + 0.1 * load);
        cost.into_iter().chain(members).chain(mass).collect()
    }

    fn defined(self) -> Result<Study, Error> {
        let (mut study, mut inputs, mut outputs) =
            (Study::new(), vec!["size"], vec!["cost".to_owned()]);
        study.add_design("size", 0.8, 2.0)?;
        study.set_tolerance("size", 0.1, 0.1)?;
        if self.has(Material) {
            study.add_design_choice("material", &["steel", "titanium"])?;
            inputs.push("material");
        }
        if self.has(Unbounded) {
            study.add_random("load", "lognormal", 1.5, 0.1)?;
        } else {
            study.add_environment("load", 1.0, 2.0)?;
        }
        inputs.push("load");
        if self.has(Cases) {
            study.add_environment_choice("case", &["cruise", "landing"])?;
            inputs.push("case");
        }
        if self.has(Tuning) {
            study.add_tuning("trim", 0.0, 0.1)?;
            inputs.push("trim");
        }
        if self.has(ChosenTolerance) {
            study.add_auxiliary("loose", 0.05, 0.2)?;
            study.set_tolerance_formula("size", "loose")?;
        }
        study.add_objective("cost", Sense::Minimize)?;
        let simulated = if self.has(Mask) { "signed" } else { "stress" };
        if self.has(Mask) {
            study.add_output_array("signed", 6)?;
            study.add_constraint_array("stress", 6, -NONE, 2.0)?;
            study.set_formula("stress", "abs(signed)")?;
            study.set_member_limits("stress", &[-NONE; 6], &[2.5, 2.0, 2.0, 2.0, 2.0, NONE])?;
            study.set_member_labels("signed", &["a", "b", "c", "d", "e", "f"])?;
            outputs.extend((1..=6).map(|k| format!("signed[{k}]")));
        } else if self.has(Array) {
            study.add_constraint_array("stress", 6, -NONE, 2.0)?;
            outputs.extend((1..=6).map(|k| format!("stress[{k}]")));
        } else {
            study.add_constraint("stress", -NONE, 2.0)?;
            outputs.push("stress".into());
        }
        if self.has(Output) {
            study.add_output("mass")?;
            study.add_constraint("weight", -NONE, 100.0)?;
            study.set_formula("weight", "9.81 * mass")?;
            outputs.push("mass".into());
        }
        study.set_int(
            "budget",
            if self.has(Method("local")) { 400 } else { 12 * inputs.len() as i32 },
        )?;
        if self.has(Unbounded) {
            study.set_measure("cost", "mean", 0.0)?;
        }
        if self.has(Unbounded) && !self.has(Reliability) {
            study.set_required_yield(0.99)?;
        }
        for feature in [self.0, self.1] {
            match feature {
                Slopes => study.set_int("gradients", 1)?,
                Coarse => study.set_coarse_cost(0.1)?,
                Tradeoff => study.set_tradeoff("stress", 1.4, 2.2)?,
                Formula => study.set_formula(
                    "cost",
                    if self.has(Material) { "exp(size / 2) * material" } else { "exp(size / 2)" },
                )?,
                Rule => study.add_design_constraint("room", "size^2", -NONE, 3.3)?,
                Stock => study.set_step("size", 0.04)?,
                Ball => study.add_ball(&["size", "load"])?,
                Quantile => study.set_measure("cost", "quantile", 0.9)?,
                Noise => study.set_noise(simulated, 1e-4)?,
                Untrusted => study.set_simulation_error("stress", 1e-4, 0.0, "box")?,
                Regression => study.set_string("surrogate", "quadratic")?,
                Method(method) => study.set_string("method", method)?,
                Component => {
                    let outputs = Vec::from_iter(
                        outputs[usize::from(self.has(Formula))..].iter().map(String::as_str),
                    );
                    study.add_component("solver", inputs.len(), outputs.len())?;
                    study.add_instance("solver", &inputs)?;
                    study.set_component_outputs("solver", &outputs)?;
                }
                Reliability => study.set_measure("stress", "reliability", 2.0)?,
                Yield if self.has(Reliability) => {
                    study.add_constraint("fit", -NONE, 1.9)?;
                    study.set_formula("fit", "size")?;
                    study.set_required_yield(0.95)?
                }
                Yield => study.set_required_yield(0.95)?,
                Start => {
                    let others = [
                        self.has(Material).then_some(1.0),
                        self.has(ChosenTolerance).then_some(0.1),
                    ];
                    study.set_start(&Vec::from_iter(
                        [Some(1.6)].into_iter().chain(others).flatten(),
                    ))?
                }
                SignOff => study.set_int("sign_off", 4)?,
                Dependence => study.set_dependence(simulated, &inputs)?,
                Array | Output | Material | Cases | Failures | Change => {}
                Mask | Growth | Unbounded | ChosenTolerance | Tuning => {}
            }
        }
        let mut trial = study.copy()?;
        if let (Next::Simulate(Request { ticket, inputs, .. }), true) =
            (trial.ask()?, self.has(Slopes))
        {
            trial.tell_gradient(
                ticket,
                &self.simulate(&inputs),
                &jacobian(&inputs, |x| self.simulate(x)),
            )?;
        }
        Ok(study)
    }

    fn resumed(self, journal: &Path, rounds: usize) -> Study {
        let mut study = self.defined().unwrap();
        study.open_journal(journal).unwrap();
        self.serve(&mut study, rounds);
        study
    }

    fn serve(self, study: &mut Study, rounds: usize) {
        serve(study, 2, rounds, |study, Request { ticket, inputs, is_coarse, .. }| {
            let factor = if self.has(Failures) && inputs[0] > 1.85 {
                f64::NAN
            } else if *is_coarse {
                0.9
            } else {
                1.0
            };
            // A response that is added comes last.
            let count = study.get_int("outputs").unwrap() as usize;
            let simulate = |x: &[f64]| {
                let mut values = self.simulate(x);
                values.resize(count, x[0].sqrt());
                values
            };
            let values = Vec::from_iter(simulate(inputs).iter().map(|value| factor * value));
            if self.has(Slopes) {
                study.tell_gradient(*ticket, &values, &jacobian(inputs, simulate)).unwrap();
            } else {
                study.tell(*ticket, &values).unwrap();
            }
        });
    }

    /// Slopes or coarse samples make the stress better known than the same fine values alone do.
    fn assert_enhanced(self, study: &mut Study, table: &Path) {
        let mut plain = Self(self.1, Change).defined().unwrap();
        study.export_csv(table).unwrap();
        plain.import_csv(table).unwrap();
        let error = |study: &mut Study| -> f64 {
            let at = |k: i32| {
                let (size, load) = (0.9 + 0.1 * f64::from(k), 1.0 + 0.1 * f64::from(k * 7 % 10));
                let mut inputs = vec![size];
                inputs.extend(self.has(Material).then_some(1.0));
                inputs.push(load);
                inputs.extend(self.has(Cases).then_some(2.0));
                (study.predict(&inputs).unwrap()[1].value - load / size).abs()
            };
            (0..10).map(at).sum()
        };
        let errors = [error(study), error(&mut plain)];
        assert!(errors[0] < errors[1], "{self:?}: {errors:?}");
    }

    /// A run of a few calls, through the summary, the report, the tables and a reload.
    fn check_briefly(self) {
        if let Some(naming) = self.refusal() {
            return assert_refused(self.defined().map(drop), naming);
        }
        let folder = tempfile::tempdir().unwrap();
        let [journal, table] = ["journal", "table"].map(|name| folder.path().join(name));
        let mut study = self.defined().unwrap();
        let budget = if self.has(Regression) { 16 } else { 12 };
        study.set_int("budget", budget).unwrap();
        study.open_journal(&journal).unwrap();
        while study.get_int("samples").unwrap() < 4 {
            self.serve(&mut study, 1);
        }
        let has_no_use = [Regression, Untrusted, Method("local")].contains(&self.1);
        if (self.has(Slopes) || self.has(Coarse)) && !has_no_use && !FURTHER.contains(&self.1) {
            self.assert_enhanced(&mut study, &table);
        }
        if self.has(Change) {
            study.set_limits("stress", -NONE, 1.9).unwrap();
        }
        if self.has(Growth) {
            let added = study.add_constraint("sag", -NONE, 9.0);
            if self.has(Component) {
                return assert_refused(added, "system");
            }
            added.unwrap();
            study.set_int("budget", 2 * budget).unwrap();
        }
        self.serve(&mut study, usize::MAX);

        let summary = study.summary();
        assert_says(&summary, "Responses");
        assert_says(&written(|path| study.write_report(path)), "Its responses");
        let rows = written(|path| {
            if self.has(Component) {
                study.export_component_csv("solver", path)
            } else {
                study.export_csv(path)
            }
        });
        assert_eq!(rows.lines().count() as i32, 1 + study.get_int("calls").unwrap(), "{self:?}");
        if self.has(Tradeoff) {
            assert_eq!(written(|path| study.export_tradeoff_csv(path)).lines().count(), 22);
        }
        let mut reloaded = Study::new();
        reloaded.load(&journal).unwrap();
        assert_eq!(reloaded.summary(), summary, "{self:?}");
    }

    /// The least size that keeps a limit.
    fn least_size(self, limit: f64) -> f64 {
        let ball = |k: i32| {
            (1.5 + 0.5 * (1e-3 * f64::from(k)).cos()) / limit + 0.1 * (1e-3 * f64::from(k)).sin()
        };
        if self.has(Ball) { (0..1600).map(ball).fold(0.0, f64::max) } else { 2.0 / limit + 0.1 }
    }

    fn assert_best(self, design: &[f64], limit: f64) {
        // Other methods and models are coarser, and keep wider margins.
        let is_rough =
            self.has(Regression) || self.has(Method("counterpart")) || self.has(Method("egro"));
        let spare = design[0] - self.least_size(limit);
        assert!(
            (-1e-6..if is_rough { 0.3 } else { 0.06 }).contains(&spare),
            "{self:?}: {design:?} at {limit}"
        );
        assert!(!self.has(Material) || design[1] == 1.0, "{self:?}: {design:?}");
    }

    fn check(self) {
        println!("{self:?}");
        if let Some(naming) = self.refusal() {
            return assert_refused(self.defined().map(drop), naming);
        }
        let folder = tempfile::tempdir().unwrap();
        let [whole, broken, page] =
            ["whole", "broken", "page"].map(|name| folder.path().join(name));
        let mut study = self.resumed(&whole, usize::MAX);
        drop(self.resumed(&broken, 9));
        drop(self.resumed(&broken, usize::MAX));
        assert!(std::fs::read(whole).unwrap() == std::fs::read(broken).unwrap(), "{self:?}");
        study.write_report(page).unwrap();
        self.assert_best(&study.optimum().unwrap(), 2.0);
        if self.has(Change) {
            study.set_limits("stress", -NONE, 1.9).unwrap();
            let calls = study.get_int("calls").unwrap();
            study.set_int("budget", 2 * calls + 10).unwrap();
            serve(&mut study, 1, usize::MAX, |study, request| {
                study.tell(request.ticket, &self.simulate(&request.inputs)).unwrap()
            });
            self.assert_best(&study.optimum().unwrap(), 1.9);
        }
        if self.has(Tradeoff) {
            self.assert_best(&study.tradeoff(1.5).unwrap().0, 1.5);
        }
    }
}

/// Checks each of these features with every later one.
fn check_with_later(places: std::ops::Range<usize>, check: fn(Pair)) {
    let later =
        |place: usize| FEATURES[place + 1..].iter().map(move |&other| Pair(FEATURES[place], other));
    check_each(places.flat_map(later).filter(|pair| !matches!(pair.0, Method(_))), check);
}

/// Checks each further feature with every one before it, taking one pair in each `step`.
fn check_further(step: usize) {
    let earlier =
        |k: usize| FEATURES.iter().chain(&FURTHER[..k]).map(move |&other| Pair(other, FURTHER[k]));
    check_each((0..FURTHER.len()).flat_map(earlier).step_by(step), Pair::check_briefly);
}

fn check_each(pairs: impl Iterator<Item = Pair>, check: fn(Pair)) {
    let failed: Vec<Pair> =
        pairs.filter(|&pair| std::panic::catch_unwind(|| check(pair)).is_err()).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn every_pair_runs_and_can_be_shown() {
    check_with_later(0..FEATURES.len(), Pair::check_briefly);
}

#[test]
fn some_pairs_of_the_further_features_run_and_can_be_shown() {
    check_further(7);
}

#[test]
#[ignore = "long"]
fn every_pair_of_the_further_features_runs_and_can_be_shown() {
    check_further(1);
}

#[test]
fn slopes() {
    check_with_later(0..1, Pair::check);
}

#[test]
fn a_coarse_model() {
    check_with_later(1..2, Pair::check);
}

#[test]
fn the_tradeoff() {
    check_with_later(2..3, Pair::check);
}

#[test]
#[ignore = "long"]
fn all_others() {
    check_with_later(3..FEATURES.len(), Pair::check);
}
