//! Which features a method refuses.

use super::definition::{Definition, Goal, Response, Variable};
use super::limits;
use super::options::{Method, Options, SurrogateKind};
use super::responses::measure::Measure;
use super::space::Space;
use crate::error::{Result, error, require};

/// The first input without bounds that a response may depend on.
fn unbounded_input<'a>(definition: &'a Definition, response: &Response) -> Option<&'a Variable> {
    // A setting follows the quantities that its tuning observes.
    let is_input = |name: &String| {
        definition.designs.iter().chain(&definition.environments).any(|own| own.name == *name)
    };
    let arguments =
        response.formula.as_ref().map(|own| &own.arguments).filter(|own| own.iter().all(is_input));
    definition
        .inputs()
        .find(|own| own.is_unbounded() && arguments.is_none_or(|names| names.contains(&own.name)))
}

/// Refuses a question that the distributions leave without an answer.
fn check_chance(definition: &Definition, options: &Options, space: &Space) -> Result<()> {
    let worst = definition.responses.indexed().filter(|(_, own)| own.measure == Measure::Worst);
    for (index, response) in worst.filter(|_| space.distribution.is_unbounded()) {
        let Some(Variable { name: input, .. }) = unbounded_input(definition, response) else {
            continue;
        };
        let mend = match response.goal {
            Goal::Objective(_) => "set its measure to nominal, mean or quantile",
            Goal::Constraint(_) => "set its measure, such as a reliability, or require a yield",
        };
        let name = definition.declared_name(index.column());
        return Err(error!(
            State,
            "{name:?} is judged by its worst case, and has none, since {input:?} has no bounds; {mend}, or give {input:?} bounds in place of its distribution"
        ));
    }
    if let Some(Variable { name, .. }) = definition.unbounded().filter(|_| options.sign_off > 0) {
        return Err(error!(
            State,
            "option sign_off: {name:?} has no bounds, so there are no corners; set it to 0"
        ));
    }
    if definition.has_yield() {
        let is_in_yield = |own: &Response| {
            own.measure == Measure::Yield && matches!(own.goal, Goal::Constraint(_))
        };
        require!(
            definition.responses.iter().any(is_in_yield),
            State,
            "the yield is of the constraints that have no measure of their own, and there is none; add one, or leave its measure out"
        );
        require!(
            space.scenarios.dimension > 0,
            State,
            "a yield needs something that varies; give a scatter, a tolerance or a condition"
        );
    }
    Ok(())
}

/// Refuses what does not combine with auxiliary variables, tolerance formulas or tunings.
fn check_decisions(definition: &Definition, options: &Options, is_local: bool) -> Result<()> {
    let mut designs = definition.designs.iter();
    if let Some(Variable { name, .. }) =
        designs.find(|own| is_local && (own.is_auxiliary || own.tolerance_formula.is_some()))
    {
        return Err(error!(
            State,
            "method local fits no model, so it takes no auxiliary variable or tolerance formula, as {name:?} needs; use a method with a model"
        ));
    }
    if let Some(Variable { name, .. }) = definition.tunings.first() {
        require!(
            !is_local && options.method == Method::Auto,
            State,
            "tuning {name:?}: only method auto chooses settings, and only on a model; use that, with local_beyond above the number of inputs if there are gradients"
        );
    }
    let mut responses = definition.responses.iter().filter(|_| definition.is_system());
    if let Some(Response { name, .. }) = responses.find(|own| definition.uses_auxiliary(own)) {
        return Err(error!(
            State,
            "formula of {name:?}: in a system, the formula of a response cannot use an auxiliary variable; limit it with a design constraint instead"
        ));
    }
    Ok(())
}

/// Refuses a problem that the method cannot take on.
pub fn check_compatibility(
    definition: &Definition,
    options: &Options,
    space: &Space,
    has_system_function: bool,
) -> Result<()> {
    require!(
        !has_system_function || definition.is_system(),
        State,
        "there is a system function, but no component; add one"
    );
    check_chance(definition, options, space)?;
    let is_local = options.is_local(definition.input_count());
    check_decisions(definition, options, is_local)?;
    let is_for_means = matches!(options.method, Method::EiVar | Method::EiSample);
    let worst = definition
        .responses
        .iter()
        .find(|r| matches!(r.goal, Goal::Objective(_)) && r.measure == Measure::Worst);
    if let Some(name) = worst.map(|response| &response.name) {
        require!(
            !is_for_means,
            State,
            "option method: ei_var and ei_sample optimise a mean, and {name:?} is judged by its worst case; set its measure, or use another method"
        );
    }
    require!(
        !space.formulas.simulated.is_empty(),
        State,
        "every response has a formula, so there is nothing to simulate; add an output"
    );
    if let Some(Response { name, .. }) =
        definition.responses.iter().find(|r| r.formula.is_some() && !r.simulation_error.is_none())
    {
        return Err(error!(
            State,
            "simulation error of {name:?}: a formula is not simulated; allow for the error in the formula"
        ));
    }
    if definition.is_system() {
        require!(
            definition.responses.iter().all(|r| r.simulation_error.is_none()),
            State,
            "a system cannot have a simulation error; allow for it in the system function"
        );
        if !has_system_function {
            definition.direct_outputs()?;
        }
    }
    for input in
        definition.inputs().filter(|input| input.stock.is_some() && !input.range.is_fixed())
    {
        let name = &input.name;
        require!(
            !is_local,
            State,
            "method local follows slopes, and {name:?} takes only some values; use a method with a model, and no gradients"
        );
        require!(
            !input.is_choice() || options.surrogate == SurrogateKind::Kriging,
            State,
            "option surrogate: a regression has no term for the labels of {name:?}; use kriging"
        );
    }
    if options.coarse_cost > 0.0 {
        let clashes = [
            (definition.is_system(), "components"),
            (options.has_gradients, "gradients"),
            (is_local || options.method == Method::Counterpart, "method local or counterpart"),
            (options.surrogate != SurrogateKind::Kriging, "a regression"),
            (
                definition.responses.iter().any(|r| !r.simulation_error.is_none()),
                "a simulation error",
            ),
        ];
        if let Some((_, other)) = clashes.iter().find(|(clashes, _)| *clashes) {
            return Err(error!(
                State,
                "a coarse model does not combine with {other}; leave one out"
            ));
        }
    }
    if let Some(tradeoff) = &options.tradeoff {
        require!(
            !is_local,
            State,
            "method local fits no model, so it finds no trade-off; use another method"
        );
        definition.traded(tradeoff, tradeoff.from)?;
    }
    require!(
        options.sign_off == 0 || !is_local,
        State,
        "option sign_off: method local fits no model to rank corners by; use another method, or set it to 0"
    );
    require!(
        options.sign_off == 0 || options.check != Some(0),
        State,
        "option sign_off: it is part of the check, and option check is 0; leave one out"
    );
    let (inputs, most) = (space.dimension(), limits::MODELLED_INPUTS);
    if is_local {
        let is_plain = |r: &Response| r.measure == Measure::Worst && r.simulation_error.is_none();
        require!(
            !definition.is_system()
                && definition.responses.iter().all(is_plain)
                && options.surrogate == SurrogateKind::Kriging,
            State,
            "method local fits no model, so it takes no measure, simulation error, surrogate or component; leave them out, or use another method"
        );
    }
    require!(
        is_local || inputs <= most,
        Limit,
        "{inputs} inputs vary, and a model takes at most {most}; fix some, or give gradients: set a gradient simulator, or set method to local and tell them"
    );
    Ok(())
}
