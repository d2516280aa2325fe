//! The counts of joint symbols, and their information. O(1) a step.
//!
//! With `n(...)` for the number of steps that have those symbols, each kind is the mean over the
//! steps of
//!
//! ```text
//! ln n(given, x, y) + ln n(given) - ln n(given, x) - ln n(given, y)
//! ```
//!
//! - Mutual information has nothing given, so `n(given)` is the number of steps.
//! - Weighted symbolic mutual information leaves out the terms of steps whose two symbols are equal,
//!   or are each other upside down. King and others, Current Biology 23, 1914 (2013).
//! - Transfer entropy is given y's present symbol. Staniek and Lehnertz, Physical Review Letters
//!   100, 158101 (2008).
//!
//! The sum of the terms is an exact integer, in the unit of [`Logs`]. So it has the same bits
//! whether steps [enter](JointTable::enter) one by one or are [tallied](JointTable::tally) first.

use gpe_exec::Isa;

use super::logs::{Logs, ONE};
use super::symbols::{NO_SYMBOL, Steps};

/// The steps whose cells are found at once.
const PART: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Information {
    Mutual,
    Weighted,
    Transfer,
}

impl Information {
    /// In the order of their numbers, which is how a kind becomes a constant of a loop.
    pub const ALL: [Self; 3] = [Self::Mutual, Self::Weighted, Self::Transfer];

    /// The number of symbols that can be given.
    fn conditions(self, symbols: usize) -> usize {
        if self == Self::Transfer { symbols } else { 1 }
    }

    /// The cells of its joint table, for so many `symbols`.
    pub fn cells(self, symbols: usize) -> usize {
        self.conditions(symbols) * symbols * symbols
    }
}

/// A sum over a row or a column of the joint table.
#[derive(Clone, Copy, Default)]
struct Margin {
    steps: u64,
    /// Those of the steps whose terms count. In a row or a column, only the weighted kind keeps it
    /// up while steps move.
    kept: u64,
}

impl Margin {
    /// `kept * ln steps`.
    #[inline(always)]
    fn term(self, logs: &Logs) -> i128 {
        i128::from(self.kept as i64) * i128::from(logs.ln(self.steps))
    }

    /// Adds a step, and returns what that adds to `kept * ln steps`.
    #[inline(always)]
    fn enter(&mut self, kind: Information, logs: &Logs, is_kept: bool) -> i64 {
        let gain = self.gain(kind, logs, is_kept);
        self.steps += 1;
        if kind == Information::Weighted {
            self.kept += u64::from(is_kept);
        }
        gain
    }

    /// Undoes [`Margin::enter`], and returns what that did.
    #[inline(always)]
    fn leave(&mut self, kind: Information, logs: &Logs, is_kept: bool) -> i64 {
        self.steps -= 1;
        if kind == Information::Weighted {
            self.kept -= u64::from(is_kept);
        }
        self.gain(kind, logs, is_kept)
    }

    #[inline(always)]
    fn gain(self, kind: Information, logs: &Logs, is_kept: bool) -> i64 {
        if kind != Information::Weighted {
            return logs.gains[self.steps as usize];
        }
        let after = logs.ln(self.steps + 1);
        self.kept as i64 * (after - logs.ln(self.steps)) + i64::from(is_kept) * after
    }
}

/// Where a step is counted.
#[derive(Clone, Copy)]
struct Place {
    cell: usize,
    given: usize,
    given_and_x: usize,
    given_and_y: usize,
    is_kept: bool,
}

impl Place {
    #[inline(always)]
    fn new(kind: Information, symbols: usize, given: usize, x: usize, y: usize) -> Self {
        let given = if kind == Information::Transfer { given } else { 0 };
        let given_and_x = given * symbols + x;
        // In lexicographic order, a pattern upside down is as far from the end as it is from the start.
        let is_kept = kind != Information::Weighted || ((x != y) & (x + y != symbols - 1));
        let given_and_y = given * symbols + y;
        Self { cell: given_and_x * symbols + y, given, given_and_x, given_and_y, is_kept }
    }

