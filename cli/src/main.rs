//! The `egro` command: a study of any solver that reads and writes files.

mod commands;
mod jobs;
mod results;
mod simulator;
mod study_file;
mod text;

use anyhow::{Result, ensure};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use commands::{Busy, ERROR, OnEdit, init, model, run, status, trial};
use std::fmt::Display;
use std::io::Write;
use std::panic::{self, UnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

fn interface() -> Command {
    let path = |name| Arg::new(name).value_parser(value_parser!(PathBuf));
    let on_study = |name, about| {
        Command::new(name)
            .about(about)
            .arg(path("study").default_value("study.toml").help("The study file"))
    };
    let output = |help| path("output").short('o').long("output").value_name("FILE").help(help);
    let flag = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let values =
        |name| Arg::new(name).value_name("NAME=VALUE").num_args(1..).action(ArgAction::Append);
    Command::new("egro")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Finds the design that is best in the worst case, in few runs of your solver")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            on_study("init", "Write a commented study that runs as it is"),
            on_study("try", "Run one simulation, and show what was read")
                .arg(values("values").help("Inputs to set; the others take a middle value")),
            on_study("run", "Run the study, or carry on with it")
                .arg(
                    values("check")
                        .long("check")
                        .help("Also check this design, such as a rounded one; or the one for a limit of the trade-off"),
                )
                .args([
                    flag("keep-samples").help("After an edit of the solver's files: its samples still hold"),
                    flag("withdraw-samples")
                        .conflicts_with("keep-samples")
                        .help("After an edit of the solver's files: withdraw its samples"),
                ])
                .after_help(
                    "Exit status: 0 feasible, 1 not shown feasible, 2 an error, 130 interrupted",
                ),
            on_study("status", "Show the best design so far").arg(flag("json").help("As a JSON object")),
            on_study("tune", "Show the settings of the tunings for one built unit")
                .arg(values("values").help("What was measured on it: dimensions as built, and conditions"))
                .arg(flag("json").help("As a JSON object"))
                .after_help("Exit status: 0 it is expected to keep its limits, 1 it is not, 2 an error"),
            on_study("assess", "Show the verdict on a design, from the journal alone")
                .arg(values("values").help("Design variables to set; the others are those of the answer"))
                .arg(flag("json").help("As a JSON object"))
                .after_help("Exit status: 0 feasible, 1 not shown feasible, 2 an error"),
            on_study("predict", "Write the model's values and errors for a table of points")
                .arg(path("points").help("A table with a column for each input"))
                .arg(output("Where to, if not POINTS.predicted.csv")),
            on_study("report", "Write the HTML report").arg(output("Where to, if not study.html")),
            on_study("export", "Write the samples as a table")
                .arg(output("Where to, if not study.samples.csv"))
                .arg(
                    Arg::new("component")
                        .long("component")
                        .value_name("NAME")
                        .help("Those of this component"),
                )
                .arg(flag("tradeoff").conflicts_with("component").help("The trade-off instead, to study.tradeoff.csv")),
            Command::new("supervise").hide(true),
            Command::new("solve-fin").hide(true).arg(Arg::new("deck").required(true)),
        ])
}

fn perform(name: &str, given: &ArgMatches) -> Result<u8> {
    let path = |name| given.get_one::<PathBuf>(name).map(PathBuf::as_path);
    let word = |name| given.get_one::<String>(name).map(String::as_str);
    let words =
        |name| given.get_many::<String>(name).unwrap_or_default().cloned().collect::<Vec<_>>();
    let study = || path("study").unwrap_or("".as_ref());
    match name {
        "run" => {
            let choices = [("keep-samples", OnEdit::Keep), ("withdraw-samples", OnEdit::Withdraw)];
            let chosen = choices.into_iter().find(|(flag, _)| given.get_flag(flag));
            return run::run(study(), &words("check"), chosen.map_or(OnEdit::Stop, |own| own.1));
        }
        "try" | "tune" | "assess" => {
            let (mut study, mut values) = (study(), words("values"));
            // The study file may be left out before the values too.
            if !study.exists() && study.to_string_lossy().contains('=') {
                values.insert(0, study.to_string_lossy().into_owned());
                study = "study.toml".as_ref();
            }
            return match name {
                "try" => trial::run(study, &values),
                "assess" => model::assess(study, &values, given.get_flag("json")),
                _ => status::tune(study, &values, given.get_flag("json")),
            };
        }
        "predict" => {
            // The study file may be left out before the table.
            let (study, points) =
                path("points").map_or(("study.toml".as_ref(), study()), |own| (study(), own));
            ensure!(study != points, "name a table of points, as in `egro predict points.csv`");
            model::predict(study, points, path("output"))?
        }
        "init" => init::write(study())?,
        "status" => status::status(study(), given.get_flag("json"))?,
        "report" => status::report(study(), path("output"))?,
        "export" if given.get_flag("tradeoff") => status::export_tradeoff(study(), path("output"))?,
        "export" => status::export(study(), path("output"), word("component"))?,
        "solve-fin" => init::solve_fin(word("deck").unwrap_or_default())?,
        _ => jobs::supervise()?,
    }
    Ok(0)
}

fn complain(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "egro: {message}");
}

/// The exit status of some work, which is `ERROR` if it fails or panics.
fn status_of(work: impl FnOnce() -> Result<u8> + UnwindSafe) -> u8 {
    // The panic hook has already told of a panic.
    panic::catch_unwind(work).unwrap_or(Ok(ERROR)).unwrap_or_else(|cause| {
        complain(format_args!("{cause:#}"));
        ERROR
    })
}

fn main() -> ExitCode {
    panic::set_hook(Box::new(|fault| {
        let cause = fault.to_string().replace('\n', " ");
        complain(format_args!(
            "a fault in egro ({cause}); the journal keeps every finished simulation; please report this"
        ));
    }));
    ExitCode::from(status_of(|| {
        let arguments = interface().get_matches();
        arguments.subcommand().map_or(Ok(ERROR), |(name, given)| {
            // A run tells of each of its steps itself. Any other command ends at once on Ctrl-C.
            let done = Busy::default().during("working out the answer", || perform(name, given));
            done.unwrap_or(Ok(ERROR))
        })
    }))
}

#[test]
fn a_panic_ends_the_command_as_an_error_does() {
    assert_eq!(status_of(|| panic!("no such row")), ERROR);
    assert_eq!(status_of(|| Ok(1)), 1);
}
