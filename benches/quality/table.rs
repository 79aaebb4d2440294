//! The printed table.

use crate::score::Run;

pub fn heading() -> String {
    row([
        "problem",
        "solved",
        "falsely feasible",
        "said feasible",
        "worse than start",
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
        &count(|run| run.claimed).to_string(),
        &count(|run| run.is_worse).to_string(),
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

fn row(cells: [&str; 11]) -> String {
    const WIDTHS: [usize; 10] = [9, 18, 15, 18, 9, 15, 24, 12, 8, 9];
    let rest = cells[1..].iter().zip(WIDTHS).map(|(cell, width)| format!("{cell:>width$}"));
    format!("{:<12}{}", cells[0], rest.collect::<String>())
}

fn median(runs: &[Run], of: fn(&Run) -> f64) -> f64 {
    let mut values: Vec<f64> = runs.iter().map(of).collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}
