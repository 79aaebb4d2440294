//! Settings by name.

use super::limits::MODELLED_INPUTS;
use super::responses::tradeoff::Tradeoff;
use crate::error::{Error, Result, error, require};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    Egro,
    EiVar,
    EiSample,
    Counterpart,
    Local,
}

/// The kind of surrogate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurrogateKind {
    Kriging,
    Linear,
    Quadratic,
}

impl SurrogateKind {
    /// The coefficients of a regression on this many inputs.
    pub fn coefficients(self, inputs: usize) -> Option<usize> {
        match self {
            Self::Kriging => None,
            Self::Linear => Some(inputs + 1),
            Self::Quadratic => Some((inputs + 1) * (inputs + 2) / 2),
        }
    }
}

const METHODS: &[(&str, Method)] = &[
    ("auto", Method::Auto),
    ("egro", Method::Egro),
    ("ei_var", Method::EiVar),
    ("ei_sample", Method::EiSample),
    ("local", Method::Local),
    ("counterpart", Method::Counterpart),
];
const SURROGATES: &[(&str, SurrogateKind)] = &[
    ("kriging", SurrogateKind::Kriging),
    ("linear", SurrogateKind::Linear),
    ("quadratic", SurrogateKind::Quadratic),
];

const INTEGER_KEYS: &str =
    "budget, seed, threads, initial_samples, gradients, local_beyond, check, sign_off";
const REAL_KEYS: &str = "kappa, stop_tolerance, accuracy, target, coarse_cost";
const TEXT_KEYS: &str = "method, surrogate";
/// Followed by the name of a response, it is the key of its noise.
pub const NOISE_KEY: &str = "noise:";
/// The key under which a journal keeps the trade-off.
pub const TRADEOFF_KEY: &str = "tradeoff";
/// More threads than this is taken for a mistake.
const MOST_THREADS: i32 = 1024;
pub const LOCAL_BEYOND_KEY: &str = "local_beyond";
/// Beyond this many inputs, a model can hold the gradients of too few samples.
const LOCAL_BEYOND: usize = 60;
/// The value in a journal that states none, as those before version 5 do.
pub const UNSTATED_LOCAL_BEYOND: usize = 30;
/// All the corners of twelve quantities. Each request of a sign-off ranks those that are left.
const MOST_SIGNED_CORNERS: i32 = 4096;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Setting {
    Integer(i32),
    Real(f64),
    Word(String),
}

impl std::fmt::Display for Setting {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Integer(value) => write!(formatter, "{value}"),
            Self::Real(value) => write!(formatter, "{value:?}"),
            Self::Word(word) => formatter.write_str(word),
        }
    }
}

pub type Settings = BTreeMap<String, Setting>;

#[derive(Clone, Debug)]
pub struct Options {
    /// What the host has set.
    pub given: Settings,
    /// Chosen from the number of inputs when not set.
    pub budget: Option<usize>,
    /// Chosen by the method when not set.
    pub initial_samples: Option<usize>,
    /// Whether the host has said that its answers come with gradients.
    pub has_gradients: bool,
    /// With gradients and more inputs than this, `auto` searches locally.
    pub local_beyond: usize,
    pub seed: i32,
    pub threads: usize,
    pub kappa: f64,
    pub stop_tolerance: f64,
    /// The most calls for checking; chosen from the inputs and the budget when not set.
    pub check: Option<usize>,
    /// The most corners in which the answer is to be simulated; zero if there is no sign-off.
    pub sign_off: usize,
    pub accuracy: f64,
    pub target: Option<f64>,
    /// The declared scatter between repeated runs, by the name of a response.
    pub noises: BTreeMap<String, f64>,
    /// The share of a call that one of the coarse model costs; zero if there is none.
    pub coarse_cost: f64,
    pub tradeoff: Option<Tradeoff>,
    pub method: Method,
    pub surrogate: SurrogateKind,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            given: Settings::new(),
            budget: None,
            initial_samples: None,
            has_gradients: false,
            local_beyond: LOCAL_BEYOND,
            seed: 0,
            threads: 1,
            kappa: 3.0,
            stop_tolerance: 1e-6,
            check: None,
            sign_off: 0,
            accuracy: 0.0,
            target: None,
            noises: BTreeMap::new(),
            coarse_cost: 0.0,
            tradeoff: None,
            method: Method::Auto,
            surrogate: SurrogateKind::Kriging,
        }
    }
}

fn unknown(kind: &str, key: &str) -> Error {
    error!(
        Argument,
        "{key:?} is not {kind} option; the integer options are {INTEGER_KEYS}; the real ones are {REAL_KEYS}; the string ones are {TEXT_KEYS}"
    )
}

fn choose<T: Copy>(key: &str, word: &str, choices: &[(&str, T)]) -> Result<T> {
    choices.iter().find(|(name, _)| *name == word).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        error!(Argument, "option {key}: {word:?} is unknown; use one of: {}", names.join(", "))
    })
}

impl Options {
    pub fn set(&mut self, key: &str, setting: Setting) -> Result<()> {
        match &setting {
            Setting::Integer(value) => self.set_int(key, *value)?,
            Setting::Real(value) => self.set_real(key, *value)?,
            Setting::Word(word) => self.set_string(key, word)?,
        }
        self.given.insert(key.into(), setting);
        Ok(())
    }

