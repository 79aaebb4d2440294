//! A study in a scratch folder.

use serde_json::Value;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// The robust optimum is 1.1. `[simulator]` comes last, so that keys can be appended.
pub const SPACER: &str = r#"budget = 24

[design.size]
range = [0.5, 2]
tolerance = 0.1

[environment.load]
range = [1, 2]

[objective.cost]

[constraint.stress]
upper = 2

[simulator]
command = ["sh", "solve.sh"]
templates = ["solve.sh"]
"#;

pub const SOLVE: &str = r#"awk 'BEGIN { s = {{size}}; f = {{load}}
    printf "cost = %.17g\nstress = %.17g\n", exp(s / 2) + f / 4, f / s }'
"#;

pub struct Project(tempfile::TempDir);

impl Project {
    pub fn empty() -> Self {
        Self::named("my étude $x ")
    }

    pub fn named(prefix: &str) -> Self {
        Self(tempfile::Builder::new().prefix(prefix).tempdir().unwrap())
    }

    pub fn new(study: &str, solver: &str) -> Self {
        let project = Self::empty();
        project.write("study.toml", study);
        project.write("solve.sh", solver);
        project
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn write(&self, file: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), text).unwrap();
    }

    /// Makes a script the program of that name.
    pub fn install(&self, name: &str, script: &str) {
        self.write("script", format!("#!/bin/sh\n{script}\n"));
        // A file that this process has written may still be open in another test's child, and so not run.
        let mut install = Command::new("sh");
        install.args(["-c", "mkdir -p bin && install script bin/$0", name]);
        assert!(install.current_dir(self.path("")).status().unwrap().success());
    }

    /// Empty if it is not there.
    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap_or_default()
    }

    pub fn edit(&self, from: &str, to: &str) {
        assert!(self.read("study.toml").contains(from));
        self.write("study.toml", self.read("study.toml").replace(from, to));
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_egro"));
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        command.args(arguments).current_dir(self.0.path()).env("PATH", path);
        command
    }

    pub fn start(&self) -> Child {
        self.command(&["run"]).stdout(Stdio::null()).spawn().unwrap()
    }

    /// All that it printed.
    #[track_caller]
    pub fn egro(&self, arguments: &[&str], status: i32) -> String {
        let output = self.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{text}");
        text
    }

    pub fn status(&self) -> Value {
        let output = self.command(&["status", "study.toml", "--json"]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn design(&self, name: &str) -> f64 {
        self.status()["design"][name].as_f64().unwrap()
    }

    pub fn samples(&self) -> Vec<Vec<f64>> {
        self.egro(&["export"], 0);
        let row =
            |line: &str| line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        self.read("study.samples.csv").lines().skip(1).map(row).collect()
    }

    #[track_caller]
    pub fn solve(&self) -> String {
        let log = self.egro(&["run"], 0);
        assert!((1.1 - 1e-6..1.12).contains(&self.design("size")), "{log}");
        log
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn signal(name: &str, process: impl ToString) {
    assert!(
        Command::new("kill")
            .args(["-s", name, "--", &process.to_string()])
            .status()
            .unwrap()
            .success()
    );
}

pub fn is_alive(process: &str) -> bool {
    let state =
        Command::new("ps").args(["-o", "stat=", "-p", process.trim()]).output().unwrap().stdout;
    !state.is_empty() && state[0] != b'Z'
}
