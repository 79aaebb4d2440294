//! Builds the floating-point shim, generates the C header into the target folder, and names the
//! shared library.

use std::env;
use std::error::Error;
use std::path::Path;

/// The checked pointer types of `src/ffi/arguments.rs`, and what they are in C.
const POINTERS: [(&str, &str); 6] = [
    ("Text ", "const char *"),
    ("Values ", "const double *"),
    ("Output<double> ", "double *"),
    ("Output<int32_t> ", "int32_t *"),
    ("const struct egro_problem *", "egro_problem *"),
    ("struct egro_problem *", "egro_problem *"),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=src/ffi");
    println!("cargo:rerun-if-changed=cbindgen.toml");
    cc::Build::new()
        .file("src/ffi/floating_point.c")
        .extra_warnings(true)
        .compile("egro_floating_point");
    std::fs::write(Path::new(&env::var("OUT_DIR")?).join("egro.h"), header()?)?;

    // `rustc-cdylib-link-arg` would also rename the libraries of crates that depend on this one.
    let arguments: &[&str] = match env::var("CARGO_CFG_TARGET_OS")?.as_str() {
        // Unloading the code would leave the thread-local buffers of the linear algebra dangling.
        "linux" => &["-Wl,-soname,libegro.so.1", "-Wl,-z,nodelete"],
        _ => &[],
    };
    arguments.iter().for_each(|argument| println!("cargo:rustc-link-arg={argument}"));
    Ok(())
}

fn header() -> Result<String, Box<dyn Error>> {
    let mut builder =
        cbindgen::Builder::new().with_config(cbindgen::Config::from_file("cbindgen.toml")?);
    for file in [
        "status",
        "state",
        "callbacks",
        "handle",
        "definition",
        "options",
        "requests",
        "answers",
        "files",
        "measures",
        "chance",
        "formulas",
        "stock",
        "systems",
        "gradients",
        "progress",
        "checking",
        "changes",
        "coarse",
        "tradeoff",
        "tuning",
        "arrays",
        "growth",
        "review",
    ] {
        builder = builder.with_src(format!("src/ffi/{file}.rs"));
    }
    let mut bytes = Vec::new();
    builder.generate()?.write(&mut bytes);
    let text = String::from_utf8(bytes)?;
    Ok(POINTERS.iter().fold(text, |text, (rust, c)| text.replace(rust, c)))
}
