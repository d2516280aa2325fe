//! Fits the planner's constants to this machine, and rewrites `src/costs/fitted.rs`.
//!
//! `make fit` runs it. Every route is timed on a grid of shapes, on one thread. Each constant in turn
//! is then moved to where the logarithms of the estimates come closest to those of the times.

use std::fmt::Write;
use std::time::Instant;

use gpe_core::global::Route;
use gpe_core::{Costs, Counted, Extent, Measure, Method, Plan, Request, Rows};
use gpe_exec::{Context, Isa};

/// A route that is estimated above this many seconds is not timed.
const LONGEST: f64 = 0.03;
/// The grid is timed this often, and the least time counts, so that no slow spell lasts for all.
const ROUNDS: usize = 4;

/// One route on one shape.
struct Case {
    shape: Shape,
    request: Request,
    route: Route,
    seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Shape {
    order: usize,
    series: usize,
    length: usize,
    /// The window and the stride.
    rolling: Option<(usize, usize)>,
    span: Option<usize>,
}

fn shapes(order: usize) -> Vec<Shape> {
    let whole = |series, length| Shape { order, series, length, rolling: None, span: None };
    let rolling = |series, length, window, stride| Shape {
        rolling: Some((window, stride)),
        ..whole(series, length)
    };
    let size = [20_000, 20_000, 10_000, 2_000, 400, 50][order - 2];
    let mut shapes = vec![];
    for window in [8, 12, 30, 64, 150, 400, 1_000, 3_000] {
        shapes.extend(
            [1, 7, window / 2, 2 * window].map(|stride| rolling(1, window + size, window, stride)),
        );
        shapes.extend([
            rolling(1, window + 70, window, 1),
            rolling(size / 50, window + 20, window, 1),
        ]);
        shapes.extend([whole(1, window), whole((size / window).max(4), window)]);
    }
    shapes.extend([10_000, 100_000].map(|length| whole(1, length)));
    for span in [order, 8, 12, 16, 40] {
        let shapes_of_span = [
            rolling(1, size, 50, 1),
            rolling(1, 3 * size, size, 10),
            whole(1, 20 * size),
            whole(20, 100),
            whole(1, 60),
        ];
        shapes.extend(shapes_of_span.map(|shape| Shape { span: Some(span), ..shape }));
    }
    shapes
}

impl Case {
    fn all(order: usize) -> impl Iterator<Item = Self> {
        let of_shape = move |shape: Shape| {
            let extent = shape.rolling.map_or(Extent::Whole { omit: false }, |(window, stride)| {
                Extent::Rolling {
                    window,
                    stride,
                    min_samples: window,
                    pad: false,
                    center: false,
                    skip: 0,
                }
            });
            let measure = Some(Measure::DEFAULT);
            let request = |counted| Request {
                order,
                counted,
                extent: extent.clone(),
                measure,
                tie_seed: None,
                origin: 0,
            };
            let global = Route::ALL.map(|route| {
                (request(Counted::Global { span: shape.span, method: Method::Auto }), route)
            });
            let corner = (shape.rolling.is_none() && shape.span.is_none())
                .then(|| (request(Counted::CornerTrees {}), Route::Trees));
            let case =
                move |(request, route)| Self { shape, request, route, seconds: f64::INFINITY };
            global.into_iter().chain(corner).map(case)
        };
        shapes(order).into_iter().flat_map(of_shape)
    }

    fn with_plan<T>(&self, machine: &Machine, work: impl FnOnce(&Plan) -> T) -> Option<T> {
        let Shape { series, length, .. } = self.shape;
        let source = Rows { values: &machine.values[..series * length], series };
        let plan = Plan::among(&self.request, &source, (machine.isa, &machine.costs), 1, |route| {
            route == self.route
        });
        plan.ok().map(|plan| work(&plan))
    }

    fn estimate(&self, machine: &Machine) -> Option<f64> {
        self.with_plan(machine, |plan| plan.estimate().seconds)
    }

    fn time(&mut self, machine: &Machine) {
        let seconds = self.with_plan(machine, |plan| {
            let (mut out, mut least, start) =
                (vec![0.0; plan.shape().iter().product()], f64::INFINITY, Instant::now());
            while start.elapsed().as_secs_f64() < 1e-3 {
                let start = Instant::now();
                plan.measure(Context::unwatched(machine.isa, 1), &mut out)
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
        for step in (0..24).map(|round| 2f64.powf(0.85f64.powi(round))) {
            for i in 0..self.costs.constants().len() {
                let (value, before): (_, Vec<_>) = (
                    self.costs.constants()[i],
                    cases.iter().map(|case| case.error(self)).collect(),
                );
                self.costs.constants()[i] = value * step;
                let touched =
                    cases.iter().zip(before).filter(|(case, error)| case.error(self) != *error);
                let touched: Vec<_> = touched.map(|(case, _)| case).collect();
                let mut tried = |value| {
                    self.costs.constants()[i] = value;
                    (total(self, &touched), value)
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
        let global =
            cases.iter().filter(|case| matches!(case.request.counted, Counted::Global { .. }));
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
    let mut source = String::from("//! Written by `make fit`.\n\nuse super::Costs;\n");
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
