//! Whatever a host has done, its journal brings back the same study.

use super::{exported, scratch, seeded, simulate, spacer, spacer_without_options};
use egro::{ErrorKind, Next, Request, Study};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

#[derive(Clone, Debug)]
enum Action {
    Ask,
    /// Answers one of the open tickets.
    Tell(Index),
    Fail(Index),
    AddSample {
        inputs: [f64; 2],
        has_failed: bool,
    },
    SetBudget(i32),
    Check(f64),
    SetReal(&'static str, f64),
}

fn actions() -> impl Strategy<Value = Vec<Action>> {
    let sample = (0.5..2.0, 1.0..2000.0, proptest::bool::weighted(0.2)).prop_map(
        |(size, load, has_failed)| Action::AddSample { inputs: [size, load], has_failed },
    );
    let action = prop_oneof![
        8 => Just(Action::Ask),
        6 => any::<Index>().prop_map(Action::Tell),
        1 => any::<Index>().prop_map(Action::Fail),
        2 => sample,
        1 => (0.5..2.0).prop_map(Action::Check),
        1 => (8..40).prop_map(Action::SetBudget),
        1 => (0.0..5.0).prop_map(|kappa| Action::SetReal("kappa", kappa)),
        1 => (0.0..0.01).prop_map(|share| Action::SetReal("stop_tolerance", share)),
    ];
    vec(action, 0..50)
}

fn responses(inputs: &[f64]) -> [f64; 2] {
    let mut responses = [0.0; 2];
    simulate(inputs, &mut responses);
    responses
}

/// A study, with what its host knows of it.
struct Host {
    study: Study,
    open: Vec<Request>,
    /// The options as of the last request, which is when the journal learns of them.
    recorded: Option<Options>,
}

/// Budget, kappa and stop tolerance.
type Options = (i32, f64, f64);

fn options(study: &mut Study) -> Options {
    let real = |key| study.get_real(key).unwrap();
    let (kappa, stop_tolerance) = (real("kappa"), real("stop_tolerance"));
    (study.get_int("budget").unwrap(), kappa, stop_tolerance)
}

/// The next request. A study whose simulations have all failed says so once, and then carries on.
fn next(study: &mut Study) -> Next {
    study.ask().unwrap_or_else(|error| {
        assert!(
            error.kind() == ErrorKind::State && error.to_string().contains("failed"),
            "{error}"
        );
        study.ask().unwrap()
    })
}

impl Host {
    fn perform(&mut self, action: &Action) {
        match *action {
            Action::Ask => {
                if let Next::Simulate(request) = next(&mut self.study) {
                    self.open.push(request);
                    self.recorded = Some(options(&mut self.study));
                }
            }
            Action::Tell(_) | Action::Fail(_) if self.open.is_empty() => {}
            Action::Tell(which) => {
                let request = self.open.remove(which.index(self.open.len()));
                self.study.tell(request.ticket, &responses(&request.inputs)).unwrap();
            }
            Action::Fail(which) => {
                let request = self.open.remove(which.index(self.open.len()));
                self.study.tell_failure(request.ticket).unwrap();
            }
            Action::AddSample { inputs, has_failed } => {
                let responses = if has_failed { [f64::NAN; 2] } else { responses(&inputs) };
                self.study.add_sample(&inputs, &responses).unwrap();
            }
            Action::Check(size) => self.study.check(&[size]).unwrap(),
            Action::SetBudget(budget) => self.study.set_int("budget", budget).unwrap(),
            Action::SetReal(key, value) => self.study.set_real(key, value).unwrap(),
        }
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn reopening_gives_the_same_study(seed in any::<i32>(), actions in actions()) {
        let ((_folder, path), mut study) = (scratch(), spacer(20));
        study.set_int("seed", seed).unwrap();
        study.set_int("initial_samples", 5).unwrap();
        study.open_journal(&path).unwrap();
        let mut host = Host { study, open: Vec::new(), recorded: None };
        // The first request records the seed.
        [Action::Ask].iter().chain(&actions).for_each(|action| host.perform(action));

        let (copy, mut reopened) = (path.with_extension("copy"), spacer_without_options());
        std::fs::copy(&path, &copy).unwrap();
        reopened.open_journal(copy).unwrap();
        prop_assert_eq!(exported(&mut reopened), exported(&mut host.study));
        prop_assert_eq!(Some(options(&mut reopened)), host.recorded);

        let (budget, kappa, stop_tolerance) = options(&mut host.study);
        reopened.set_int("budget", budget).unwrap();
        reopened.set_real("kappa", kappa).unwrap();
        reopened.set_real("stop_tolerance", stop_tolerance).unwrap();
        for request in host.open {
            prop_assert_eq!(next(&mut reopened), Next::Simulate(request));
        }
        prop_assert_eq!(next(&mut reopened), next(&mut host.study));
    }
}
