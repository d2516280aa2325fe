//! Counts many corner trees at once, by running a [`Program`] over columns of numbers.
//!
//! Time: n log n for each distinct subtree, and n for each tree. Space: one word a point for each
//! column of its colour. Words are the narrowest that cannot overflow.

mod products;
mod sums;

use ethnum::I256;
use gpe_exec::{Cancelled, Context};
use gpe_range::Word;

use crate::tables::{Program, Step};
use products::{CHUNK, multiply, sum_products};
use sums::{ColumnSweeper, start, sum_across};

/// Columns are padded with zeros to a multiple of this, so that vector loops have no remainder.
const PADDING: usize = 8;
/// The size of a node of the Fenwick tree, in words of any width.
const ROW_BYTES: usize = 32;
/// From this length a second thread pays for waking it.
const PARALLEL_FROM: usize = 1 << 12;

/// The points of one colour, in order of time. A plain tree sees one colour.
#[derive(Clone, Copy, Debug, Default)]
pub struct Colour<'a> {
    /// The rank of each among them.
    pub ranks: &'a [u32],
    /// For each, the number of earlier points in the colour above or below.
    pub earlier: &'a [u32],
    /// For each, the number of lower points in the colour to the left or right.
    pub lower: &'a [u32],
}

/// Runs one program, and keeps its scratch space between runs.
#[derive(Debug)]
pub struct Evaluator {
    program: &'static Program,
    least_bits: u32,
    narrow: Columns<u32, { ROW_BYTES / 4 }>,
    medium: Columns<u64, { ROW_BYTES / 8 }>,
    wide: Columns<u128, { ROW_BYTES / 16 }>,
}

impl Evaluator {
    /// An evaluator that works in words of at least `least_bits` bits.
    pub fn new(program: &'static Program, least_bits: u32) -> Self {
        let (narrow, medium, wide) = (Columns::new(), Columns::new(), Columns::new());
        Self { program, least_bits, narrow, medium, wide }
    }

    /// Adds to each plain tree's slot its count in the series with these ranks.
    pub fn plain(
        &mut self,
        context: Context,
        ranks: &[u32],
        slots: &mut [I256],
    ) -> Result<(), Cancelled> {
        let context = if ranks.len() < PARALLEL_FROM { context.serial() } else { context };
        let none = Colour::default();
        self.add_counts(context, [Colour { ranks, ..none }, none, none, none], slots)
    }

    /// Adds to each tree's slot its count among these points.
    pub fn add_counts(
        &mut self,
        context: Context,
        colours: [Colour; 4],
        slots: &mut [I256],
    ) -> Result<(), Cancelled> {
        let longest = colours.iter().fold(0, |longest, colour| colour.ranks.len().max(longest));
        match word_bits(self.program, longest).max(self.least_bits) {
            ..=32 => self.narrow.run::<u64>(context, self.program, colours, slots),
            33..=64 => self.medium.run::<u128>(context, self.program, colours, slots),
            _ => self.wide.run::<u128>(context, self.program, colours, slots),
        }
    }
}

/// The width of the columns when no colour has more than `n` points.
///
/// The products of a chunk are summed in twice that width, or in 128 bits, which hold
/// `CHUNK * n^(vertices - 1)` for every length that the callers admit.
pub fn word_bits(program: &Program, n: usize) -> u32 {
    let power = |exponent| (n as u128).saturating_pow(exponent);
    let chunk_sum = power(program.vertices - 1).saturating_mul(n.min(CHUNK) as u128);
    match power(program.degree) {
        largest if largest >> 32 == 0 && chunk_sum >> 64 == 0 => 32,
        largest if largest >> 64 == 0 => 64,
        _ => 128,
    }
}

/// The memory of a run on `n` points and at most `threads` threads, with the slots that it fills.
pub fn bytes(program: &Program, n: usize, threads: usize) -> f64 {
    let word = word_bits(program, n) as usize / 8;
    let passes = program.steps.iter().map(|step| match step {
        Step::Sum(from, to, sources) if from == to => (sources.len() * word).div_ceil(ROW_BYTES),
        _ => 0,
    });
    let sweepers = passes.fold(0, usize::max).min(threads);
    let point = program.widest() * word + sweepers * 2 * ROW_BYTES;
    point as f64 * (n as f64 + (4 * PADDING) as f64) + (program.trees() * size_of::<I256>()) as f64
}

