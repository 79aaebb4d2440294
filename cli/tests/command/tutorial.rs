//! The tutorial of the manual, step by step. `make test-tutorial` runs it.

use crate::project::{Project, assert_has};
use std::path::Path;
use std::process::Command;

#[test]
#[ignore = "needs CalculiX"]
fn its_steps_lead_to_a_report_that_can_be_signed() {
    let (root, project) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), Project::empty());
    let programs = Path::new(env!("CARGO_BIN_EXE_egro")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let page = std::fs::read_to_string(root.join("docs/tutorial.md")).unwrap();
    let mut printed = String::new();
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("toml", text) => project.write("study.toml", project.read("study.toml") + text),
            ("sh", script) => {
                let mut shell = Command::new("sh");
                shell
                    .args(["-ec", script])
                    .current_dir(project.path(""))
                    .env("PATH", &path)
                    .env("LIBEGRO", &root);
                let output = shell.output().unwrap();
                printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
                assert!(output.status.success(), "{script}{printed}");
            }
            // What the last step has printed, with `...` for what may differ.
            (_, shown) => assert_has(
                &printed,
                &Vec::from_iter(shown.lines().flat_map(|line| line.split("..."))),
            ),
        }
    }
    assert_has(
        &project.read("study.html"),
        &[
            "meets every limit",
            "Wall bracket",
            "ccx bracket",
            "mesh.inp",
            "von_mises (MPa)",
            "every corner",
        ],
    );
}
