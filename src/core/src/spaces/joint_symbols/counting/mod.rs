//! Counts the joint symbols of every wanted pair in every window. Each series is coded once.
//!
//! Windows slide over the symbols of a piece, one pair at a time. A long window that hardly overlaps
//! the next is read block by block instead, with a table for each pair, if those take less memory.

mod blocks;
mod sliding;

use gpe_patterns::factorial;

use self::sliding::PieceScratch;
use super::logs::Logs;
use super::pairs::ChannelPairs;
use super::symbols::{Embedding, Symbols};
use super::table::{Information, JointTable};
use crate::driver::{Counter, Counting, Job, Joining, Tasks};
use crate::limits::Estimate;

/// The steps of a long window that are read at once, unless a step is long.
const BLOCK: usize = 1 << 14;
/// Measured on an AMD Zen 5: coding a point, for each point of a tuple; tallying a step or summing
/// a cell; a step that enters or leaves; and a result.
const CODE_NANOS: f64 = 0.5;
const TALLY_NANOS: f64 = 1.0;
const MOVE_NANOS: f64 = 4.0;
const RESULT_NANOS: f64 = 3.0;
/// A key that is read, with the two words that coding it takes.
const KEY_BYTES: f64 = 24.0;

pub struct JointCounting {
    kind: Information,
    embedding: Embedding,
    pairs: ChannelPairs,
    /// What nats are divided by, and the most that a result can be.
    unit: f64,
    most: f64,
    /// If windows are read block by block: the steps in a block.
    block: Option<usize>,
    tasks: Tasks,
}

impl JointCounting {
    pub fn new(
        job: &Job,
        threads: usize,
        kind: Information,
        embedding: Embedding,
        pairs: ChannelPairs,
        unit: f64,
    ) -> (Self, Estimate) {
        let (symbols, longest) = (factorial(embedding.order), job.ranges.longest);
        let series = pairs.series() as f64;
        let counted: f64 = (0..pairs.series()).map(|x| pairs.partners(x).len() as f64).sum();
        let (cells, table_bytes) = (kind.cells(symbols) as f64, JointTable::bytes(kind, symbols));
        let block = BLOCK.max(4 * embedding.reach());
        let in_blocks = longest > 2 * block
            && job.mean(|points, moved| moved - points / 8.0) >= 0.0
            && counted * table_bytes <= (series * 2.0 + Logs::BYTES) * longest as f64;

        let code = series * (job.read_cost() + CODE_NANOS * embedding.order as f64);
        let anew = |points: f64| (TALLY_NANOS * (points + cells)).min(MOVE_NANOS * points);
        let each = job.mean(|points, moved| match in_blocks {
            true => code * points + counted * anew(points),
            false => {
                code * moved + counted * (RESULT_NANOS + anew(points).min(2.0 * MOVE_NANOS * moved))
            }
        });
        let warm_up = code * longest as f64 + counted * anew(longest as f64);
        // The job counts its time once for each of its series.
        let tasks = match in_blocks || (pairs.width() > 1 && job.windows() < 4 * threads) {
            true => job.recount_tasks(threads, each / series),
            false => job.tasks(threads, each / series, (warm_up - each).max(0.0) / series),
        };

        let points = if in_blocks { block + embedding.reach() } else { job.piece_length() };
        let keys = embedding.keys_at_once().min(points);
        let of_piece = series * Symbols::BYTES * points as f64;
        let of_pairs = match in_blocks {
            true => counted * table_bytes,
            false => table_bytes + (8.0 + 2.0 * Logs::BYTES) * points as f64,
        };
        let of_thread = of_pairs + job.read_bytes(keys) + KEY_BYTES * keys as f64;
        let busy = job.busy_threads(tasks, threads) as f64;
        let pieces = if tasks.one_at_a_time && !in_blocks { 1.0 } else { busy };
        let estimate = Estimate {
            seconds: tasks.nanos * 1e-9,
            bytes: busy * of_thread + pieces * of_piece,
            keys: busy * keys as f64,
        };
        let (most, block) = (libm::log(symbols as f64) / unit, in_blocks.then_some(block));
        (Self { kind, embedding, pairs, unit, most, block, tasks }, estimate)
    }

    fn new_table(&self) -> JointTable {
        JointTable::new(self.kind, factorial(self.embedding.order))
    }
}

impl Counting for JointCounting {
    fn tasks(&self) -> Tasks {
        self.tasks
    }

    fn counter(&self) -> Counter<'_> {
        let mut scratch = PieceScratch::default();
        Box::new(move |context, task, sink| {
            let Some(block) = self.block else {
                return task.pieces(context, Joining::FORWARD, |context, piece| {
                    self.count_piece(context, &mut scratch, piece, sink.floats(piece.len()))
                });
            };
            let context = context.part(1.0 / task.windows.len() as f64);
            task.locations(task.windows.clone()).try_for_each(|(series, window)| {
                let window = task.job.ranges.window(window);
                self.count_blocks(context, task.job, block, series, window, sink.floats(1))
            })
        })
    }

    fn pools(&self) -> bool {
        true
    }
}
