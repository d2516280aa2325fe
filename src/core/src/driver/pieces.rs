//! Cuts a task into pieces: consecutive windows of one series whose keys are read at once.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::counting::Task;
use super::job::Job;
use crate::input::MISSING;
use crate::output::{Occupancy, Sink};
use crate::ranges::{Ranges, Windows};

/// A steady run of listed windows is worth a piece of its own from this many on, beside twice
/// their length.
const STEADY_RUN: usize = 128;

/// Consecutive windows of one series.
pub struct Piece<'a> {
    pub job: &'a Job<'a>,
    /// The series of the reader.
    pub series: usize,
    windows: Range<usize>,
    /// The positions that the windows cover.
    pub points: Range<usize>,
    /// Whether it was cut as a steady run of listed windows.
    is_steady_run: bool,
}

/// The first of some windows of a series that form a piece, and the points that they cover.
struct Cut {
    windows: Range<usize>,
    points: Range<usize>,
    is_steady_run: bool,
}

/// The keys of a piece.
#[derive(Default)]
pub struct Keys {
    pub keys: Vec<i64>,
    /// Whether one is missing.
    pub gaps: bool,
    /// If so, the keys present before each position.
    before: Vec<usize>,
    /// The keys that are present, once they have been asked for.
    closed: Vec<i64>,
    /// Whose keys they are.
    read: Option<(usize, Range<usize>)>,
}

impl Keys {
    /// Reads `points` of a series, unless it has just those.
    pub fn read(
        &mut self,
        context: Context,
        job: &Job,
        series: usize,
        points: Range<usize>,
    ) -> Result<(), Cancelled> {
        if self.read.take() != Some((series, points.clone())) {
            self.keys.resize(points.len(), 0);
            self.gaps = job.reader.read(context, series, points.start, &mut self.keys)?;
            self.before.clear();
            self.closed.clear();
            if self.gaps {
                let counts = self.keys.iter().scan(0, |present, &key| {
                    *present += usize::from(key != MISSING);
                    Some(*present)
                });
                self.before.extend([0].into_iter().chain(counts));
            }
        }
        self.read = Some((series, points));
        Ok(())
    }

    /// The keys that are present, for the counters that know nothing of missing points.
    pub fn closed(&mut self) -> &[i64] {
        if self.gaps && self.closed.is_empty() {
            self.closed.extend(self.keys.iter().filter(|&&key| key != MISSING));
        }
        if self.gaps { &self.closed } else { &self.keys }
    }

    /// Where the keys of `window` are among those that are present.
    #[inline]
    pub fn within(&self, window: Range<usize>) -> Range<usize> {
        if self.gaps { self.before[window.start]..self.before[window.end] } else { window }
    }

    #[inline]
    pub fn occupancy(&self, window: Range<usize>) -> Occupancy {
        let points = self.within(window.clone()).len();
        Occupancy { points, has_gap: points < window.len() }
    }
}

impl Piece<'_> {
    /// The same windows of one `series` of a `job` that has the same ranges.
    pub fn of_series<'a>(&self, job: &'a Job<'a>, series: usize) -> Piece<'a> {
        let (windows, points) = (self.windows.clone(), self.points.clone());
        Piece {
            job,
            series: series * job.members,
            windows,
            points,
            is_steady_run: self.is_steady_run,
        }
    }

    /// The number of its windows.
    pub fn len(&self) -> usize {
        self.windows.len()
    }

    /// Whether its windows are known to have one length, and each to start one position after the last.
    pub fn is_steady(&self) -> bool {
        let (first, last) = (self.window(0), self.window(self.len() - 1));
        let is_regular =
            matches!(self.job.ranges.windows, Windows::Regular(regular) if regular.stride == 1);
        self.is_steady_run
            || (is_regular && first.len() == last.len() && last.start + 1 == self.len())
    }

    /// One of its windows, as a range of its keys.
    #[inline]
    pub fn window(&self, index: usize) -> Range<usize> {
        let window = self.job.ranges.window(self.windows.start + index);
        window.start - self.points.start..window.end - self.points.start
    }

    /// Makes `list` hold its windows with these `indices`. That is quicker than taking each by itself.
    pub fn list_windows(&self, indices: Range<usize>, list: &mut Vec<Range<usize>>) {
        list.clear();
        if self.is_steady() {
            let length = self.window(0).len();
            list.extend(indices.map(|start| start..start + length));
        } else {
            list.extend(indices.map(|index| self.window(index)));
        }
    }

    #[inline]
    pub fn windows(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        (0..self.len()).map(|index| self.window(index))
    }
}

