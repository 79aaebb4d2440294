//! The Fortran module, assembled from the parts in `bindings/fortran/src` and from the C header.

mod arguments;
mod interface;
mod wrapper;

use crate::declarations::{Function, constants, functions};

const NOTICE: &str =
    "! Generated from egro.h and bindings/fortran/src by `make header`; do not edit.\n";

pub fn module() -> String {
    let written = expand(&part("module.f90"), "!@include ", part);
    let functions = functions();
    let is_wrapped = |function: &&Function| written.contains(&format!("{}(", c_name(function)));
    let plain = functions.iter().filter(|function| !is_wrapped(function));
    let wrappers = plain.map(wrapper::wrapper).collect::<Vec<_>>().join("\n");
    let is_method = |name: &&str| {
        [&written, &wrappers].iter().any(|text| text.contains(&format!(" {name}(self")))
    };
    let generate = |what: &str| match what {
        "constants" => constants()
            .iter()
            .map(|(name, value)| format!("  integer, parameter, public :: {name} = {value}\n"))
            .collect(),
        "bindings" => (functions.iter().map(Function::short_name).filter(is_method))
            .map(|name| format!("    procedure :: {name}\n"))
            .collect(),
        "interfaces" => functions.iter().map(interface::interface).collect(),
        "wrappers" => wrappers.clone(),
        other => panic!("module.f90 asks for {other:?}, which is not generated"),
    };
    NOTICE.to_owned() + &expand(&written, "!@generate ", generate)
}

/// The heading of each procedure bound to `egro_problem`. Programs use its names as keywords.
pub fn methods() -> Vec<String> {
    let text = module();
    let (_, procedures) = text.split_once("\ncontains\n").unwrap();
    let unbroken = procedures.split("&\n").map(str::trim_start).collect::<String>();
    let heading = |binding: &str| {
        let start = format!(" {}(self", binding.rsplit(' ').next().unwrap());
        let line = unbroken.lines().find(|line| line.contains(&start)).unwrap();
        line.trim().split_inclusive(')').next().unwrap().to_owned()
    };
    text.lines().filter_map(|line| line.trim().strip_prefix("procedure :: ")).map(heading).collect()
}

fn part(name: &str) -> String {
    let text = crate::read(&format!("bindings/fortran/src/{name}"));
    assert!(!text.is_empty(), "bindings/fortran/src lacks {name}");
    text
}

/// Replaces each line that begins with `mark` by what the rest of the line names.
fn expand(text: &str, mark: &str, named: impl Fn(&str) -> String) -> String {
    text.lines()
        .map(|line| line.trim().strip_prefix(mark).map_or_else(|| format!("{line}\n"), &named))
        .collect()
}

/// What a C function is called inside the module.
fn c_name(function: &Function) -> String {
    format!("c_{}", function.short_name())
}

/// A statement, continued after commas where it is long, since Fortran limits a line's length.
fn statement(indent: usize, text: &str) -> String {
    const WIDTH: usize = 100;
    let (mut finished, mut line) = (String::new(), " ".repeat(indent));
    for piece in text.split_inclusive(", ") {
        if line.len() + piece.len() >= WIDTH && !line.trim().is_empty() {
            finished += &format!("{line}&\n");
            line = " ".repeat(indent + 2);
        }
        line += piece;
    }
    finished + &line + "\n"
}
