//! The printed table.

use crate::score::Run;

pub fn heading() -> String {
    row([
        "problem",
        "solved",
        "falsely feasible",
        "covered",
        "median regret",
        "median error/tolerance",
        "mean calls",
        "rounds",
        "ms/call",
    ])
}

pub fn summary(name: &str, runs: &[Run]) -> String {
    let count = |test: fn(&Run) -> bool| runs.iter().filter(|run| test(run)).count();
    let mean = |of: fn(&Run) -> f64| runs.iter().map(of).sum::<f64>() / runs.len() as f64;
    row([
        name,
        &format!("{}/{}", count(Run::solved), runs.len()),
        &count(Run::falsely_feasible).to_string(),
        &count(Run::covered).to_string(),
        &format!("{:.1e}", median(runs, |run| run.regret)),
        &format!("{:.1e}", median(runs, |run| run.error / run.tolerance)),
        &format!("{:.1}", mean(|run| f64::from(run.calls))),
        &format!("{:.1}", mean(|run| f64::from(run.rounds))),
        &format!("{:.1}", mean(|run| 1e3 * run.seconds / f64::from(run.calls))),
    ])
}

pub fn detail(run: &Run) -> String {
    let Run { seed, calls, design, value, error, true_value, claimed, feasible, .. } = run;
    let regret = run.regret / run.tolerance;
    format!(
        "    seed {seed:<3} calls {calls:<4} regret/tolerance {regret:<9.2e} \
         reported {value:.6} +- {error:.1e}  true {true_value:.6}  \
         claimed {claimed:<5} feasible {feasible:<5} design {design:.5?}"
    )
}

fn row([name, solved, falsely, covered, regret, error, calls, rounds, time]: [&str; 9]) -> String {
    format!(
        "{name:<12}{solved:>8}{falsely:>18}{covered:>9}{regret:>15}{error:>24}{calls:>12}{rounds:>8}{time:>9}"
    )
}

fn median(runs: &[Run], of: fn(&Run) -> f64) -> f64 {
    let mut values: Vec<f64> = runs.iter().map(of).collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}
