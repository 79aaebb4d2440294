//! A sign of life from long work, by which whoever waits for it may also end it.
//!
//! Work that is ended unwinds. So a [`beat`] belongs only in code that changes nothing which outlives
//! it, such as a fit or a search on a model.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Short enough to seem prompt, and long enough for a quick call to go unnoticed.
pub const INTERVAL: Duration = Duration::from_millis(250);
/// Reading the clock takes as long as a small prediction, so it is read at one beat in this many.
const BEATS_PER_READING: u32 = 64;

/// Returns whether the work is to go on.
pub type Listener = Box<dyn FnMut() -> bool>;

/// What work that has been ended unwinds with.
pub struct Ended;

/// How the threads of one piece of work learn that it is ended.
#[derive(Clone, Default)]
pub struct Signal(Arc<AtomicBool>);

struct Watch {
    /// Only the thread that began the work has one.
    listener: Option<Listener>,
    signal: Signal,
    due: Instant,
    beats: u32,
}

thread_local! {
    static WATCH: RefCell<Option<Box<Watch>>> = const { RefCell::new(None) };
}

fn watched<T>(watch: Option<Watch>, work: impl FnOnce() -> T) -> std::thread::Result<T> {
    let outer = WATCH.replace(watch.map(Box::new));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    WATCH.set(outer);
    result
}

fn watch(listener: Option<Listener>, signal: Signal) -> Watch {
    Watch { listener, signal, due: Instant::now() + INTERVAL, beats: 0 }
}

/// Does some work, during which the listener is called on this thread.
pub fn listening<T>(listener: Option<Listener>, work: impl FnOnce() -> T) -> Result<T, Ended> {
    watched(listener.map(|own| watch(Some(own), Signal::default())), work)
        .map_err(|cause| *cause.downcast().unwrap_or_else(|other| panic::resume_unwind(other)))
}

/// That of the work on this thread, if anyone listens to it.
pub fn signal() -> Option<Signal> {
    WATCH.with_borrow(|watch| watch.as_ref().map(|own| own.signal.clone()))
}

/// Does a share of another thread's work, which ends when that does.
pub fn helping<T>(signal: Option<Signal>, work: impl FnOnce() -> T) -> std::thread::Result<T> {
    watched(signal.map(|own| watch(None, own)), work)
}

/// Calls the listener if that is due, and unwinds if the work is ended.
pub fn listen() {
    // The listener may itself begin work on this thread.
    let Some(mut watch) = WATCH.take() else { return };
    let is_ended = |watch: &Watch| watch.signal.0.load(Ordering::Relaxed);
    if !is_ended(&watch) && Instant::now() >= watch.due {
        if watch.listener.as_mut().is_some_and(|goes_on| !goes_on()) {
            watch.signal.0.store(true, Ordering::Relaxed);
        }
        watch.due = Instant::now() + INTERVAL;
    }
    let is_ended = is_ended(&watch);
    WATCH.set(Some(watch));
    if is_ended {
        panic::resume_unwind(Box::new(Ended));
    }
}

/// [`listen`] for an inner loop.
pub fn beat() {
    let is_due = |watch: &mut Watch| {
        watch.beats = (watch.beats + 1) % BEATS_PER_READING;
        watch.beats == 0
    };
    if WATCH.with_borrow_mut(|watch| watch.as_deref_mut().is_some_and(is_due)) {
        listen();
    }
}