    /// That of the step with this `index`, unless it touches a gap.
    #[inline(always)]
    fn of_step(kind: Information, symbols: usize, steps: Steps, index: usize) -> Option<Self> {
        let given = if kind == Information::Transfer { steps.given[index] } else { 0 };
        let (x, y) = (steps.x[index], steps.y[index]);
        let is_whole = !steps.has_gaps || x.max(y).max(given) != NO_SYMBOL;
        is_whole.then(|| Self::new(kind, symbols, given.into(), x.into(), y.into()))
    }
}

pub struct JointTable {
    symbols: usize,
    cells: Vec<u64>,
    /// Only for transfer entropy. With nothing given, `all` serves.
    of_given: Vec<Margin>,
    of_given_and_x: Vec<Margin>,
    of_given_and_y: Vec<Margin>,
    all: Margin,
    /// The sum of the terms of all steps, but for the part that `all` gives.
    sum: i128,
}

impl JointTable {
    pub fn new(kind: Information, symbols: usize) -> Self {
        let conditions = kind.conditions(symbols);
        Self {
            symbols,
            cells: vec![0; kind.cells(symbols)],
            of_given: vec![Margin::default(); conditions],
            of_given_and_x: vec![Margin::default(); conditions * symbols],
            of_given_and_y: vec![Margin::default(); conditions * symbols],
            all: Margin::default(),
            sum: 0,
        }
    }

    pub fn bytes(kind: Information, symbols: usize) -> f64 {
        let margins = kind.conditions(symbols) * (1 + 2 * symbols);
        (size_of::<Self>() + 8 * kind.cells(symbols) + size_of::<Margin>() * margins) as f64
    }

    /// Adds the step with this `index`. `logs` must cover the number of steps.
    #[inline(always)]
    pub fn enter(&mut self, kind: Information, logs: &Logs, steps: Steps, index: usize) {
        let Some(place) = Place::of_step(kind, self.symbols, steps, index) else { return };
        let (cell, is_kept) = (&mut self.cells[place.cell], place.is_kept);
        let mut gain = i64::from(is_kept) * logs.gains[*cell as usize];
        *cell += 1;
        if kind == Information::Transfer {
            gain += self.of_given[place.given].enter(kind, logs, is_kept);
        }
        gain -= self.of_given_and_x[place.given_and_x].enter(kind, logs, is_kept);
        gain -= self.of_given_and_y[place.given_and_y].enter(kind, logs, is_kept);
        self.sum += i128::from(gain);
        self.all.steps += 1;
        self.all.kept += u64::from(is_kept);
    }

    /// Takes away a step that it holds.
    #[inline(always)]
    pub fn leave(&mut self, kind: Information, logs: &Logs, steps: Steps, index: usize) {
        let Some(place) = Place::of_step(kind, self.symbols, steps, index) else { return };
        let (cell, is_kept) = (&mut self.cells[place.cell], place.is_kept);
        *cell -= 1;
        let mut gain = i64::from(is_kept) * logs.gains[*cell as usize];
        if kind == Information::Transfer {
            gain += self.of_given[place.given].leave(kind, logs, is_kept);
        }
        gain -= self.of_given_and_x[place.given_and_x].leave(kind, logs, is_kept);
        gain -= self.of_given_and_y[place.given_and_y].leave(kind, logs, is_kept);
        self.sum -= i128::from(gain);
        self.all.steps -= 1;
        self.all.kept -= u64::from(is_kept);
    }

