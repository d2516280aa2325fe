//! Counts the joint symbols of every wanted pair in every window. Each series is coded once.
//!
//! Windows slide over the symbols of a piece, one pair at a time. A long window that hardly overlaps
//! the next is read block by block instead, with a table for each pair, if those take less memory.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use gpe_exec::{Cancelled, Context};
use gpe_patterns::factorial;

use super::logs::Logs;
use super::symbols::{Embedding, Finder, GapsAhead, Steps, Symbols};
use super::table::{Information, JointTable};
use crate::driver::{Counter, Counting, Job, Joining, Piece, Tasks};
use crate::limits::Estimate;
use crate::output::Held;

/// The steps of a long window that are read at once, unless a step is long.
const BLOCK: usize = 1 << 14;
/// The steps between two looks at the stop flag.
const POLL: usize = 1 << 16;
/// Measured on an AMD Zen 5: coding a point, for each point of a tuple; tallying a step or summing
/// a cell; a step that enters or leaves; and a result.
const CODE_NANOS: f64 = 0.5;
const TALLY_NANOS: f64 = 1.0;
const MOVE_NANOS: f64 = 4.0;
const RESULT_NANOS: f64 = 3.0;
/// A key that is read, with the two words that coding it takes.
const KEY_BYTES: f64 = 24.0;

/// The pairs of series that have results.
#[derive(Clone, Copy)]
pub enum ChannelPairs {
    /// The first series with the second.
    One,
    /// Each channel with each. Of a symmetric matrix, only the upper half is counted.
    All { channels: usize, is_symmetric: bool },
}

impl ChannelPairs {
    pub fn series(self) -> usize {
        if let Self::All { channels, .. } = self { channels } else { 2 }
    }

    /// The numbers in a row of the result.
    fn width(self) -> usize {
        if let Self::All { channels, .. } = self { channels * channels } else { 1 }
    }

    /// The series that `x` is counted with.
    fn partners(self, x: usize) -> Range<usize> {
        match self {
            Self::One => x + 1..2,
            Self::All { channels, is_symmetric } => (if is_symmetric { x } else { 0 })..channels,
        }
    }

    /// The pairs that are counted.
    fn counted(self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.series()).flat_map(move |x| self.partners(x).map(move |y| [x, y]))
    }

    /// Writes the `values` of a pair into consecutive `rows`.
    fn write(self, [x, y]: [usize; 2], values: &[f64], rows: &mut [f64]) {
        let Self::All { channels, is_symmetric } = self else {
            return rows.copy_from_slice(values);
        };
        for (row, &value) in rows.chunks_exact_mut(self.width()).zip(values) {
            row[x * channels + y] = value;
            if is_symmetric {
                row[y * channels + x] = value;
            }
        }
    }
}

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

/// What a thread needs to slide the windows of one pair.
struct PairSlider {
    table: JointTable,
    values: Vec<f64>,
}

/// What a thread has found in the blocks of a window.
struct BlockTables {
    /// For each pair that is counted.
    tables: Vec<JointTable>,
    /// For each series.
    missing: Vec<usize>,
    symbols: Vec<Symbols>,
    finder: Finder,
}

/// What a counter keeps from one piece to the next.
#[derive(Default)]
struct PieceScratch {
    logs: Logs,
    finder: Finder,
    symbols: Vec<Symbols>,
    slider: Option<PairSlider>,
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

