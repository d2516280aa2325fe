//! One algorithm on one shape: its plan, its estimate and its time.

use std::time::Instant;

use gpe_core::{
    Algorithm, CornerTrees, Costs, Data, IndexColumn, Limits, Measure, Output, Plan, Query,
    Request, Resources, Rows, Space, Subsets, Tuples, Variance,
};
use gpe_exec::{Context, Isa};

use crate::grid::{GridPoint, WindowKind};

/// A call is repeated for so many seconds, and its least time counts.
const REPEAT_SECONDS: f64 = 5e-4;

/// What all timings share.
pub struct Bench {
    pub isa: Isa,
    pub costs: Costs,
    pub values: Vec<f64>,
}

pub struct Timing {
    pub point: GridPoint,
    pub algorithm: Algorithm,
    query: Query,
    bounds: [Vec<i64>; 2],
    /// The least time so far. It is infinite until the call has been timed.
    pub seconds: f64,
}

impl Timing {
    /// Every algorithm of global profiles on `point`, and where they apply, corner trees and tuples.
    pub fn all(point: GridPoint) -> impl Iterator<Item = Self> {
        let GridPoint { order, span, windows, threads, .. } = point;
        let mut spaces: Vec<(Space, _)> = Algorithm::ALL
            .iter()
            .map(|&algorithm| (Subsets::new(order, span).into(), algorithm))
            .collect();
        if span.is_none() && threads == 1 {
            let corner_trees = || CornerTrees { order: order.into() }.into();
            if windows == WindowKind::Whole {
                spaces.push((corner_trees(), Algorithm::TREES));
            }
            if windows == (WindowKind::Rolling { window: 30, stride: 1 }) {
                spaces.push((corner_trees(), Algorithm::SLIDING_LAGS));
            }
            // The higher order stands for the tuples that have to be hashed.
            for order in [order, order + 6].into_iter().filter(|_| order.is_multiple_of(2)) {
                let plain = Tuples::new(order, 1);
                let weighted = Tuples { weighting: Some(Variance {}.into()), ..plain.clone() };
                spaces.extend([plain, weighted].map(|tuples| (tuples.into(), Algorithm::TREES)));
            }
        }
        spaces.into_iter().filter_map(move |(space, algorithm)| {
            let shannon = Output::Measure(Measure::named("shannon", None));
            let query = Request::new(space, shannon, point.extent()).check().ok()?;
            Some(Self { point, algorithm, query, bounds: point.bounds(), seconds: f64::INFINITY })
        })
    }

    /// Whether it counts a global profile, and so has rivals.
    pub fn is_global(&self) -> bool {
        matches!(self.query.request().parts[0].space, Space::Subsets(_))
    }

    /// A line of text that tells it from every other timing.
    pub fn key(&self, bench: &Bench) -> String {
        let space = &self.query.request().parts[0].space;
        format!("{} {:?} {:?} {space:?}", bench.isa.name(), self.point, self.algorithm)
    }

    fn with_plan<T>(
        &self,
        bench: &Bench,
        only: Option<Algorithm>,
        work: impl FnOnce(&Plan) -> T,
    ) -> Option<T> {
        let GridPoint { series, length, threads, .. } = self.point;
        let source = Rows { values: &bench.values[..series * length], series };
        let bounds = self.bounds.each_ref().map(|values| Rows { values, series: 1 });
        let index_columns = bounds.each_ref().map(|source| IndexColumn { source, unit: None });
        let resources = Resources {
            costs: &bench.costs,
            only,
            ..Resources::new(bench.isa, threads, Limits::NONE)
        };
        let plan = Plan::new(
            &self.query,
            Data { index_columns: &index_columns, ..Data::of(&source) },
            resources,
        );
        plan.ok().map(|plan| work(&plan))
    }

    /// The estimated seconds, or `None` if the algorithm cannot serve.
    pub fn estimate(&self, bench: &Bench) -> Option<f64> {
        self.with_plan(bench, Some(self.algorithm), |plan| plan.estimate().seconds)
    }

    /// The name of what the planner picks for this shape when it is free to.
    pub fn planned(&self, bench: &Bench) -> Option<&'static str> {
        self.with_plan(bench, None, |plan| plan.explain().ok()?[0].algorithms.first().copied())?
    }

    pub fn time(&mut self, bench: &Bench) {
        let context = Context::unwatched(bench.isa, self.point.threads);
        let seconds = self.with_plan(bench, Some(self.algorithm), |plan| {
            let mut out = vec![0; plan.series() * plan.rows()];
            let mut least = f64::INFINITY;
            let first_start = Instant::now();
            while first_start.elapsed().as_secs_f64() < REPEAT_SECONDS {
                let start = Instant::now();
                plan.run(context, &mut [&mut out]).expect("the plan is valid");
                least = least.min(start.elapsed().as_secs_f64());
            }
            least
        });
        self.seconds = self.seconds.min(seconds.expect("only what has a plan is timed"));
    }

    /// The squared logarithm of the estimate over the time.
    pub fn error(&self, bench: &Bench) -> f64 {
        self.estimate(bench).map_or(0.0, |estimate| (estimate / self.seconds).ln().powi(2))
    }
}
