//! The decomposed problems of Rehman (2016), chapters 6 and 7, each judged on its true function.

use egro::{Error, Outcome, Sense, Step, Study};

type Formula = fn(&[f64]) -> f64;

pub struct System {
    pub name: &'static str,
    pub budget: i32,
    /// Counts and half-widths of the design variables, and of the environment variables.
    designs: (usize, f64),
    environments: (usize, f64),
    /// Which inputs each component takes, and what it makes of them.
    components: Vec<(Vec<usize>, Formula)>,
    /// The objective and a constraint that must not be positive, from inputs and outputs.
    join: fn(&[f64], &[f64]) -> Vec<f64>,
    /// The scenario that is worst for each response at a design.
    worst: fn(&[f64]) -> [Vec<f64>; 2],
    optimum: f64,
    tolerance: f64,
}

fn squares(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn cosines(x: &[f64]) -> f64 {
    x.iter().map(|x| (0.2 * std::f64::consts::PI * x).cos()).sum()
}

pub fn all() -> [System; 3] {
    let camel = System {
        name: "camel",
        budget: 12,
        designs: (2, 5.0),
        environments: (0, 0.0),
        components: vec![(vec![0], squares), (vec![0, 1], |x| x[0] * x[1]), (vec![1], squares)],
        join: |_, c| vec![2.0 * c[0] - 1.05 * c[0].powi(2) + c[0].powi(3) / 6.0 + c[1] + c[2]],
        worst: |_| Default::default(),
        optimum: 0.0,
        tolerance: 1e-3,
    };
    let (first, second): (Vec<usize>, Vec<usize>) = (0..10).partition(|&i| i < 4);
    let rastrigin = System {
        name: "rastrigin",
        budget: 55,
        designs: (10, 5.12),
        components: vec![
            (first.clone(), squares),
            (first, cosines),
            (second.clone(), squares),
            (second, cosines),
        ],
        join: |_, c| {
            vec![0.01 * (100.0 + c[0] - 10.0 * c[1] + c[2] - 10.0 * c[3]).powi(2), 35.0 - c[0]]
        },
        optimum: 46.03,
        tolerance: 0.9,
        ..camel
    };
    let p4 = System {
        name: "P4",
        budget: 70,
        designs: (5, 5.0),
        environments: (5, 3.0),
        components: vec![
            (vec![0, 1, 3, 4], |x| 2.0 * x[0] * x[3] + 3.0 * x[2] * x[1]),
            (vec![2, 3, 4], |x| x[2] * x[0] + 5.0 * squares(&x[1..])),
            (vec![0, 1, 2, 5, 6, 7], |x| (0..3).map(|i| x[3 + i] * (x[i] * x[i] - 1.0)).sum()),
            ((5..10).collect(), squares),
            (vec![0, 1, 2, 3, 5, 6, 7, 8], |x| {
                5.0 * x[0] - x[1] + x[2] + x[3] + x[4] - x[5] + x[6] + x[7]
            }),
        ],
        join: |x, c| {
            let apart = x[8] - x[9];
            vec![
                c[0] + c[1] + c[2] - c[3] - x[3] * (apart - 5.0) + x[4] * (apart + 3.0),
                c[4] - x[4] - x[9],
            ]
        },
        // The objective is a separate parabola in each environment variable.
        worst: |x| {
            let slopes =
                [x[0] * x[0] - 1.0, x[1] * x[1] - 1.0, x[2] * x[2] - 1.0, x[4] - x[3], x[3] - x[4]];
            [
                slopes.map(|slope| (0.5 * slope).clamp(-3.0, 3.0)).to_vec(),
                vec![3.0, -3.0, 3.0, 3.0, -3.0],
            ]
        },
        optimum: -0.523_607_24,
        tolerance: 0.13,
    };
    [camel, rastrigin, p4]
}

impl System {
    fn truth(&self, inputs: &[f64]) -> Vec<f64> {
        let output = |(wires, formula): &(Vec<usize>, Formula)| {
            formula(&wires.iter().map(|&i| inputs[i]).collect::<Vec<_>>())
        };
        (self.join)(inputs, &self.components.iter().map(output).collect::<Vec<_>>())
    }

    fn define(&self) -> Result<Study, Error> {
        let (mut study, join, count) =
            (Study::new(), self.join, self.designs.0 + self.environments.0);
        let names: Vec<String> = (0..count).map(|i| format!("x{i}")).collect();
        for (i, name) in names.iter().enumerate() {
            if i < self.designs.0 {
                study.add_design(name, -self.designs.1, self.designs.1)?
            } else {
                study.add_environment(name, -self.environments.1, self.environments.1)?
            }
        }
        study.add_objective("f", Sense::Minimize)?;
        if self.truth(&vec![0.0; count]).len() > 1 {
            study.add_constraint("h", f64::NEG_INFINITY, 0.0)?;
        }
        for (index, (wires, _)) in self.components.iter().enumerate() {
            study.add_component(&index.to_string(), wires.len(), 1)?;
            study.add_instance(
                &index.to_string(),
                &wires.iter().map(|&i| names[i].as_str()).collect::<Vec<_>>(),
            )?;
        }
        study.set_system(move |arguments, responses| {
            responses.copy_from_slice(&join(arguments, &arguments[count..]));
            Outcome::Done
        });
        Ok(study)
    }

    /// Whether a run reaches the target, and its calls for each component on average.
    pub fn run(&self, seed: i32) -> Result<(bool, f64), Error> {
        let mut study = self.define()?;
        study.set_int("budget", self.budget)?;
        study.set_int("seed", seed)?;
        let simulate = |request: &egro::Request, outputs: &mut [f64]| {
            let (name, inputs) =
                request.component.as_ref().expect("a system's requests name a component");
            outputs[0] =
                self.components[name.parse::<usize>().expect("components are numbered")].1(inputs);
            Outcome::Done
        };
        while study.step_with(simulate)? == Step::Simulated {}
        let design = study.optimum()?;
        let [for_objective, for_constraint] =
            (self.worst)(&design).map(|scenario| self.truth(&[&design[..], &scenario].concat()));
        let is_solved = for_objective[0] <= self.optimum + self.tolerance
            && for_constraint.get(1).is_none_or(|&h| h <= 1e-6);
        Ok((is_solved, f64::from(study.get_int("calls")?) / self.components.len() as f64))
    }
}