    /// Fills the `rows` of the windows of a piece.
    fn count_piece(
        &self,
        context: Context,
        PieceScratch { logs, finder, symbols, slider }: &mut PieceScratch,
        piece: &Piece,
        rows: &mut [f64],
    ) -> Result<(), Cancelled> {
        symbols.resize_with(self.pairs.series(), Symbols::default);
        let read = |finder: &mut Finder, (series, own): (usize, &mut Symbols)| {
            let (reader, points) = (piece.job.reader, piece.points.clone());
            own.read(context.serial(), finder, self.embedding, reader, series, points)
        };
        let longest = piece.job.ranges.longest.min(piece.points.len());
        logs.extend_to(longest);
        let new_slider = || PairSlider { table: self.new_table(), values: vec![] };
        let mut members = (piece.series..).zip(symbols.iter_mut());
        if context.threads() == 1 {
            members.try_for_each(|member| read(finder, member))?;
            let slider = slider.get_or_insert_with(new_slider);
            for [x, y] in self.pairs.counted() {
                self.slide(context, slider, logs, piece, [&symbols[x], &symbols[y]])?;
                self.pairs.write([x, y], &slider.values, rows);
                context.advance(self.share_of_pair())?;
            }
            return Ok(());
        }
        context.spread(members, Finder::default, read)?;
        let rows = Mutex::new(rows);
        let count = |slider: &mut PairSlider, [x, y]: [usize; 2]| {
            self.slide(context, slider, logs, piece, [&symbols[x], &symbols[y]])?;
            let mut rows = rows.lock().unwrap_or_else(PoisonError::into_inner);
            self.pairs.write([x, y], &slider.values, &mut rows);
            context.advance(self.share_of_pair())
        };
        context.spread(self.pairs.counted(), new_slider, count).map(drop)
    }

    /// The part of the work on a window that one pair is.
    fn share_of_pair(&self) -> f64 {
        match self.pairs {
            ChannelPairs::All { channels, is_symmetric: true } => {
                2.0 / (channels * (channels + 1)) as f64
            }
            pairs => 1.0 / pairs.width() as f64,
        }
    }

    /// Leaves the result of each window of a piece in the slider, and its table empty.
    fn slide(
        &self,
        context: Context,
        slider: &mut PairSlider,
        logs: &Logs,
        piece: &Piece,
        pair: [&Symbols; 2],
    ) -> Result<(), Cancelled> {
        let slide = [Self::slide_kind::<0>, Self::slide_kind::<1>, Self::slide_kind::<2>];
        slide[self.kind as usize](self, context, slider, logs, piece, pair)
    }

    fn slide_kind<const KIND: usize>(
        &self,
        context: Context,
        PairSlider { table, values }: &mut PairSlider,
        logs: &Logs,
        piece: &Piece,
        [x, y]: [&Symbols; 2],
    ) -> Result<(), Cancelled> {
        let kind = Information::ALL[KIND];
        let steps = Steps::new(x, y, self.embedding.lag);
        let (need, cells) = (piece.job.ranges.need, kind.cells(factorial(self.embedding.order)));
        values.clear();
        let first = piece.window(0);
        let is_admitted = need.admits(Held { points: first.len(), has_gap: false });
        let first = self.embedding.steps_within(first);
        if piece.is_steady() && !steps.has_gaps && is_admitted && !first.is_empty() {
            // The usual case needs no look at each window: one step leaves, and one enters.
            let steps = Steps { has_gaps: false, ..steps.part(0..steps.x.len()) };
            self.count_anew(context, table, logs, steps.part(first.clone()))?;
            values.resize(piece.len(), table.value(kind, logs, self.unit, self.most));
            for (start, values) in (0..).step_by(POLL).zip(values[1..].chunks_mut(POLL)) {
                context.advance(0.0)?;
                for (leaving, value) in (start..).zip(values) {
                    table.leave(kind, logs, steps, leaving);
                    table.enter(kind, logs, steps, leaving + first.len());
                    *value = table.value(kind, logs, self.unit, self.most);
                }
            }
            table.clear(kind, steps.part(piece.len() - 1..piece.len() - 1 + first.len()));
            return Ok(());
        }

        let mut presence = [x, y].map(GapsAhead::of);
        let mut counted = 0..0;
        for points in piece.windows() {
            let wanted = self.embedding.steps_within(points.clone());
            let moves = wanted.start.abs_diff(counted.start) + (wanted.end - counted.end);
            if wanted.start >= counted.end || 4 * moves > wanted.len() + 4 * cells {
                table.clear(kind, steps.part(counted));
                self.count_anew(context, table, logs, steps.part(wanted.clone()))?;
            } else {
                (counted.start..wanted.start).for_each(|step| table.leave(kind, logs, steps, step));
                (counted.end..wanted.end).for_each(|step| table.enter(kind, logs, steps, step));
            }
            counted = wanted;
            let held = presence[0].held(points.clone()).least(presence[1].held(points));
            let value = table.value(kind, logs, self.unit, self.most);
            values.push(if need.admits(held) { value } else { f64::NAN });
            if values.len() % POLL == 0 {
                context.advance(0.0)?;
            }
        }
        table.clear(kind, steps.part(counted));
        Ok(())
    }

