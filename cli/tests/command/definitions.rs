//! Study files, right and wrong.

use crate::project::{Project, SOLVE, SPACER, assert_has};
use egro::{Sense, Study};

#[test]
fn a_mistake_is_named_with_its_line_and_its_mend() {
    for (right, wrong, line, words) in [
        ("budget", "buget", 1, "nearest is \"budget\""),
        ("budget = 24", "budget = 2.5", 1, "whole number"),
        ("budget = 24", "method = 'egor'", 1, "egro"),
        ("tolerance", "tolerence", 5, "nearest is \"tolerance\""),
        ("= 0.1", "= '2 percent'", 5, "not a number"),
        ("= 0.1", "= [0.1, '2%']", 5, "both sides"),
        ("[0.5, 2]", "[0.5, 2, 3]", 4, "two values"),
        ("[0.5, 2]", "[2, 0.5]", 3, "size"),
        ("[environment.", "[enviroment.", 7, "nearest is \"environment\""),
        ("cost]\n", "cost]\nsense = 'maximum'", 11, "nearest is \"maximi"),
        ("cost]\n", "cost]\nformula = 'sise'", 11, "\"size\""),
        ("cost]\n", "cost]\nfile = ''", 11, "name a file"),
        ("cost]\n", "cost]\npattern = 'cost'", 11, "parentheses"),
        ("cost]\n", "cost]\nmeasure = 'cvar'", 10, "\"level\""),
        ("upper = 2", "", 12, "\"upper\" or \"lower\""),
        ("upper = 2", "upper = = 2", 13, ""),
        ("[\"sh\", \"solve.sh\"]", "'sh solve.sh'", 16, "as a list"),
        ("\"sh\",", "'sbatch',", 16, "--wait"),
        ("\"sh\",", "'sh', '{{laod}}',", 16, "nearest is \"load\""),
        ("templates = [\"solve", "templates = [\"absent", 17, "absent.sh"),
        ("templates = [\"solve.sh", "files = [\".", 17, "holds the study"),
    ] {
        let project = Project::new(SPACER, SOLVE);
        project.edit(right, wrong);
        assert_has(&project.egro(&["run"], 2), &[&format!("study.toml, line {line}:"), words]);
        assert!(!project.path("study.journal").exists());
    }
    let project = Project::new(SPACER, "\n\necho {{sixe:8}}");
    assert_has(&project.egro(&["run"], 2), &["solve.sh, line 3:", "nearest is \"size\""]);
}

#[test]
fn files_are_read_in_any_usual_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let project = Project::empty();
        let study = "[design.\"höhe\"]\nrange = [1.0D+03, 2.d3]\n[objective.\"größe\"]\n[simulator]\ncommand = ['true']\ntemplates = ['deck']\nresults = 'deck'\n";
        project.write("study.toml", encode(study));
        project.write("deck", encode("x = {{höhe:7}}\n größe = 0.25D+01\n"));
        assert_has(&project.egro(&["try"], 0), &["größe = 2.5"]);
        let filled = std::fs::read(project.path("study.runs/try/deck")).unwrap();
        assert_eq!(filled, encode("x =   1500.\n größe = 0.25D+01\n"));
    }
}

const EVERY_KEY: &str = r#"
    budget = 33
    seed = 4
    threads = 2
    initial_samples = 9
    check = 5
    kappa = 2
    stop_tolerance = 1e-5
    target = -1
    method = "auto"
    surrogate = "kriging"
    balls = [["etch", "heat"]]
    [design]
    b = { range = [1, 2], tolerance = [0.1, 0.2], normal = [0, 0.05], scale = "log", start = 1.25 }
    a = { values = [3, 1, 2], tolerance = "5%" }
    n = { range = [1, 4], step = 1 }
    metal = { choices = ["steel", 7075], start = "7075" }
    [environment]
    heat = { range = [0, 9] }
    damp = { range = [0, 9], normal = [4, 2] }
    case = { choices = ["up", "down"] }
    [error]
    etch = { shift = { b = 0.02 } }
    shrink = { shift = { a = 0.01 }, relative = true }
    [design_constraint]
    sum = { coefficients = { a = 1, b = 2 }, upper = 6 }
    area = { formula = "a * b", lower = 1.1 }
    [constraint.stress]
    count = 3
    upper = 5
    noise = 0.1
    depends_on = [["a"], ["heat", "b"], ["a"]]
    [output.force]
    depends_on = ["n", "case"]
    [objective.cost]
    formula = "force * a"
    sense = "maximize"
    [constraint.gap]
    lower = 1
    measure = "mean_sd"
    level = 2
    [simulator]
    command = ["no-such-solver"]"#;

