//! Scores the library on systems of components. `cargo bench --bench systems -- [SEEDS]`

mod problems;

fn main() -> Result<(), egro::Error> {
    let seeds = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(20);
    println!("system      solved  budget  mean calls per component");
    for system in problems::all() {
        let runs = (0..seeds).map(|seed| system.run(seed)).collect::<Result<Vec<_>, _>>()?;
        let (solved, calls) =
            (runs.iter().filter(|run| run.0).count(), runs.iter().map(|run| run.1).sum::<f64>());
        println!(
            "{:10} {solved:4}/{seeds} {:7} {:25.1}",
            system.name,
            system.budget,
            calls / f64::from(seeds)
        );
    }
    Ok(())
}