/// Which windows may share a piece.
#[derive(Clone, Copy)]
pub struct Joining {
    /// The most of them.
    pub most: usize,
    /// Whether a window may end before the last one does.
    pub may_nest: bool,
}

impl Joining {
    pub const FORWARD: Self = Self { most: usize::MAX, may_nest: false };
}

impl<'a> Task<'a> {
    /// What [`Task::ranked`] takes for each point: its rank, and the words that it is sorted in.
    pub const RANKING_BYTES: f64 = 40.0;

    /// The series of the reader, and the window of it, that an index of `windows` stands for.
    pub fn locate(&self, index: usize) -> (usize, usize) {
        let count = self.job.ranges.count();
        (index / count * self.job.members + self.member, index % count)
    }

    /// The same for consecutive indices.
    pub fn locations(&self, indices: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let (count, members) = (self.job.ranges.count(), self.job.members);
        let next = move |&(series, window): &(usize, usize)| {
            Some(if window + 1 < count { (series, window + 1) } else { (series + members, 0) })
        };
        std::iter::successors(Some(self.locate(indices.start)), next).take(indices.len())
    }

    /// Runs `work` on each piece, whose keys it must read.
    pub fn pieces(
        &self,
        context: Context,
        joining: Joining,
        work: impl FnMut(Context, &Piece) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        let first_piece = |windows: Range<usize>| {
            let most = windows.len().min(joining.most);
            piece(self.job, windows.start..windows.start + most, joining.may_nest)
        };
        self.cut(context, first_piece, work)
    }

    /// The same for windows that move forward, where each long steady run is a piece by itself: see
    /// [`Piece::is_steady`]. Windows by time form such runs wherever the times are evenly spaced.
    pub fn steady_pieces(
        &self,
        context: Context,
        work: impl FnMut(Context, &Piece) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        self.cut(context, |windows| steady_piece(self.job, windows), work)
    }

    fn cut(
        &self,
        context: Context,
        first_piece: impl Fn(Range<usize>) -> Cut,
        mut work: impl FnMut(Context, &Piece) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        let (job, mut next) = (self.job, self.windows.start);
        while next < self.windows.end {
            let (series, first) = self.locate(next);
            let most = (job.ranges.count() - first).min(self.windows.end - next);
            let Cut { windows, points, is_steady_run } = first_piece(first..first + most);
            next += windows.len();
            let context = context.part(windows.len() as f64 / self.windows.len() as f64);
            work(context, &Piece { job, series, windows, points, is_steady_run })?;
        }
        Ok(())
    }

    /// Runs `work` on each piece with its `keys`, but for a lone window that has too few points.
    pub fn read_pieces(
        &self,
        context: Context,
        (joining, keys): (Joining, &mut Keys),
        sink: &mut Sink,
        mut work: impl FnMut(Context, &Piece, &mut Keys, &mut Sink) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        self.pieces(context, joining, |context, piece| {
            keys.read(context, self.job, piece.series, piece.points.clone())?;
            let occupancy = keys.occupancy(piece.window(0));
            if piece.len() == 1 && !sink.admits(occupancy) {
                sink.skip(occupancy);
                return Ok(());
            }
            work(context, piece, keys, sink)
        })
    }

