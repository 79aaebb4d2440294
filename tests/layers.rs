//! Imports go down the layers of `docs/architecture.md`, and one way inside each.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the bottom up.
const LAYERS: [&str; 12] = [
    "error",
    "text",
    "numeric",
    "problem",
    "history",
    "files",
    "surrogate",
    "robust",
    "strategy",
    "study",
    "report",
    "ffi",
];

type Module = Vec<String>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// Each module's code, without its tests and comments.
fn read_modules(folder: &Path, parent: &[String], modules: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.to_vec();
        module.extend((name != "mod").then(|| name.to_owned()));
        if path.is_dir() {
            read_modules(&path, &module, modules);
        } else if path.extension().unwrap() == "rs" && !["lib", "tests"].contains(&name) {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.lines().take_while(|line| *line != "mod tests {");
            let code = code.filter(|line| !line.trim_start().starts_with("//"));
            modules.insert(module, code.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// The paths in the code, with `a::{b, c}` written out. A re-export does not count as an import.
fn paths(code: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for statement in code.split(';').filter(|statement| !statement.trim().starts_with("pub use")) {
        let mut prefix = "";
        for word in statement.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)) {
            if word.ends_with("::") && statement.trim().starts_with("use") {
                prefix = word;
            } else if word.contains("::") || !(prefix.is_empty() || word.is_empty()) {
                paths.push(format!("{prefix}{word}"));
            }
        }
    }
    paths
}

/// The modules that each one uses.
fn imports() -> Imports {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut modules);
    let target = |from: &Module, path: &str| {
        let mut parts = path.split("::").peekable();
        let mut to = from.clone();
        if parts.next_if_eq(&"crate").is_some() {
            to.clear();
        }
        while parts.next_if_eq(&"super").is_some() {
            to.pop();
        }
        to.extend(parts.map(String::from));
        (1..=to.len()).rev().map(|length| to[..length].to_vec()).find(|to| modules.contains_key(to))
    };
    let of = |(from, code): (&Module, &String)| {
        let targets = paths(code).into_iter().filter_map(|path| target(from, &path));
        (from.clone(), targets.filter(|to| to != from).collect())
    };
    modules.iter().map(of).collect()
}

#[test]
fn no_layer_imports_from_one_above() {
    let level = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]).unwrap();
    let imports = imports();
    assert!(imports.values().flatten().count() > 300, "the paths were not understood");
    for (from, targets) in &imports {
        for to in targets {
            assert!(level(to) <= level(from), "{from:?} imports {to:?}");
        }
    }
    let of_files = imports.iter().filter(|(from, _)| from[0] == "files").flat_map(|(_, to)| to);
    assert!(of_files.into_iter().all(|to| to[0] != "numeric"));
}

#[test]
fn imports_form_no_circle() {
    let mut left = imports();
    // What imports nothing that is left, or is imported by none of it, is on no circle.
    while let Some(free) = left.keys().find(|module| {
        left[*module].iter().all(|to| !left.contains_key(to))
            || left.values().all(|targets| !targets.contains(*module))
    }) {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}
