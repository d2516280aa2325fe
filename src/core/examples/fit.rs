//! Sets the planner's estimate of every route beside its measured time, on one thread.
//!
//! `cargo run --release --example fit [instruction set] [order]`. Run it after changing a kernel,
//! and adjust the constants of a route whose ratios have drifted from 1.

use std::time::Instant;

use gpe_core::global::Route;
use gpe_core::{Counted, Extent, Measure, Method, Plan, Request, Result, Rows};
use gpe_exec::{Context, Isa};

/// Series, length, window (0 for the whole series) and stride.
const SHAPES: [(usize, usize, usize, usize); 12] = [
    (1, 100_000, 30, 1),
    (1, 3_000, 30, 1),
    (1, 100, 30, 1),
    (1, 20_000, 150, 1),
    (1, 20_000, 2_000, 1),
    (1, 20_000, 100, 20),
    (1_000, 12, 0, 1),
    (300, 50, 0, 1),
    (1, 50, 0, 1),
    (1, 300, 0, 1),
    (1, 3_000, 0, 1),
    (1, 100_000, 0, 1),
];

fn main() -> Result<()> {
    let argument = |index| std::env::args().nth(index);
    let isa = argument(1).and_then(|cap| Isa::capped(&cap)).unwrap_or_else(Isa::best);
    let orders = argument(2).and_then(|k| k.parse().ok()).map_or(2..=7, |k| k..=k);
    let mut random = fastrand::Rng::with_seed(0);
    println!(
        "k, series x length, window / stride; then each route's microseconds (measured / estimated)"
    );
    for (order, (series, length, window, stride)) in
        orders.flat_map(|k| SHAPES.map(|shape| (k, shape)))
    {
        let values: Vec<_> = (0..series * length).map(|_| random.f64()).collect();
        let extent = match window {
            0 => Extent::Whole { omit: false },
            _ => Extent::Rolling {
                window,
                stride,
                min_samples: window,
                pad: false,
                center: false,
                skip: 0,
            },
        };
        let counted = Counted::Global { span: None, method: Method::Auto };
        let request = Request {
            order,
            counted,
            extent,
            measure: Some(Measure::DEFAULT),
            tie_seed: None,
            origin: 0,
        };
        let source = Rows { values: &values, series };
        print!("{order} {series}x{length} {window}/{stride}:");
        for route in Route::ALL {
            let plan = Plan::among(&request, &source, isa, 1, |allowed| allowed == route).ok();
            let Some(plan) = plan.filter(|plan| plan.estimate().seconds < 0.06) else { continue };
            let mut out = vec![0.0; plan.shape().iter().product()];
            let mut seconds = f64::INFINITY;
            for _ in 0..if plan.estimate().seconds < 0.01 { 5 } else { 2 } {
                let start = Instant::now();
                plan.measure(Context::unwatched(isa, 1), &mut out)?;
                seconds = seconds.min(start.elapsed().as_secs_f64());
            }
            print!("  {route:?} {:.0} ({:.2})", seconds * 1e6, seconds / plan.estimate().seconds);
        }
        println!();
    }
    Ok(())
}
