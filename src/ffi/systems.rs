//! Costly components, joined by a cheap function.

use super::arguments::{Output, Text, Values};
use super::callbacks::{Callback, egro_simulator};
use super::guard::{guard, lend, with_study};
use super::state::egro_problem;
use super::status::EGRO_OK;
use libc::{c_char, c_void};

/// Adds a costly component with a simulator of its own. The budget then counts calls of each.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_component(
    p: Option<&egro_problem>,
    name: Text,
    n_inputs: i32,
    n_outputs: i32,
) -> i32 {
    with_study(p, |study| {
        study.add_component(name.read("name")?, n_inputs.max(0) as usize, n_outputs.max(0) as usize)
    })
}

/// Feeds a component with these design and environment variables, separated by commas. Instances
/// of one component share its model and its budget.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_instance(
    p: Option<&egro_problem>,
    component: Text,
    input_names: Text,
) -> i32 {
    with_study(p, |study| {
        study.add_instance(component.read("component")?, &input_names.list("input_names")?)
    })
}

/// Names a component's outputs. With no system function, those named as responses are the
/// responses. If nothing is named, the outputs of all instances are the responses in order.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_component_outputs(
    p: Option<&egro_problem>,
    component: Text,
    names: Text,
) -> i32 {
    with_study(p, |study| {
        study.set_component_outputs(component.read("component")?, &names.list("names")?)
    })
}

/// Sets what one simulation of a component costs beside the others; 1 by default.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_component_cost(
    p: Option<&egro_problem>,
    component: Text,
    cost: f64,
) -> i32 {
    with_study(p, |study| study.set_component_cost(component.read("component")?, cost))
}

/// Sets the function that egro_step and egro_run call for a component.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_component_simulator(
    p: Option<&egro_problem>,
    component: Text,
    simulator: egro_simulator,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        let name = component.read("component")?;
        state.study.component_count("inputs", name)?;
        state.component_simulators.insert(name.into(), Callback::new(simulator, user)?);
        Ok(EGRO_OK)
    })
}

/// Sets the cheap function from the inputs, followed by each instance's outputs, to the responses.
/// Any call that needs the model may call it, many thousands of times, with predicted outputs.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_system(
    p: Option<&egro_problem>,
    function: egro_simulator,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        let (callback, host) = (Callback::new(function, user)?, state.host.clone());
        state.study.set_system(move |arguments, responses| {
            callback.call(&host.get(), arguments, responses)
        });
        Ok(EGRO_OK)
    })
}

/// The component that an open ticket is for; answer it with that component's outputs. "" if there
/// is none. Never NULL; valid until the next call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_ticket_component(p: Option<&egro_problem>, ticket: i32) -> *const c_char {
    lend(p, |study| Ok(study.request(ticket)?.component.unwrap_or_default().0))
}

/// Writes the inputs of the component that an open ticket is for.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_component_inputs(
    p: Option<&egro_problem>,
    ticket: i32,
    inputs: Output<f64>,
    n_inputs: i32,
) -> i32 {
    with_study(p, |study| {
        let request = study.request(ticket)?;
        let own = request.component.map_or(request.inputs, |(_, own)| own);
        inputs.array("inputs", n_inputs, (own.len(), "input of the component"))?.write(own);
        Ok(())
    })
}

/// Adds a simulation of a component that was run before, perhaps for another system.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_component_sample(
    p: Option<&egro_problem>,
    component: Text,
    inputs: Values,
    n_inputs: i32,
    outputs: Values,
    n_outputs: i32,
) -> i32 {
    with_study(p, |study| {
        let name = component.read("component")?;
        let inputs = inputs.read(
            "inputs",
            n_inputs,
            (study.component_count("inputs", name)?, "input of the component"),
        )?;
        let outputs = outputs.read(
            "outputs",
            n_outputs,
            (study.component_count("outputs", name)?, "output of the component"),
        )?;
        study.add_component_sample(name, &inputs, &outputs)
    })
}

/// As egro_import_csv, for a component. Its columns are "input 1" and so on, then its outputs by
/// name, or as "output 1" and so on.
#[unsafe(no_mangle)]
pub extern "C" fn egro_import_component_csv(
    p: Option<&egro_problem>,
    component: Text,
    path: Text,
) -> i32 {
    with_study(p, |study| study.import_component_csv(component.read("component")?, path.path()?))
}

/// As egro_export_csv, for a component.
#[unsafe(no_mangle)]
pub extern "C" fn egro_export_component_csv(
    p: Option<&egro_problem>,
    component: Text,
    path: Text,
) -> i32 {
    with_study(p, |study| study.export_component_csv(component.read("component")?, path.path()?))
}