fn the_same_in_rust() -> Result<Study, egro::Error> {
    let (mut study, none) = (Study::new(), f64::INFINITY);
    for (key, value) in
        [("budget", 33), ("seed", 4), ("threads", 2), ("initial_samples", 9), ("check", 5)]
    {
        study.set_int(key, value)?;
    }
    for (key, value) in
        [("kappa", 2.0), ("stop_tolerance", 1e-5), ("target", -1.0), ("accuracy", 1e-3)]
    {
        study.set_real(key, value)?;
    }
    study.set_string("method", "auto")?;
    study.set_string("surrogate", "kriging")?;
    study.add_design("b", 1.0, 2.0)?;
    study.set_tolerance("b", 0.1, 0.2)?;
    study.set_normal("b", 0.0, 0.05)?;
    study.set_scale("b", "log")?;
    study.add_design("a", 1.0, 3.0)?;
    study.set_values("a", &[1.0, 2.0, 3.0])?;
    study.set_relative_tolerance("a", 0.05, 0.05)?;
    study.add_design("n", 1.0, 4.0)?;
    study.set_step("n", 1.0)?;
    study.add_design_choice("metal", &["steel", "7075"])?;
    study.add_environment("heat", 0.0, 9.0)?;
    study.add_environment("damp", 0.0, 9.0)?;
    study.set_normal("damp", 4.0, 2.0)?;
    study.add_environment_choice("case", &["up", "down"])?;
    study.add_error("etch", &[0.02, 0.0, 0.0, 0.0])?;
    study.add_relative_error("shrink", &[0.0, 0.01, 0.0, 0.0])?;
    study.add_ball(&["etch", "heat"])?;
    study.add_linear_constraint("sum", &[2.0, 1.0, 0.0, 0.0], -none, 6.0)?;
    study.add_design_constraint("area", "a * b", 1.1, none)?;
    study.set_start(&[1.25, 2.0, 2.0, 2.0])?;
    study.add_constraint_array("stress", 3, -none, 5.0)?;
    study.set_noise("stress", 0.1)?;
    for (member, inputs) in [(1, &["a"][..]), (2, &["b", "heat"]), (3, &["a"])] {
        study.set_dependence(&format!("stress[{member}]"), inputs)?;
    }
    study.add_output("force")?;
    study.set_dependence("force", &["n", "case"])?;
    study.add_objective("cost", Sense::Maximize)?;
    study.set_formula("cost", "force * a")?;
    study.add_constraint("gap", 1.0, none)?;
    study.set_measure("gap", "mean_sd", 2.0)?;
    Ok(study)
}

#[test]
fn every_key_makes_the_journal_that_its_call_makes() {
    let project = Project::new(EVERY_KEY, "");
    assert_has(&project.egro(&["run"], 2), &["cannot start"]);
    let mut study = the_same_in_rust().unwrap();
    study.open_journal(project.path("rust.journal")).and_then(|()| study.ask()).unwrap();
    // Only the command records its solver, which changes the checksums after it.
    let records = |file| {
        let journal = project.read(file);
        let shared = journal.lines().filter(|line| !line.starts_with("{\"solver\""));
        Vec::from_iter(shared.map(|line| line.rsplit_once(' ').unwrap().0.to_owned()))
    };
    assert_eq!(records("study.journal"), records("rust.journal"));
}

#[test]
fn old_data_is_imported_once() {
    let project = Project::new(SPACER, SOLVE);
    project.edit("budget = 24", "budget = 24\nimport = ['old.csv']");
    project.edit("upper = 2", "upper = 2\nsimulation_error = { absolute = 1e-9 }");
    project.write("old.csv", format!("size,load,cost,stress\n2,1,{},0.5\n", 1f64.exp() + 0.25));
    project.solve();
    project.solve();
    assert_eq!(project.samples().len() as u64, project.status()["calls"].as_u64().unwrap() + 1);
}
