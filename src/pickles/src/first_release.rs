//! The keyword arguments of the plugin as the first release wrote them. Stored plans still have those.

use gpe_core::{
    Closed, CornerTrees, Delays, Extent, Integer, Measure, Output, Part, Reach, Request, Rolling,
    Space, Subsets, Timed, Tuples, Variance, Whole,
};
use serde::Deserialize;

use super::arguments::{Arguments, Options};

#[derive(Deserialize)]
struct Old {
    request: OldRequest,
    by: Option<By>,
    scale: Integer,
}

#[derive(Deserialize)]
struct OldRequest {
    order: Integer,
    counted: Counted,
    extent: OldExtent,
    measure: Option<Measure>,
    tie_seed: Option<u64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Counted {
    Global { span: Option<Integer>, method: String },
    Delayed { delays: Delays, weighted: bool },
    CornerTrees {},
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum OldExtent {
    Whole(Whole),
    Rolling { window: Integer, stride: Integer, min_samples: Integer, center: bool },
    Ranges { min_samples: Integer },
}

#[derive(Deserialize)]
struct By {
    reach: String,
    integers: bool,
    closed_left: bool,
    closed_right: bool,
}

/// Today's arguments for a call with so many `inputs`, if these are of that release.
pub fn migrate(kwargs: &[u8], inputs: usize) -> Option<Arguments> {
    let Old { request: OldRequest { order, counted, extent, measure, tie_seed }, by, scale } =
        crate::unpickle(kwargs).ok()?;
    let space: Space = match counted {
        Counted::Global { span, method } => Subsets { order, span, method }.into(),
        Counted::Delayed { delays, weighted } => {
            let weighting = weighted.then(|| Variance {}.into());
            Tuples { order, delays, weighting, keeps_ties: false }.into()
        }
        Counted::CornerTrees {} => CornerTrees { order }.into(),
    };
    let extent: Extent = match extent {
        OldExtent::Whole(whole) => whole.into(),
        OldExtent::Rolling { window, stride, min_samples, center } => Rolling {
            window,
            stride,
            min_samples: Some(min_samples),
            center,
            ..Rolling::new(0, true)
        }
        .into(),
        OldExtent::Ranges { min_samples } => {
            let By { reach, integers, closed_left, closed_right } = by?;
            let closed = Closed(
                [["none", "right"], ["left", "both"]][usize::from(closed_left)]
                    [usize::from(closed_right)]
                .into(),
            );
            let reach = if integers { Reach::Steps(reach) } else { Reach::Nanoseconds(reach) };
            let (calendar, min_samples) = (inputs == 3, Some(min_samples));
            Timed {
                reach,
                calendar,
                at: false,
                center: false,
                closed,
                full: false,
                min_samples,
                omit: true,
            }
            .into()
        }
    };
    // Every measure had an order then.
    let output = measure.map_or(Output::Counts {}, |measure| {
        Output::Measure(Measure {
            q: measure.q.filter(|_| matches!(&*measure.kind, "renyi" | "tsallis")),
            ..measure
        })
    });
    let parts = vec![Part { scale, ..Part::new(space, vec![output]) }];
    let request = Request { tie_seed, ..Request::of_parts(parts, extent) };
    Some(Arguments { request, options: Options::default() })
}
