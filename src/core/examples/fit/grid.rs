//! The shapes of input on which every algorithm is timed.

use gpe_core::{Extent, Rolling, Segments, Whole};

/// One call, without its values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridPoint {
    pub order: usize,
    pub series: usize,
    pub length: usize,
    pub windows: WindowKind,
    pub span: Option<usize>,
    /// The constants are fitted to one thread. Two show what the algorithms for threads gain.
    pub threads: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindowKind {
    Whole,
    Rolling {
        window: usize,
        stride: usize,
    },
    /// As rolling windows, but each start is off by up to a fifth of the window.
    Uneven {
        window: usize,
        stride: usize,
    },
    /// So many windows around one point.
    Nested {
        count: usize,
    },
}

/// For each order from 2, a number of steps that takes about a millisecond.
const STEPS: [usize; 6] = [20_000, 20_000, 10_000, 2_000, 400, 100];

/// The shapes of one order.
pub fn grid(order: usize) -> Vec<GridPoint> {
    let of = |series, length, windows| GridPoint {
        order,
        series,
        length,
        windows,
        span: None,
        threads: 1,
    };
    let whole = |series, length| of(series, length, WindowKind::Whole);
    let rolling =
        |series, length, window, stride| of(series, length, WindowKind::Rolling { window, stride });
    let uneven = |length, window, stride| of(1, length, WindowKind::Uneven { window, stride });
    let steps = STEPS[order - 2];
    let mut points = vec![];
    for window in [8, 12, 16, 20, 24, 30, 45, 64, 80, 100, 150, 240, 400, 1_000, 3_000] {
        for stride in [1, 7, window / 2, 2 * window] {
            points.push(rolling(1, window + steps, window, stride));
        }
        points.push(rolling(1, window + 70, window, 1));
        points.push(rolling(steps / 50, window + 20, window, 1));
        points.push(rolling(steps / 50, window + 3, window, 1));
        points.push(whole(1, window));
        points.push(whole((steps / window).max(4), window));
        points.extend([1, window].map(|stride| uneven(3 * window + steps / 4, window, stride)));
    }
    points.extend([10_000, 100_000].map(|length| whole(1, length)));
    points.push(of(1, 1_000, WindowKind::Nested { count: 100 }));
    points.push(of(1, 10_000, WindowKind::Nested { count: 50 }));
    for span in [order, 8, 12, 16, 40] {
        let spanned = [
            rolling(1, steps, 50, 1),
            rolling(1, 3 * steps, steps, 10),
            rolling(1, 20 * steps, 200, 1_000),
            rolling(1, 20 * steps, 3 * steps, 6 * steps),
            rolling(steps / 50, 53, 50, 1),
            uneven(steps + 100, 50, 1),
            whole(1, 20 * steps),
            whole(20, 100),
            whole(1, 60),
        ];
        points.extend(spanned.map(|point| GridPoint { span: Some(span), ..point }));
    }
    // One window is all that there is for the threads to share.
    let is_one_window =
        |point: &&GridPoint| point.series == 1 && point.windows == WindowKind::Whole;
    let shared =
        points.iter().filter(is_one_window).map(|&point| GridPoint { threads: 2, ..point });
    [points.clone(), shared.collect()].concat()
}

impl GridPoint {
    pub fn extent(self) -> Extent {
        match self.windows {
            WindowKind::Whole => Whole::new(false).into(),
            WindowKind::Rolling { window, stride } => {
                Rolling { stride: stride.into(), ..Rolling::new(window, false) }.into()
            }
            WindowKind::Uneven { .. } | WindowKind::Nested { .. } => Segments::new(false).into(),
        }
    }

    /// The starts and the stops of listed windows.
    pub fn bounds(self) -> [Vec<i64>; 2] {
        let length = self.length as i64;
        match self.windows {
            WindowKind::Whole | WindowKind::Rolling { .. } => Default::default(),
            WindowKind::Uneven { window, stride } => {
                let mut random = fastrand::Rng::with_seed(1);
                let window = window as i64;
                let stops = (2 * window..=length).step_by(stride);
                let start = |stop| stop - window + random.i64(-window / 5..=window / 5);
                let mut starts: Vec<_> = stops.clone().map(start).collect();
                starts.sort_unstable();
                [starts, stops.collect()]
            }
            WindowKind::Nested { count } => {
                let margins = (0..count as i64).map(|i| i * length / 2 / count as i64);
                [margins.clone().collect(), margins.map(|margin| length - margin).collect()]
            }
        }
    }
}