    /// Counts `steps` in the cells alone. [`JointTable::sum_up`] must follow.
    pub fn tally(&mut self, kind: Information, isa: Isa, steps: Steps) {
        let (symbols, cells) = (self.symbols as u32, &mut self.cells[..]);
        // Only transfer entropy has a symbol that is given, and that can be missing.
        let given_mask = if kind == Information::Transfer { u16::MAX } else { 0 };
        let mut places = [0u32; PART];
        isa.vectorize_up_to_avx2(
            #[inline(always)]
            || {
                for first in (0..steps.x.len()).step_by(PART) {
                    let Steps { x, y, given, .. } =
                        steps.part(first..steps.x.len().min(first + PART));
                    // The cells are found in vector lanes, and only then counted one by one.
                    for (place, ((&x, &y), &given)) in
                        places.iter_mut().zip(x.iter().zip(y).zip(given))
                    {
                        let given = given & given_mask;
                        let row = u32::from(given) * symbols + u32::from(x);
                        let cell = row.wrapping_mul(symbols).wrapping_add(y.into());
                        *place = if x.max(y).max(given) == NO_SYMBOL { u32::MAX } else { cell };
                    }
                    let padded = x.len().next_multiple_of(8);
                    places[x.len()..padded].fill(u32::MAX);
                    for eight in places[..padded].as_chunks::<8>().0 {
                        for &place in eight {
                            if let Some(cell) = cells.get_mut(place as usize) {
                                *cell += 1;
                            }
                        }
                    }
                }
            },
        );
    }

    /// Adds the cells of `other`. [`JointTable::sum_up`] must follow.
    pub fn merge(&mut self, other: &Self) {
        self.cells.iter_mut().zip(&other.cells).for_each(|(own, other)| *own += other);
    }

    /// Finds all else from the cells.
    pub fn sum_up(&mut self, kind: Information, logs: &Logs) {
        self.clear_margins();
        let symbols = self.symbols;
        let term = |margin: Margin| margin.term(logs);
        for (row, cells) in self.cells.chunks_exact(symbols).enumerate() {
            let (given, x) = (row / symbols, row % symbols);
            let mut of_row = Margin::default();
            for (y, &steps) in cells.iter().enumerate() {
                let place = Place::new(kind, symbols, given, x, y);
                let own = Margin { steps, kept: if place.is_kept { steps } else { 0 } };
                self.sum += term(own);
                of_row += own;
                self.of_given_and_y[place.given_and_y] += own;
            }
            self.of_given_and_x[row] = of_row;
            self.of_given[given] += of_row;
            self.all += of_row;
        }
        let terms = |margins: &[Margin]| margins.iter().copied().map(term).sum::<i128>();
        if kind == Information::Transfer {
            self.sum += terms(&self.of_given);
        }
        self.sum -= terms(&self.of_given_and_x) + terms(&self.of_given_and_y);
    }

    /// Empties it, if it holds just these `steps`.
    pub fn clear(&mut self, kind: Information, steps: Steps) {
        if steps.x.len() >= self.cells.len() / 8 {
            self.cells.fill(0);
            return self.clear_margins();
        }
        let places = (0..steps.x.len()).map(|i| Place::of_step(kind, self.symbols, steps, i));
        for place in places.flatten() {
            self.cells[place.cell] = 0;
            self.of_given[place.given] = Margin::default();
            self.of_given_and_x[place.given_and_x] = Margin::default();
            self.of_given_and_y[place.given_and_y] = Margin::default();
        }
        self.all = Margin::default();
        self.sum = 0;
    }

    fn clear_margins(&mut self) {
        for margins in [&mut self.of_given, &mut self.of_given_and_x, &mut self.of_given_and_y] {
            margins.fill(Margin::default());
        }
        self.all = Margin::default();
        self.sum = 0;
    }

    /// The information over a `unit` in nats, or NaN without a step.
    #[inline(always)]
    pub fn value(&self, kind: Information, logs: &Logs, unit: f64, most: f64) -> f64 {
        let sum = self.sum + if kind == Information::Transfer { 0 } else { self.all.term(logs) };
        // Both conversions round alike, and that of 128 bits is a slow call.
        let sum = i64::try_from(sum).map_or_else(|_| wide_to_float(sum), |sum| sum as f64);
        let value = sum / (self.all.steps as i64 as f64 * (ONE * unit));
        // Rounding must not leave the range. Only the weighted kind can be negative.
        let least = if kind == Information::Weighted { -most } else { 0.0 };
        if self.all.steps == 0 { f64::NAN } else { value.clamp(least, most) }
    }
}

#[cold]
#[inline(never)]
fn wide_to_float(value: i128) -> f64 {
    value as f64
}

impl std::ops::AddAssign for Margin {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.steps += other.steps;
        self.kept += other.kept;
    }
}
