//! Tolerances to choose, and tunings, in a study file.

use crate::project::{Project, assert_has};

const STUDY: &str = r#"budget = 24

[design.size]
range = [1.75, 1.75]
tolerance_formula = "grade * size"

[auxiliary.grade]
values = [0.05, 0.1, 0.15, 0.2]

[environment.heat]
range = [-0.02, 0.02]

[tuning.shim]
range = [0, 0.5]
step = 0.1
observes = ["size"]

[objective.cost]
formula = "1 / grade"

[constraint.length]
lower = 1.9
upper = 2.1

[simulator]
command = ["sh", "solve.sh"]
templates = ["solve.sh"]
"#;

const SOLVE: &str = r#"awk 'BEGIN { printf "length = %.17g\n", {{size}} + {{heat}} + {{shim}} }'"#;

#[test]
fn a_grade_is_chosen_and_a_unit_is_tuned() {
    let project = Project::new(STUDY, SOLVE);
    assert_has(&project.egro(&["try", "shim=0.1"], 0), &["length = 1.85"]);
    assert_has(&project.egro(&["run"], 0), &["Settings", "shim = "]);
    assert_eq!(project.design("grade"), 0.15);
    assert_has(&project.egro(&["tune", "size=1.61"], 0), &["shim = 0.4"]);
    let json = project.egro(&["tune", "size=1.3", "--json"], 1);
    assert_has(&json, &[r#"{"settings": {"shim": 0.5}, "keeps_limits": false}"#]);
    assert_has(&project.egro(&["tune", "heat=0"], 2), &["names no variable"]);
    assert_has(&project.read("study.html"), &["How to tune a unit"]);
    project.edit("budget = 24", "budget = 30");
    project.egro(&["run", "--check", "size=1.75", "grade=0.2"], 1);
}

#[test]
fn the_formula_of_a_scatter_is_its_standard_deviation() {
    let project = Project::new(STUDY, SOLVE);
    project.edit("tolerance_formula", "family = 'lognormal'\nscatter_formula");
    project.edit("budget = 24", "budget = 16\nrequired_yield = 0.9");
    project.edit("step = 0.1\n", "");
    project.egro(&["run"], 0);
    assert_eq!(project.design("grade"), 0.1);
}

#[test]
fn a_mistake_is_named_with_its_line_and_its_mend() {
    for (right, wrong, line, words) in [
        ("grade * size", "grade - 0.1", 5, "at grade = 0.05"),
        ("[auxiliary.grade]", "tolerance = 0.1\n[auxiliary.grade]", 7, "the formula says"),
        ("[\"size\"]", "['grade']", 16, "use one of: size, heat"),
        ("step = 0.1", "tolerance = 0.1", 15, "tolerance"),
    ] {
        let project = Project::new(STUDY, SOLVE);
        project.edit(right, wrong);
        assert_has(&project.egro(&["run"], 2), &[&format!("study.toml, line {line}:"), words]);
    }
}
