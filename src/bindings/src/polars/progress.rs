//! The progress bar of a long call of the plugin.
//!
//! The thread that waits for the query may hold the GIL meanwhile, so the plugin must never wait for
//! the GIL. A thread of its own draws the bar, and is left behind if it does not get its turn.

use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::time::{Duration, Instant};

use crate::exit::attach_before_exit;
use crate::progress::Bar;

/// A shorter call starts no thread.
const PATIENCE: Duration = Duration::from_millis(500);
/// How long the end of a call waits for the bar to leave the screen.
const CLOSING: Duration = Duration::from_millis(50);

pub struct Progress {
    start: Instant,
    /// To the drawing thread, and what it closes when it ends.
    drawing: Option<(SyncSender<f64>, Receiver<()>)>,
}

impl Progress {
    pub fn new() -> Self {
        Self { start: Instant::now(), drawing: None }
    }

    pub fn show(&mut self, done: f64) {
        let start = self.start;
        if start.elapsed() < PATIENCE {
            return;
        }
        let (reports, _) = self.drawing.get_or_insert_with(|| {
            let ((reports, received), (running, ended)) = (sync_channel(1), channel());
            // Without a thread there is no bar, and the work goes on.
            _ = std::thread::Builder::new().name("gpe-progress".into()).spawn(move || {
                let _dropped_when_done = running;
                draw(start, &received);
            });
            (reports, ended)
        });
        _ = reports.try_send(done);
    }
}

/// Shows each report until there are no more. A bar that fails is given up.
fn draw(start: Instant, reports: &Receiver<f64>) {
    let mut bar = Bar::default();
    for done in reports {
        if attach_before_exit(|py| bar.show(py, done, start.elapsed()).is_ok()) != Some(true) {
            break;
        }
    }
    attach_before_exit(|py| _ = bar.close(py));
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((reports, ended)) = self.drawing.take() {
            drop(reports);
            _ = ended.recv_timeout(CLOSING);
        }
    }
}
