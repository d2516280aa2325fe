//! Fits the planner's constants to this machine, and rewrites `src/costs/fitted.rs`.
//!
//! `make fit` runs it. Every route is timed on a grid of shapes, on one thread. Each constant in turn
//! is then moved to where the logarithms of the estimates come closest to those of the times.

use std::fmt::Write;
use std::time::Instant;

use gpe_core::{
    CornerTrees, Costs, Data, Extent, Guide, Limits, Measure, Output, Plan, Query, Request,
    Resources, Rolling, Route, Rows, Segments, Space, Subsets, Tuples, Variance, Whole,
};
use gpe_exec::{Context, Isa};

/// A route that is estimated above this many seconds is not timed.
const LONGEST: f64 = 0.03;
/// The grid is timed this often, and the least time counts, so that no slow spell lasts for all.
const ROUNDS: usize = 4;

/// One route on one shape.
struct Case {
    shape: Shape,
    query: Query,
    route: Route,
    /// The starts and the stops of listed windows.
    bounds: [Vec<i64>; 2],
    seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Shape {
    order: usize,
    series: usize,
    length: usize,
    windows: Windows,
    span: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Windows {
    Whole,
    /// The window and the stride.
    Rolling(usize, usize),
    /// The same, where each start is off by up to a fifth of the window.
    Uneven(usize, usize),
    /// So many, around one point.
    Nested(usize),
}

fn shapes(order: usize) -> Vec<Shape> {
    let of = |series, length, windows| Shape { order, series, length, windows, span: None };
    let whole = |series, length| of(series, length, Windows::Whole);
    let rolling =
        |series, length, window, stride| of(series, length, Windows::Rolling(window, stride));
    let size = [20_000, 20_000, 10_000, 2_000, 400, 50][order - 2];
    let mut shapes = vec![];
    for window in [8, 12, 20, 30, 64, 100, 150, 240, 400, 1_000, 3_000] {
        shapes.extend(
            [1, 7, window / 2, 2 * window].map(|stride| rolling(1, window + size, window, stride)),
        );
        shapes.extend([
            rolling(1, window + 70, window, 1),
            rolling(size / 50, window + 20, window, 1),
        ]);
        shapes.extend([whole(1, window), whole((size / window).max(4), window)]);
        shapes.extend(
            [1, window].map(|stride| of(1, 3 * window + size / 4, Windows::Uneven(window, stride))),
        );
    }
    shapes.extend([10_000, 100_000].map(|length| whole(1, length)));
    shapes.extend(
        [(1_000, 100), (10_000, 50)].map(|(length, count)| of(1, length, Windows::Nested(count))),
    );
    for span in [order, 8, 12, 16, 40] {
        let shapes_of_span = [
            rolling(1, size, 50, 1),
            rolling(1, 3 * size, size, 10),
            of(1, size + 100, Windows::Uneven(50, 1)),
            whole(1, 20 * size),
            whole(20, 100),
            whole(1, 60),
        ];
        shapes.extend(shapes_of_span.map(|shape| Shape { span: Some(span), ..shape }));
    }
    shapes
}

impl Shape {
    fn extent(self) -> Extent {
        match self.windows {
            Windows::Whole => Whole::new(false).into(),
            Windows::Rolling(window, stride) => {
                Rolling { stride: stride.into(), ..Rolling::new(window, false) }.into()
            }
            Windows::Uneven(..) | Windows::Nested(_) => Segments::new(false).into(),
        }
    }

    fn bounds(self) -> [Vec<i64>; 2] {
        let (length, mut random) = (self.length as i64, fastrand::Rng::with_seed(1));
        match self.windows {
            Windows::Whole | Windows::Rolling(..) => Default::default(),
            Windows::Uneven(window, stride) => {
                let (window, stops) = (window as i64, (2 * window as i64..=length).step_by(stride));
                let start = |stop| stop - window + random.i64(-window / 5..=window / 5);
                let mut starts: Vec<_> = stops.clone().map(start).collect();
                starts.sort_unstable();
                [starts, stops.collect()]
            }
            Windows::Nested(count) => {
                let margins = (0..count as i64).map(|i| i * length / 2 / count as i64);
                [margins.clone().collect(), margins.map(|margin| length - margin).collect()]
            }
        }
    }
}

impl Case {
    fn all(order: usize) -> impl Iterator<Item = Self> {
        let of_shape = move |shape: Shape| {
            let mut spaces =
                Route::ALL.map(|route| (Subsets::new(order, shape.span).into(), route)).to_vec();
            if shape.span.is_none() && shape.windows == Windows::Whole {
                spaces.push((CornerTrees { order: order.into() }.into(), Route::Trees));
            }
            if shape.span.is_none() && shape.windows == Windows::Rolling(30, 1) {
                spaces.push((CornerTrees { order: order.into() }.into(), Route::ALL[0]));
            }
            // The other orders of tuples stand for those that have to be hashed.
            for order in [order, order + 6]
                .into_iter()
                .filter(|_| shape.span.is_none() && order.is_multiple_of(2))
            {
                let (plain, weighting) = (Tuples::new(order, 1), Some(Variance {}.into()));
                spaces.extend(
                    [Tuples { weighting, ..plain.clone() }, plain]
                        .map(|own| (own.into(), Route::Trees)),
                );
            }
            let case = move |(space, route): (Space, Route)| {
                let query = Request::new(
                    space,
                    Output::Measure(Measure::named("shannon", None)),
                    shape.extent(),
                )
                .check();
                Some(Self {
                    shape,
                    query: query.ok()?,
                    route,
                    bounds: shape.bounds(),
                    seconds: f64::INFINITY,
                })
            };
            spaces.into_iter().filter_map(case)
        };
        shapes(order).into_iter().flat_map(of_shape)
    }

    fn with_plan<T>(&self, machine: &Machine, work: impl FnOnce(&Plan) -> T) -> Option<T> {
        let Shape { series, length, .. } = self.shape;
        let source = Rows { values: &machine.values[..series * length], series };
        let bounds = self.bounds.each_ref().map(|values| Rows { values, series: 1 });
        let guides = bounds.each_ref().map(|source| Guide { source, unit: None });
        let resources = Resources {
            costs: &machine.costs,
            only: Some(self.route),
            ..Resources::new(machine.isa, 1, Limits::NONE)
        };
        Plan::new(&self.query, Data { guides: &guides, ..Data::of(&source) }, resources)
            .ok()
            .map(|plan| work(&plan))
    }

    fn estimate(&self, machine: &Machine) -> Option<f64> {
        self.with_plan(machine, |plan| plan.estimate().seconds)
    }

    fn time(&mut self, machine: &Machine) {
        let seconds = self.with_plan(machine, |plan| {
            let (mut out, mut least, start) =
                (vec![0; plan.series() * plan.rows()], f64::INFINITY, Instant::now());
            while start.elapsed().as_secs_f64() < 1e-3 {
                let start = Instant::now();
                plan.run(Context::unwatched(machine.isa, 1), &mut [&mut out])
                    .expect("the plan is valid");
                least = least.min(start.elapsed().as_secs_f64());
            }
            least
        });
        self.seconds = self.seconds.min(seconds.expect("the case has a plan"));
    }

    /// The squared logarithm of the estimate over the time.
    fn error(&self, machine: &Machine) -> f64 {
        self.estimate(machine).map_or(0.0, |estimate| (estimate / self.seconds).ln().powi(2))
    }
}

struct Machine {
    isa: Isa,
    costs: Costs,
    values: Vec<f64>,
}

impl Machine {
    /// Coordinate descent, in steps that shrink from a factor of 2. A constant of 0 stays 0.
    fn fit(&mut self, cases: &[Case]) {
        let total = |machine: &Self, cases: &[&Case]| {
            cases.iter().map(|case| case.error(machine)).sum::<f64>()
        };
        // The cases whose estimate depends on each constant.
        let before: Vec<_> = cases.iter().map(|case| case.error(self)).collect();
        let touched = |i: usize| {
            let value = self.costs.constants()[i];
            self.costs.constants()[i] = 2.0 * value;
            let touched =
                cases.iter().zip(&before).filter(|(case, error)| case.error(self) != **error);
            let touched: Vec<_> = touched.map(|(case, _)| case).collect();
            self.costs.constants()[i] = value;
            touched
        };
        let touched: Vec<_> = (0..size_of::<Costs>() / size_of::<f64>()).map(touched).collect();
        for step in (0..24).map(|round| 2f64.powf(0.85f64.powi(round))) {
            for (i, touched) in touched.iter().enumerate() {
                let value = self.costs.constants()[i];
                let mut tried = |value| {
                    self.costs.constants()[i] = value;
                    (total(self, touched), value)
                };
                // Of a change that barely helps, the old value is kept, so that no constant drifts.
                let (kept, moved) = (tried(value), [value * step, value / step].map(tried));
                let best = moved
                    .into_iter()
                    .fold((kept.0 * 0.999, value), |a, b| if b.0 < a.0 { b } else { a });
                self.costs.constants()[i] = best.1;
            }
        }
        for constant in self.costs.constants() {
            *constant = format!("{constant:.2e}").parse().expect("it is a number");
        }
    }

    /// Prints how good the estimates are, and the shapes whose planned route is much the slower.
    fn report(&self, cases: &[Case]) {
        let mean = cases.iter().map(|case| case.error(self)).sum::<f64>() / cases.len() as f64;
        println!(
            "{}: {} times, typically within a factor of {:.2}",
            self.isa.name(),
            cases.len(),
            mean.sqrt().exp()
        );
        let global = cases
            .iter()
            .filter(|case| matches!(case.query.request().parts[0].space, Space::Subsets(_)));
        let mut worst: f64 = 1.0;
        for rivals in global.collect::<Vec<_>>().chunk_by(|a, b| a.shape == b.shape) {
            let least = |by: &dyn Fn(&Case) -> f64| {
                rivals.iter().min_by(|a, b| by(a).total_cmp(&by(b))).copied()
            };
            let planned = least(&|case| case.estimate(self).unwrap_or(f64::INFINITY));
            let Some((planned, best)) = planned.zip(least(&|case| case.seconds)) else { continue };
            let ratio = planned.seconds / best.seconds;
            worst = worst.max(ratio);
            if ratio > 1.3 {
                println!(
                    "  {:?}: {:?} takes {ratio:.2} times {:?}",
                    best.shape, planned.route, best.route
                );
            }
        }
        println!("  the planned route takes at most {worst:.2} times the fastest");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut source =
        String::from("//! Written by `make fit`.\n\nuse super::{Costs, MoveCosts, RoleCosts};\n");
    for (name, cap) in [("AVX2", 32), ("PORTABLE", 16)] {
        let isa = Some(Isa::up_to(cap))
            .filter(|isa| isa.vector_bytes() == cap)
            .ok_or("the fit needs AVX2")?;
        let mut machine = Machine {
            isa,
            costs: *Costs::of(isa),
            values: (0..1 << 21).map(|_| random.f64()).collect(),
        };
        let is_quick = |case: &Case| {
            case.estimate(&machine).is_some_and(|seconds| seconds > 0.0 && seconds < LONGEST)
        };
        let mut cases: Vec<_> = (2..=7).flat_map(Case::all).filter(is_quick).collect();
        for _ in 0..ROUNDS {
            cases.iter_mut().for_each(|case| case.time(&machine));
        }
        machine.fit(&cases);
        machine.report(&cases);
        writeln!(source, "\npub const {name}: Costs = {:?};", machine.costs)?;
    }
    Ok(std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/src/costs/fitted.rs"), source)?)
}
