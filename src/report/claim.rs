//! What is known of the answer, and how, in words.

use super::overview::Answer;
use super::words::{count, with_digits};
use crate::problem::Definition;
use crate::robust::Standing;

/// The chance of missing a region whose size is stated.
const RISK: f64 = 0.05;

pub fn briefly(answer: &Answer) -> String {
    match answer.standing {
        Standing::BreaksLimit => "not shown feasible: breaks a limit".into(),
        Standing::NotKnown => "not shown feasible".into(),
        Standing::Predicted => "predicted feasible".into(),
        Standing::Checked => {
            format!("feasible, checked by {}", count(answer.checked, "simulation"))
        }
    }
}

/// `n` evenly spread scenarios all miss a share `p` of them with a chance of at most `(1 - p)^n`.
fn missed_percent(spread: usize) -> String {
    with_digits(100.0 * (1.0 - RISK.powf(1.0 / spread as f64)), 2)
}

/// Plain sentences on what the simulations of the design show, and what they could have missed.
pub fn in_full(definition: &Definition, answer: &Answer) -> Vec<String> {
    let checked = format!("Checked by {} of this design", count(answer.checked, "simulation"));
    let mut sentences = vec![match (answer.checked, answer.spread) {
        _ if answer.is_refuted => "A simulation of this design failed or broke a limit.".into(),
        _ if answer.standing == Standing::BreaksLimit => {
            "By the model, this design breaks a limit.".into()
        }
        _ if !answer.is_feasible() => "Not shown feasible; more simulations may settle it.".into(),
        (0, _) => "Predicted feasible: this design itself has not been simulated.".into(),
        _ if !answer.has_uncertainty => format!("{checked}."),
        _ if answer.is_complete => format!("{checked}, which cover every scenario that it has."),
        _ if definition.with_reliability().next().is_some() => format!(
            "{checked}. The probabilities leave out a way to fail of which no sample gives a hint."
        ),
        (_, 0) => format!(
            "{checked}. None was part of an even cover, so a peak of any size could have been missed."
        ),
        (_, spread) => format!(
            "{checked}, {spread} evenly spread. A region that holds under {}% of its scenarios could have been missed; a larger one less than one time in twenty.",
            missed_percent(spread)
        ),
    }];
    if answer.is_confined {
        sentences.push("A failing region confines the answer: better designs may lie where simulations have failed, and how much better is not known. If the simulator can be made to work there, withdraw the failed samples and run again.".into());
    }
    if answer.is_unfinished {
        sentences.push("The budget ended the search before it had settled. How much better another design may be is not known; the error above is only that of this design's value. Raise the budget to go on.".into());
        if definition.arrays.is_empty() {
            sentences.push("If a response is the largest of several values, such as a peak stress, pass its members instead, as a constraint array or a peak objective: that takes far fewer calls.".into());
        }
    }
    sentences.extend(answer.equalities.iter().map(|&response| {
format!("Constraint {:?} has equal limits, which a response that varies with the uncertainty cannot meet; give it a band.", definition.responses[response].name)
}));
    sentences
}
