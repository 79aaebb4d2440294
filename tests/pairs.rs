//! Every method with every measure and surrogate, plain and as a system. Each is run in batches,
//! with failures and a broken journal, or is one of the refusals that docs/methods.md lists.

use egro::{Error, Next, Sense, Study};

const METHODS: [&str; 6] = ["auto", "egro", "ei_var", "ei_sample", "local", "counterpart"];

#[derive(Clone, Copy, Debug)]
struct Case {
    method: &'static str,
    measure: &'static str,
    surrogate: &'static str,
    is_system: bool,
    is_untrusted: bool,
}

impl Case {
    fn refusal(self) -> Option<&'static str> {
        let needs_model = self.measure != "worst"
            || self.is_system
            || self.is_untrusted
            || self.surrogate != "kriging";
        let refusals = [
            (self.method.starts_with("ei_") && self.measure == "worst", "optimise a mean"),
            (self.is_system && self.is_untrusted, "cannot have a simulation error"),
            (self.method == "local" && needs_model, "fits no model"),
        ];
        refusals.into_iter().find(|refusal| refusal.0).map(|refusal| refusal.1)
    }

    fn resumed(self, journal: &std::path::Path, rounds: usize) -> Result<Study, Error> {
        let mut study = Study::new();
        study.add_design("x", 0.0, 1.0)?;
        study.set_tolerance("x", 0.05, 0.05)?;
        study.add_objective("y", Sense::Minimize)?;
        study.set_measure("y", self.measure, 0.8)?;
        study.set_simulation_error("y", if self.is_untrusted { 1e-3 } else { 0.0 }, 0.0, "ball")?;
        if self.is_system {
            study.add_component("y", 1, 1)?;
            study.add_instance("y", &["x"])?;
        }
        study.set_string("method", self.method)?;
        study.set_string("surrogate", self.surrogate)?;
        study.set_int("budget", if self.method == "local" { 200 } else { 16 })?;
        study.open_journal(journal)?;
        for _ in 0..rounds {
            for next in [study.ask()?, study.ask()?].into_iter().rev() {
                let Next::Simulate(request) = next else { continue };
                let x = request.inputs[0];
                study.tell(
                    request.ticket,
                    &[if x > 0.85 { f64::NAN } else { (2.0 * (x - 0.4)).cosh() }],
                )?;
            }
        }
        Ok(study)
    }

    fn check(self) {
        let folder = tempfile::tempdir().unwrap();
        let [whole, broken, page] =
            ["whole", "broken", "page"].map(|name| folder.path().join(name));
        let mut study = match (self.resumed(&whole, 200), self.refusal()) {
            (Ok(study), None) => study,
            (Err(error), Some(naming)) => {
                return assert!(error.to_string().contains(naming), "{self:?}: {error}");
            }
            (result, _) => panic!("{self:?}: {:?}", result.err()),
        };
        assert!(
            (study.optimum().unwrap()[0] - 0.4).abs() < 0.05,
            "{self:?}: {:?}",
            study.optimum()
        );
        study.write_report(page).unwrap();
        drop(self.resumed(&broken, 4).unwrap());
        drop(self.resumed(&broken, 200).unwrap());
        assert!(std::fs::read(whole).unwrap() == std::fs::read(broken).unwrap(), "{self:?}");
    }
}

fn cases(is_system: bool) -> impl Iterator<Item = Case> {
    METHODS.into_iter().flat_map(move |method| {
        let usual = Case {
            method,
            measure: if method.starts_with("ei_") { "mean" } else { "worst" },
            surrogate: "kriging",
            is_system,
            is_untrusted: false,
        };
        let measures = ["worst", "mean", "mean_sd", "quantile", "cvar", "nominal"]
            .map(|measure| Case { measure, ..usual });
        measures
            .into_iter()
            .chain([Case { surrogate: "quadratic", ..usual }, Case { is_untrusted: true, ..usual }])
    })
}

#[test]
fn plain_problems() {
    cases(false).for_each(Case::check);
}

#[test]
fn systems() {
    cases(true).for_each(Case::check);
}
