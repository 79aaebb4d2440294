//! Random numbers that depend only on a seed. ChaCha's stream is the same on every machine.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone)]
pub struct Random(ChaCha8Rng);

impl Random {
    /// One of many independent streams of a seed.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self(generator)
    }

    /// A generator for a job that may run on another thread.
    pub fn split(&mut self) -> Self {
        Self::new(self.0.random(), 0)
    }

    /// Uniform on [0, 1).
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// Uniform on [-1, 1).
    pub fn signed(&mut self) -> f64 {
        self.0.random_range(-1.0..1.0)
    }

    /// Zero if `count` is.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count.max(1))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }
}
