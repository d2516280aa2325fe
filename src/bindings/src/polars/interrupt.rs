//! Ctrl-C during a long call of the plugin.
//!
//! Python's main thread is asleep in Polars then, and cannot be asked about signals. So for as long
//! as such calls run, and no longer, SIGINT only sets a flag here. A call that sees the flag starts
//! a thread, which waits for the GIL and has `gpe.polars._interrupt` run the program's own handler.
//! The call itself never waits for that. A process that ignores the signal, or dies of it, is left
//! alone.

use std::ffi::c_int;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

use self::system::Action;
use super::later::RAISE_INTERRUPTION;
use crate::exit::attach_before_exit;

/// Whether a signal has come that nobody has dealt with.
static PENDING: AtomicBool = AtomicBool::new(false);
/// How often a handler has raised. All calls that were running at the time stop.
static STOPS: AtomicUsize = AtomicUsize::new(0);
/// The process that put [`note`] in place, or 0.
static PROCESS: AtomicU32 = AtomicU32::new(0);
static STATE: Mutex<SignalState> = Mutex::new(SignalState { calls: 0, displaced: None });

struct SignalState {
    calls: usize,
    /// What SIGINT did before.
    displaced: Option<Action>,
}

fn state() -> MutexGuard<'static, SignalState> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

extern "C" fn note(_: c_int) {
    if PROCESS.load(SeqCst) == std::process::id() {
        PENDING.store(true, SeqCst);
    } else {
        // A child that was forked meanwhile has no watching thread, so Python gets the signal.
        // SAFETY: Python documents this function as async-signal-safe, and as needing no GIL.
        unsafe { pyo3::ffi::PyErr_SetInterrupt() }
    }
}

impl SignalState {
    /// Gives SIGINT back, along with a signal that is still pending.
    fn restore(&mut self) {
        if let Some(action) = self.displaced.take() {
            action.restore();
        }
        if PENDING.swap(false, SeqCst) {
            system::send();
        }
    }
}

/// Listens for Ctrl-C until it is dropped.
pub struct Listener {
    stops: usize,
}

impl Listener {
    pub fn new() -> Self {
        let mut state = state();
        state.calls += 1;
        if state.displaced.is_none() {
            PROCESS.store(std::process::id(), SeqCst);
            state.displaced = Action::displace();
        }
        Self { stops: STOPS.load(SeqCst) }
    }

    /// Has a signal dealt with if one has come, and says whether the work should go on.
    pub fn go_on(&self) -> bool {
        if PENDING.swap(false, SeqCst) {
            let thread = std::thread::Builder::new().name("gpe-signal".into()).spawn(handle);
            if thread.is_err() {
                pass_on();
            }
        }
        STOPS.load(SeqCst) == self.stops
    }
}

/// Deals with one signal.
fn handle() {
    let ask = |py: Python| -> PyResult<String> {
        py.import("gpe.polars._interrupt")?.call_method0("handle")?.extract()
    };
    match attach_before_exit(|py| ask(py).ok()).flatten().as_deref() {
        Some("go on") => {}
        Some("stop") => {
            STOPS.fetch_add(1, SeqCst);
            RAISE_INTERRUPTION.queue();
        }
        _ => pass_on(),
    }
}

/// Leaves one signal to those who would have got it without us.
fn pass_on() {
    PENDING.store(true, SeqCst);
    state().restore();
}

impl Drop for Listener {
    fn drop(&mut self) {
        let mut state = state();
        state.calls -= 1;
        if state.calls == 0 {
            state.restore();
        }
    }
}

#[cfg(unix)]
mod system {
    use libc::{SIG_DFL, SIG_IGN, SIGINT, sigaction, sighandler_t};

    /// A handler of SIGINT, with its flags.
    pub struct Action(sigaction);

    /// Sets the action if there is a `new` one, and returns the one before.
    fn exchange(new: Option<&sigaction>) -> sigaction {
        // SAFETY: all zeros is a valid `sigaction`. Both pointers are null or valid for the call,
        // and a new handler is either `note`, which is async-signal-safe, or was in place before.
        unsafe {
            let mut old = std::mem::zeroed();
            sigaction(SIGINT, new.map_or(std::ptr::null(), |new| new), &mut old);
            old
        }
    }

    fn ours() -> sighandler_t {
        super::note as *const () as sighandler_t
    }

    impl Action {
        /// Puts our handler in the place of the present one, if there is one.
        pub fn displace() -> Option<Self> {
            let mut action = exchange(None);
            if [SIG_DFL, SIG_IGN, ours()].contains(&action.sa_sigaction) {
                return None;
            }
            (action.sa_sigaction, action.sa_flags) = (ours(), libc::SA_ONSTACK);
            Some(Self(exchange(Some(&action))))
        }

        /// Puts this handler back, unless the program has set another meanwhile.
        pub fn restore(self) {
            if exchange(None).sa_sigaction == ours() {
                exchange(Some(&self.0));
            }
        }
    }

    /// Sends SIGINT to this process, whose main thread gets it if it can.
    pub fn send() {
        // SAFETY: neither call touches memory.
        unsafe { libc::kill(libc::getpid(), SIGINT) };
    }
}

#[cfg(not(unix))]
mod system {
    use libc::{SIG_DFL, SIG_IGN, SIGINT, sighandler_t};

    /// A handler of SIGINT.
    pub struct Action(sighandler_t);

    fn exchange(new: sighandler_t) -> sighandler_t {
        // SAFETY: a new handler is either ours, which is async-signal-safe, or was in place before.
        unsafe { libc::signal(SIGINT, new) }
    }

    /// The C library takes a handler away before it calls it.
    extern "C" fn note_again(signal: std::ffi::c_int) {
        exchange(ours());
        super::note(signal);
    }

    fn ours() -> sighandler_t {
        note_again as *const () as sighandler_t
    }

    impl Action {
        /// Puts our handler in the place of the present one, if there is one.
        pub fn displace() -> Option<Self> {
            let old = exchange(ours());
            let is_handler = ![SIG_DFL, SIG_IGN].contains(&old);
            if !is_handler {
                exchange(old);
            }
            is_handler.then_some(Self(old))
        }

        /// Puts this handler back, unless the program has set another meanwhile.
        pub fn restore(self) {
            let found = exchange(self.0);
            if found != ours() {
                exchange(found);
            }
        }
    }

    pub fn send() {
        // SAFETY: the call touches no memory.
        unsafe { libc::raise(SIGINT) };
    }
}