    /// Runs `count` on the ranks of the points present in each window. `sorting` is the part of the
    /// work that finding those is.
    pub fn ranked(
        &self,
        context: Context,
        (sorting, keys): (f64, &mut Keys),
        sink: &mut Sink,
        mut count: impl FnMut(Context, &[u32], Occupancy, &mut Sink) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        self.read_pieces(context, (Joining::FORWARD, keys), sink, |context, piece, keys, sink| {
            let context = context.part(1.0 / piece.len() as f64);
            for window in piece.windows() {
                let (occupancy, within) = (keys.occupancy(window.clone()), keys.within(window));
                let ranks = gpe_range::ranks_in(context.part(sorting), &keys.closed()[within])?;
                count(context.part(1.0 - sorting), &ranks, occupancy, sink)?;
            }
            Ok(())
        })
    }
}

/// How many of the first `windows` are the first one, moved on by one position at a time.
fn steady_run(windows: &[Range<usize>]) -> usize {
    let Some(first) = windows.first() else { return 0 };
    let offset = |moved: usize, own: &Range<usize>| {
        (own.start ^ (first.start + moved)) | (own.end ^ (first.end + moved))
    };
    // Eight at a time take one branch.
    let are_in_step = |&(index, eight): &(usize, &[Range<usize>; 8])| {
        (0..8).fold(0, |any, i| any | offset(8 * index + i, &eight[i])) == 0
    };
    let known = 8 * windows.as_chunks().0.iter().enumerate().take_while(are_in_step).count();
    known + (known..windows.len()).take_while(|&i| offset(i, &windows[i]) == 0).count()
}

/// As [`piece`], but it ends where a long steady run starts or ends.
fn steady_piece(job: &Job, windows: Range<usize>) -> Cut {
    let Windows::Listed(listed) = &job.ranges.windows else { return piece(job, windows, false) };
    let own = &listed[windows.clone()];
    let long_run = |from: usize| STEADY_RUN + 2 * own[from].len();
    let run_from = |from: usize, most: usize| steady_run(&own[from..own.len().min(from + most)]);
    let first = |count: usize| Cut {
        windows: windows.start..windows.start + count,
        points: own[0].start..own[count - 1].end,
        is_steady_run: false,
    };
    let mut count = run_from(0, job.piece_length() + 1 - own[0].len());
    if count >= long_run(0) {
        return Cut { is_steady_run: true, ..first(count) };
    }
    // The piece is found in growing parts, so that an early end leaves most windows unread.
    let mut most = STEADY_RUN;
    loop {
        most = (4 * most).min(own.len());
        let joined = piece(job, first(most).windows, false).windows.len();
        while count < joined {
            let run = run_from(count, long_run(count));
            if run == long_run(count) {
                return first(count);
            }
            // Skipping some windows only makes a long run start a little later.
            count += run.max(STEADY_RUN / 4);
        }
        if joined < most || most == own.len() {
            return first(joined);
        }
    }
}

/// The first of `windows` that are worth reading at once, and the points that they cover.
fn piece(job: &Job, windows: Range<usize>, may_nest: bool) -> Cut {
    let (ranges, first) = (job.ranges, job.ranges.window(windows.start));
    let (mut count, mut end, limit) = (1, first.end, first.start + job.piece_length());
    match &ranges.windows {
        Windows::Listed(listed) => {
            for pair in listed[windows.clone()].windows(2) {
                let is_near = may_nest && (first.start..=end + 32).contains(&pair[1].start);
                if pair[1].end > limit || !(is_near || Ranges::follows(&pair[0], &pair[1])) {
                    break;
                }
                (count, end) = (count + 1, end.max(pair[1].end));
            }
        }
        Windows::Regular(regular) if regular.stride <= regular.window + 32 => {
            let more = if limit >= ranges.length {
                usize::MAX
            } else {
                (limit - first.end) / regular.stride
            };
            count += more.min(windows.len() - 1);
            end = ranges.window(windows.start + count - 1).end;
        }
        Windows::Regular(_) => {}
    }
    let windows = windows.start..windows.start + count;
    Cut { windows, points: first.start..end, is_steady_run: false }
}
