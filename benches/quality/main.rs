//! Scores the designs that the library recommends, on the true functions.

mod aids;
mod arguments;
mod brute_force;
mod problem;
#[path = "../random/mod.rs"]
mod random;
mod score;
mod setup;
mod suites;
mod table;
mod truth;

use std::process::ExitCode;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;

use arguments::{Arguments, Task, USAGE};
use problem::Problem;
use score::Run;

fn main() -> ExitCode {
    match Arguments::parse(std::env::args().skip(1)).and_then(|arguments| perform(&arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn perform(arguments: &Arguments) -> Result<(), String> {
    let mut problems = suites::select(&arguments.names)?;
    for problem in &mut problems {
        (problem.has_arrays, problem.aid) = (arguments.arrays, arguments.aid);
        (problem.outage, problem.has_late_limit) = (arguments.outage, arguments.late_limit);
    }
    match arguments.task {
        Task::Score => print_scores(&problems, arguments)?,
        Task::Optimum => problems.iter().for_each(print_optimum),
        Task::Help => println!("{USAGE}"),
    }
    Ok(())
}

fn print_scores(problems: &[Problem], arguments: &Arguments) -> Result<(), String> {
    let mut all_runs = Vec::new();
    println!("{}", table::heading());
    for problem in problems {
        let runs = run_seeds(problem, arguments)?;
        println!("{}", table::summary(problem.name, &runs));
        if arguments.each {
            runs.iter().for_each(|run| println!("{}", table::detail(run)));
        }
        all_runs.extend(runs);
    }
    println!("{}", table::summary("all", &all_runs));
    Ok(())
}

/// One run per seed, in the order of the seeds, shared among `jobs` threads.
fn run_seeds(problem: &Problem, arguments: &Arguments) -> Result<Vec<Run>, String> {
    let taken = AtomicU32::new(0);
    let work = || {
        std::iter::repeat_with(|| taken.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < arguments.seeds.get())
            .map(|index| arguments.first_seed.wrapping_add_unsigned(index))
            .map(|seed| {
                score::run(
                    problem,
                    arguments.share,
                    arguments.workers.get(),
                    seed,
                    &arguments.options,
                )
            })
            .collect::<Result<Vec<Run>, String>>()
    };
    let batches = thread::scope(|scope| {
        let workers: Vec<_> = (0..arguments.jobs.get()).map(|_| scope.spawn(work)).collect();
        let finished = workers.into_iter().map(|worker| worker.join().expect("a run panicked"));
        finished.collect::<Result<Vec<_>, String>>()
    })?;
    let mut runs: Vec<Run> = batches.into_iter().flatten().collect();
    runs.sort_by_key(|run| run.seed);
    Ok(runs)
}

fn print_optimum(problem: &Problem) {
    let design = brute_force::robust_optimum(problem);
    let verdict = truth::judge(problem, &design);
    println!(
        "{}: optimum {:.9} (recorded {}), feasible {}",
        problem.name, verdict.objective, problem.target.optimum, verdict.feasible
    );
    println!("    design {design:.7?}");
    println!("    excess over each limit {:.7?}", verdict.excesses);
}