    fn set_int(&mut self, key: &str, value: i32) -> Result<()> {
        let within = |least: i32, most: i32| {
            require!(
                value >= least,
                Argument,
                "option {key}: {value} is too small; the least is {least}"
            );
            require!(
                value <= most,
                Argument,
                "option {key}: {value} is too large; the most is {most}"
            );
            Ok(value as usize)
        };
        match key {
            "budget" => self.budget = Some(within(1, i32::MAX)?),
            "initial_samples" => self.initial_samples = Some(within(2, 10_000)?),
            "threads" => self.threads = within(1, MOST_THREADS)?,
            "gradients" => self.has_gradients = within(0, 1)? == 1,
            LOCAL_BEYOND_KEY => self.local_beyond = within(0, MODELLED_INPUTS as i32)?,
            "check" => self.check = Some(within(0, i32::MAX)?),
            "sign_off" => self.sign_off = within(0, MOST_SIGNED_CORNERS)?,
            "seed" => self.seed = value,
            _ => return Err(unknown("an integer", key)),
        }
        Ok(())
    }

    fn set_real(&mut self, key: &str, value: f64) -> Result<()> {
        let within = |least: f64, most: f64| {
            require!(
                (least..=most).contains(&value),
                Argument,
                "option {key}: {value:?} is out of range; give a number from {least} to {most}"
            );
            Ok(value)
        };
        match (key, key.strip_prefix(NOISE_KEY)) {
            ("kappa", _) => self.kappa = within(0.0, 100.0)?,
            ("stop_tolerance", _) => self.stop_tolerance = within(0.0, 1.0)?,
            ("accuracy", _) => self.accuracy = within(0.0, 1.0)?,
            ("coarse_cost", _) => {
                require!(
                    value > 0.0 && value < 1.0,
                    Argument,
                    "option coarse_cost: it is {value:?}; give a share of a call of the simulator, above 0 and below 1"
                );
                self.coarse_cost = value;
            }
            ("target", _) => {
                require!(
                    value.is_finite(),
                    Argument,
                    "option target: it is {value:?}; give a finite number"
                );
                self.target = Some(value);
            }
            (_, Some(response)) => {
                require!(
                    value >= 0.0 && value.is_finite(),
                    Argument,
                    "noise of {response:?}: the standard deviation is {value:?}; give a finite number of zero or more"
                );
                self.noises.insert(response.into(), value);
            }
            _ => return Err(unknown("a real", key)),
        }
        Ok(())
    }

    fn set_string(&mut self, key: &str, word: &str) -> Result<()> {
        match key {
            #[cfg(egro_fault)]
            "fault" => panic!("injected for the test of the panic guard"),
            TRADEOFF_KEY => self.tradeoff = Some(Tradeoff::parse(word)?),
            "method" => self.method = choose(key, word, METHODS)?,
            "surrogate" => self.surrogate = choose(key, word, SURROGATES)?,
            _ => return Err(unknown("a string", key)),
        }
        Ok(())
    }

    pub fn real(&self, key: &str) -> Result<f64> {
        match key {
            "kappa" => Ok(self.kappa),
            "stop_tolerance" => Ok(self.stop_tolerance),
            "accuracy" => Ok(self.accuracy),
            "coarse_cost" => Ok(self.coarse_cost),
            "target" => Ok(self.target.unwrap_or(f64::NAN)),
            _ => Err(unknown("a real", key)),
        }
    }

    /// The error for an integer key that is neither an option nor one of `counters`.
    pub fn unknown_integer(key: &str, counters: &str) -> Error {
        error!(
            Argument,
            "{key:?} is not an integer that can be read; use one of: {INTEGER_KEYS}, {counters}"
        )
    }

    /// Whether a problem with this many inputs is searched locally, with no model.
    pub fn is_local(&self, inputs: usize) -> bool {
        self.method == Method::Local
            || (self.method == Method::Auto && self.has_gradients && inputs > self.local_beyond)
    }

    /// What a journal records: all that the host has set for the search, and a default on which the
    /// method depends.
    pub fn recorded(&self, inputs: usize) -> Settings {
        let mut settings = self.given.clone();
        // It changes no result, and belongs to the machine.
        settings.remove("threads");
        let unstated = Self { local_beyond: UNSTATED_LOCAL_BEYOND, ..self.clone() };
        if unstated.is_local(inputs) != self.is_local(inputs) {
            settings.insert(LOCAL_BEYOND_KEY.into(), Setting::Integer(self.local_beyond as i32));
        }
        settings
    }

    /// Whether a variable may be searched in its logarithm unasked. A regression is a polynomial in
    /// the user's units, and a local search has no model to find out with.
    pub fn may_guess_scales(&self, inputs: usize) -> bool {
        self.surrogate == SurrogateKind::Kriging && !self.is_local(inputs)
    }

    /// Whether an `accuracy` or a `target` may end the search before it has settled.
    pub fn has_goal(&self) -> bool {
        self.accuracy > 0.0 || self.target.is_some()
    }

    /// Whether the two would plan the same start, which cannot change once it is under way.
    pub fn starts_like(&self, other: &Self) -> bool {
        let start = |own: &Self| {
            (
                own.seed,
                own.initial_samples,
                own.method,
                own.surrogate,
                own.has_gradients,
                own.local_beyond,
                own.coarse_cost,
            )
        };
        start(self) == start(other)
    }

    pub fn required_tradeoff(&self) -> Result<&Tradeoff> {
        self.tradeoff.as_ref().ok_or_else(|| error!(State, "the problem has no trade-off; set one"))
    }

    /// The calls of the simulator that a budget pays for beside this many coarse ones.
    pub fn fine_budget(&self, budget: usize, coarse: usize) -> usize {
        budget.saturating_sub((self.coarse_cost * coarse as f64).ceil() as usize)
    }
}