/// The finished columns of one colour.
#[derive(Clone, Copy)]
struct ColumnTable<'a, W> {
    cells: &'a [W],
    stride: usize,
}

impl<'a, W> ColumnTable<'a, W> {
    #[inline(always)]
    fn column(self, index: impl Into<usize>) -> &'a [W] {
        &self.cells[index.into() * self.stride..][..self.stride]
    }
}

/// Every column, one colour after another. `LANES` sources share a pass of the Fenwick tree.
#[derive(Debug)]
struct Columns<W, const LANES: usize> {
    cells: Vec<W>,
    sweeper: ColumnSweeper<W, LANES>,
    prefix: Vec<W>,
}

impl<W: Word, const LANES: usize> Columns<W, LANES> {
    fn new() -> Self {
        Self { cells: Vec::new(), sweeper: ColumnSweeper::new(), prefix: Vec::new() }
    }

    fn run<Sum: Word + From<W>>(
        &mut self,
        context: Context,
        program: &Program,
        colours: [Colour; 4],
        slots: &mut [I256],
    ) -> Result<(), Cancelled> {
        let strides = colours.map(|colour| colour.ranks.len().max(1).next_multiple_of(PADDING));
        let sizes: [_; 4] = std::array::from_fn(|c| strides[c] * program.columns[c]);
        if self.cells.len() < sizes.iter().sum() {
            // Leave room for any other colouring of as many points.
            let points = colours.iter().map(|colour| colour.ranks.len() + PADDING).sum::<usize>();
            self.cells = vec![W::ZERO; program.widest() * points];
        }
        let mut rest = &mut self.cells[..];
        let mut blank = sizes.map(|size| rest.split_off_mut(..size).unwrap_or_default());
        let mut filled = [0; 4];

        let unit = 1.0 / (program.trees() + program.steps.iter().map(effort).sum::<usize>()) as f64;
        for step in program.steps {
            let context = context.part(unit * effort(step) as f64);
            let (from, to, columns) = match *step {
                Step::Start(colour) => (colour, colour, 5),
                Step::Multiply(colour, pairs) => (colour, colour, pairs.len()),
                Step::Sum(from, to, sources) => (from, to, sums::outputs(sources)),
            };
            let (stride, region) = (strides[to], std::mem::take(&mut blank[to]));
            let (done, out) = region.split_at_mut(filled[to] * stride);
            let out = &mut out[..columns * stride];
            for column in out.chunks_exact_mut(stride) {
                column[stride - PADDING..].fill(W::ZERO);
            }
            let cells = if from == to { &*done } else { &*blank[from] };
            let (table, ranks) =
                (ColumnTable { cells, stride: strides[from] }, colours[from].ranks);
            match *step {
                Step::Start(_) => start(context, ranks, out)?,
                Step::Multiply(_, pairs) => multiply(context, table, pairs, out)?,
                Step::Sum(.., sources) if from == to => {
                    self.sweeper.sum_within(context, table, sources, ranks, out)?
                }
                Step::Sum(.., sources) => {
                    let (out, prefix) = (out.chunks_exact_mut(stride), &mut self.prefix);
                    sum_across(context, table, sources, (from, to), &colours, prefix, out)?
                }
            }
            blank[to] = region;
            filled[to] += columns;
        }
        for (colour, cells) in blank.into_iter().enumerate() {
            let context = context.part(unit * program.counts(colour).len() as f64);
            let table = ColumnTable { cells, stride: strides[colour] };
            sum_products::<W, Sum>(context, table, program, colour, slots)?;
        }
        Ok(())
    }
}

/// The rough cost of a step for each point, in products.
fn effort(step: &Step) -> usize {
    match step {
        Step::Start(_) => 20,
        Step::Multiply(_, pairs) => 4 * pairs.len(),
        Step::Sum(.., sources) => 50 * sources.len(),
    }
}
