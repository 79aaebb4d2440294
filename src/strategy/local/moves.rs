//! The cone programs that move a design away from its bad neighbours.

use super::neighbourhood::Neighbourhood;
use crate::numeric::cone::{Affine, ConeProgram};
use crate::numeric::vector::{add_scaled, norm};
use crate::problem::Space;
use crate::robust::Criterion;

/// A direction must make at least this cosine with the way back from every bad neighbour.
const LEAST_COSINE: f64 = 0.05;
/// Rounds of adding the bad points that a move would run into.
const MOST_CHECKS: usize = 5;
const MOST_BAD_NEIGHBOURS: usize = 60;

/// A cone program in `step / radius`, whose length is at most 1 and which keeps the design allowed.
fn step_program(space: &Space, design: &[f64], radius: f64) -> ConeProgram {
    let mut program = ConeProgram::new(design.len());
    let length =
        program.length((0..design.len()).map(|i| Affine::default().plus(i, 1.0)).collect());
    program.at_most_zero(&Affine::new(-1.0, []).plus(length, 1.0));
    for (i, &x) in design.iter().enumerate() {
        for (room, sign) in [(x, -1.0), (1.0 - x, 1.0)].into_iter().filter(|bound| bound.0 < radius)
        {
            program.at_most_zero(&Affine::new(-room / radius, []).plus(i, sign));
        }
    }
    for cut in space.designs.cuts.iter().cloned().chain(space.designs.tangents(design, 0.0)) {
        let room = (cut.limit - crate::numeric::vector::dot(&cut.normal, design)).max(0.0);
        program.at_most_zero(&Affine::new(-(room / radius).min(2.0), cut.normal.iter().copied()));
    }
    program
}

fn moved(space: &Space, design: &[f64], length: f64, direction: &[f64]) -> Vec<f64> {
    let mut design = design.to_vec();
    add_scaled(&mut design, length, direction);
    space.designs.project(&mut design);
    design
}

/// The part of a point's offset from a design's nominal point that a move can undo.
fn bearing(space: &Space, design: &[f64], point: &[f64]) -> Vec<f64> {
    let centre = vec![0.0; space.scenarios.dimension];
    let (mut offset, mut bearing) = (point.to_vec(), vec![0.0; design.len()]);
    add_scaled(&mut offset, -1.0, &space.point(design, &centre));
    space.design_gradient(design, &centre, &offset, &mut bearing);
    let length = norm(&bearing).max(f64::MIN_POSITIVE);
    bearing.iter().map(|b| b / length).collect()
}

/// The design within `radius` that is best by the neighbours' gradients, and its expected merit:
/// `objective + penalty * max(0, constraint + margin)`.
pub fn downhill(
    space: &Space,
    criteria: &[Criterion],
    neighbourhood: &Neighbourhood,
    radius: f64,
    (penalty, margin): (f64, f64),
) -> Option<(Vec<f64>, f64)> {
    let (mut program, size) =
        (step_program(space, &neighbourhood.design, radius), neighbourhood.design.len());
    let (level, violation, penalised) =
        (program.variable(), program.variable(), program.variable());
    let (top, mut gradient) = (neighbourhood.merit(criteria, margin).level, vec![0.0; size]);
    for neighbour in &neighbourhood.neighbours {
        space.design_gradient(
            &neighbourhood.design,
            &neighbour.scenario,
            &neighbour.gradient,
            &mut gradient,
        );
        let (value, bound) = if criteria[neighbour.criterion].is_constraint {
            (neighbour.loss + margin, violation)
        } else {
            (neighbour.loss - top, level)
        };
        program.at_most_zero(
            &Affine::new((value / radius).max(-1e6), gradient.iter().copied()).plus(bound, -1.0),
        );
    }
    for failure in &neighbourhood.failures {
        let towards =
            bearing(space, &neighbourhood.design, &space.point(&neighbourhood.design, failure));
        program.at_most_zero(&Affine::new(1.0, towards).plus(violation, -1.0));
    }
    program.at_most_zero(&Affine::default().plus(violation, -1.0));
    program.at_most_zero(
        &Affine::default().plus(level, 1.0).plus(violation, penalty).plus(penalised, -1.0),
    );
    let solution = program.minimise(penalised)?;
    Some((
        moved(space, &neighbourhood.design, radius, &solution[..size]),
        top + radius * solution[penalised],
    ))
}

/// The robust local move of Bertsimas, Nohadani and Teo (2007), which needs no slopes and so also
/// leaves a peak inside the range: the direction most away from the bad points in range, and the
/// shortest step that puts them all out of it. `None` at a robust local minimum.
pub fn excluding(space: &Space, design: &[f64], bad_points: &[&[f64]]) -> Option<Vec<f64>> {
    let in_range = |design: &[f64]| {
        bad_points
            .iter()
            .copied()
            .filter(|point| space.own_scenario(design, point).is_some())
            .take(MOST_BAD_NEIGHBOURS)
            .collect::<Vec<_>>()
    };
    let neighbours = in_range(design);
    let (mut program, mut added) = (step_program(space, design, 0.01), neighbours.clone());
    let cosine = program.variable();
    for _ in 0..MOST_CHECKS {
        added.iter().for_each(|point| {
            program
                .at_most_zero(&Affine::new(0.0, bearing(space, design, point)).plus(cosine, -1.0))
        });
        let solution =
            program.minimise(cosine).filter(|solution| solution[cosine] < -LEAST_COSINE)?;
        let at = |length: f64| moved(space, design, length, &solution[..design.len()]);
        let excludes = |&length: &f64| {
            let design = at(length);
            neighbours.iter().all(|point| space.own_scenario(&design, point).is_none())
        };
        let target = at((0..80).map(|i| 1e-6 * 1.2_f64.powi(i)).find(excludes)?);
        added = in_range(&target);
        if added.is_empty() {
            return Some(target);
        }
    }
    None
}
