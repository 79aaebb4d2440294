//! What is written for a solver, and what is read from it.

use crate::project::{Project, SOLVE, SPACER, assert_has};

#[test]
fn templates_inside_copied_folders_are_filled_in_place() {
    for templates in ["'0/air/T', '0/solid/T', 'system/dict'", "'0', 'system'"] {
        let project = Project::new(&format!("{SPACER}files = ['0']"), SOLVE);
        project.edit("templates = [", &format!("templates = [{templates}, "));
        project.write("0/air/T", "air {{load}}");
        project.write("0/solid/T", "solid {{size}}");
        project.write("0/mesh.bin", b"\0{{\xff");
        project.write("system/dict", "{{size}}");
        project.egro(&["try", "size=1.5", "load=2"], 0);
        let read = |file| project.read(&format!("study.runs/try/{file}"));
        assert_eq!([read("0/air/T"), read("0/solid/T")], ["air 2.0", "solid 1.5"]);
        assert_eq!(std::fs::read(project.path("study.runs/try/0/mesh.bin")).unwrap(), b"\0{{\xff");
        let is_folder = templates.ends_with("'system'");
        assert_eq!(read(if is_folder { "system/dict" } else { "dict" }), "1.5");
    }
}

#[test]
fn a_study_that_looks_for_a_nested_template_at_the_top_still_finds_it() {
    let project = Project::new(&format!("{SPACER}files = ['case']"), "");
    project.write("case/solve.sh", SOLVE);
    project.edit("templates = [\"solve.sh\"]", "templates = ['case/solve.sh']");
    project.egro(&["try"], 0);
}

#[test]
fn a_filled_template_can_be_the_standard_input() {
    let project = Project::new(&format!("{SPACER}stdin = 'solve.sh'"), SOLVE);
    project.edit(r#"["sh", "solve.sh"]"#, "['sh']");
    assert_has(&project.egro(&["try", "size=2", "load=1"], 0), &["stress = 0.5"]);
}

#[test]
fn a_real_keeps_its_point_though_all_its_values_are_whole() {
    let project = Project::new(SPACER, &format!("echo '[{{{{size:8}}}}]' >deck\n{SOLVE}"));
    project.edit("range = [0.5, 2]\ntolerance = 0.1", "values = [2.0, 3.0, 4.0]");
    project.egro(&["try", "size=3"], 0);
    assert_eq!(project.read("study.runs/try/deck"), "[      3.]\n");
}

#[test]
fn the_local_method_takes_a_wide_field() {
    let solver = SOLVE.replace("}};", ":20}};").replace("load}}", "load:20}}");
    let project = Project::new(&format!("method = 'local'\n{SPACER}"), &solver);
    project.edit("budget = 24", "budget = 300");
    project.solve();
}

/// A solver that prints its stress in GPa when it is large, as `%g` with engineering prefixes does.
fn with_changing_units() -> Project {
    let solver = r#"awk 'BEGIN { s = {{size}}; x = 500 * {{load}} / s; print "cost =", exp(s / 2)
        if (x < 1000) printf "stress = %.12f MPa\n", x; else printf "stress = %.15f GPa\n", x / 1000 }'"#;
    let project = Project::new(SPACER, solver);
    project.edit("upper = 2", "upper = 1000");
    project
}

#[test]
fn a_unit_that_changes_is_an_error_until_one_is_named() {
    let project = with_changing_units();
    assert_has(&project.egro(&["run"], 2), &["\"MPa\"", "\"GPa\"", "unit = "]);
    let hint = project.egro(&["run"], 2);
    let (unit, limit) = if hint.contains("unit = \"MPa\"") { ("MPa", 1000) } else { ("GPa", 1) };
    project.edit("upper = 1000", &format!("upper = {limit}\nunit = '{unit}'"));
    project.solve();
    assert_eq!(project.status()["failures"], 0);
}

#[test]
fn a_unit_of_another_kind_stops_the_study_at_no_cost() {
    let project = with_changing_units();
    project.edit("upper = 1000", "upper = 1000\nunit = 'kN'");
    assert_has(&project.egro(&["run"], 2), &["cannot be converted to \"kN\""]);
    assert_eq!(project.status()["calls"], 0);
}

#[test]
fn numbers_are_read_as_meant_or_refused() {
    for (keys, printed, wanted) in [
        ("suffixes = 'spice'", "26.3770p", Some("2.6377e-11")),
        ("suffixes = 'spice'", "10meg", Some("10000000.0")),
        ("", "26.3770p", None),
        ("", "10meg", None),
        ("", "7.0056dB", Some("7.0056")),
        ("", "4.11%", Some("4.11")),
        ("", "89.76°", Some("89.76")),
        ("", "1.000 e 6", Some("1000000.0")),
        ("", "1.5 x 10^3", Some("1500.0")),
    ] {
        let solver = format!("echo 'cost = 1'; echo; echo 'stress = {printed}'");
        let project = Project::new(&format!("{SPACER}{keys}"), &solver);
        let shown = project.egro(&["try"], i32::from(wanted.is_none()));
        if let Some(wanted) = wanted {
            let source = format!("stdout.txt, line 3: \"stress = {printed}\"");
            assert_has(&shown, &[&format!("  stress = {wanted}\n"), &source]);
        }
    }
}

#[test]
fn a_log_larger_than_the_memory_is_read() {
    let log = "yes 'iteration 12: residual = 1.5e-3, and nothing else to say' | head -c 120000000";
    let solver = format!("echo 'cost = 3'; {log}; printf '\ntable\n1 0.5\n'");
    let project = Project::new(&format!("{SPACER}fails_if = 'ERROR'"), &solver);
    project.edit("upper = 2", "upper = 2\nafter = '^table'\ncolumn = 2");
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "ulimit -d 100000 && exec \"$0\" try", env!("CARGO_BIN_EXE_egro")]);
    let output = limited.current_dir(project.path("")).output().unwrap();
    let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_has(&shown, &["cost = 3.0", "stress = 0.5"]);
}
