//! The header for MATLAB's `loadlibrary`: plain types, no includes and no callbacks.

use crate::declarations::{Function, functions};

pub fn can_call(function: &Function) -> bool {
    let has_callback = function
        .parameters
        .iter()
        .any(|(kind, _)| kind.starts_with("egro_") && !kind.ends_with('*'));
    !has_callback && !["egro_step", "egro_run"].contains(&function.name.as_str())
}

pub fn header() -> String {
    let mut text =
        "/* For loadlibrary. Generated from egro.h, which has the documentation; do not edit. */\n"
            .to_owned();
    for function in functions().iter().filter(|function| can_call(function)) {
        let list: Vec<String> =
            function.parameters.iter().map(|(kind, name)| format!("{kind} {name}")).collect();
        let list = if list.is_empty() { "void".into() } else { list.join(", ") };
        text += &format!("{} {}({list});\n", function.returns, function.name);
    }
    text.replace("egro_problem", "void")
        .replace("int32_t", "int")
        .replace("* ", "*")
        .replace("/*F", "/* F")
}