    /// Counts `steps` in an empty table. Few enter one by one, which spares a pass over all cells.
    #[inline(never)]
    fn count_anew(
        &self,
        context: Context,
        table: &mut JointTable,
        logs: &Logs,
        steps: Steps,
    ) -> Result<(), Cancelled> {
        let (kind, count) = (self.kind, steps.x.len());
        let are_few = count < kind.cells(factorial(self.embedding.order));
        for first in (0..count).step_by(POLL) {
            let own = first..count.min(first + POLL);
            context.advance(0.0)?;
            match are_few {
                true => own.for_each(|step| table.enter(kind, logs, steps, step)),
                false => table.tally(kind, context.isa, steps.part(own)),
            }
        }
        if !are_few {
            table.sum_up(kind, logs);
        }
        Ok(())
    }

    /// Fills the `row` of one `window` of the series from `first_series` on.
    fn count_blocks(
        &self,
        context: Context,
        job: &Job,
        block: usize,
        first_series: usize,
        window: Range<usize>,
        row: &mut [f64],
    ) -> Result<(), Cancelled> {
        let nothing = || BlockTables {
            tables: self.pairs.counted().map(|_| self.new_table()).collect(),
            missing: vec![0; job.members],
            symbols: (0..job.members).map(|_| Symbols::default()).collect(),
            finder: Finder::default(),
        };
        let count = |BlockTables { tables, missing, symbols, finder }: &mut BlockTables,
                     start: usize| {
            let points = start..window.end.min(start + block + self.embedding.reach());
            for (member, own) in symbols.iter_mut().enumerate() {
                let (series, points) = (first_series + member, points.clone());
                own.read(context.serial(), finder, self.embedding, job.reader, series, points)?;
                missing[member] += own.gaps_before(block);
            }
            for ([x, y], table) in self.pairs.counted().zip(tables) {
                table.tally(
                    self.kind,
                    context.isa,
                    Steps::new(&symbols[x], &symbols[y], self.embedding.lag),
                );
                context.advance(0.0)?;
            }
            context.advance(block.min(points.len()) as f64 / window.len() as f64)
        };
        let mut parts = context.spread(window.clone().step_by(block), nothing, count)?;
        let Some((all, others)) = parts.split_first_mut() else { return Ok(()) };
        for other in others {
            all.tables.iter_mut().zip(&other.tables).for_each(|(own, other)| own.merge(other));
            all.missing.iter_mut().zip(&other.missing).for_each(|(own, other)| *own += other);
        }
        for (pair, table) in self.pairs.counted().zip(&mut all.tables) {
            table.sum_up(self.kind, &Logs::default());
            let missing = all.missing[pair[0]].max(all.missing[pair[1]]);
            let held = Held { points: window.len() - missing, has_gap: missing > 0 };
            let value = table.value(self.kind, &Logs::default(), self.unit, self.most);
            let value = if job.ranges.need.admits(held) { value } else { f64::NAN };
            self.pairs.write(pair, &[value], row);
            context.advance(0.0)?;
        }
        Ok(())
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
