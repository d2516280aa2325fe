//! What a caller wants, and the one place where that is checked.

use std::ops::Range;

use serde::Deserialize;

use crate::error::{Integer, Result, named, require};
use crate::output::{Output, Outputs};
use crate::ranges::{Chunk, Extent, Shortest};
use crate::spaces::Space;

/// What is counted, over which windows, and what is computed from it.
#[derive(Clone, Debug, Deserialize)]
pub struct Request {
    /// The result has the fields of each in turn.
    pub parts: Vec<Part>,
    /// The windows of all parts.
    pub extent: Extent,
    /// The seed that breaks ties at random, or `None` to break them by time.
    pub tie_seed: Option<u64>,
    /// Whether each series has its own random draws. Otherwise all have the same.
    #[serde(default)]
    pub independent_draws: bool,
}

/// One count, and what it serves.
#[derive(Clone, Debug, Deserialize)]
pub struct Part {
    /// What is counted.
    pub space: Space,
    /// What is computed from the counts.
    pub outputs: Vec<Output>,
    /// The points of a window are first averaged in blocks of this many.
    pub scale: Integer,
    /// How blocks are laid: "plain", "composite" or "refined".
    pub variant: String,
}

/// How the blocks of a scale are laid in a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blocks {
    /// From its first point. Costa, Goldberger and Peng, Physical Review Letters 89, 068102 (2002).
    Plain,
    /// From each of its first points in turn, with the mean of the results. Wu and others, Entropy
    /// 15, 1069 (2013).
    Composite,
    /// Likewise, with the results of the mean distribution. Humeau-Heurtier, Wu and Wu, IEEE Signal
    /// Processing Letters 22, 2364 (2015).
    Refined,
}

/// A request that has been checked. It can be planned for any number of inputs.
pub struct Query {
    pub(crate) request: Request,
    pub(crate) parts: Vec<Checked>,
    shortest: Shortest,
}

pub(crate) struct Checked {
    pub outputs: Outputs,
    pub scale: usize,
    pub blocks: Blocks,
    /// The fewest consecutive points that give it an outcome.
    pub shortest: usize,
    /// For refined blocks, what each of their layings gives.
    pub frequencies: Option<Outputs>,
}

impl Part {
    /// At the scale of the series itself.
    pub fn new(space: impl Into<Space>, outputs: Vec<Output>) -> Self {
        Self { space: space.into(), outputs, scale: Integer(1), variant: "plain".into() }
    }

    fn check(&self) -> Result<(Checked, Shortest)> {
        let scale = self.scale.at_least("scales", 1, "")?;
        let choices = [
            ("plain", Blocks::Plain),
            ("composite", Blocks::Composite),
            ("refined", Blocks::Refined),
        ];
        let blocks = named("variant", &self.variant, &choices)?;
        let (space, shares) = (self.space.get(), vec![Output::Frequencies {}]);
        require!(!self.outputs.is_empty(), "nothing is computed from a count");
        let is_joint = matches!(self.space, Space::JointSymbols(_));
        require!(
            self.outputs.iter().all(|own| matches!(own, Output::Couplings {}) == is_joint),
            "couplings are computed from joint symbols, and nothing else is"
        );
        require!(
            scale == 1 || self.outputs.iter().all(Output::is_float),
            "counts and symbols have no scale"
        );
        let outcomes = space.check(&self.outputs)?;
        if blocks == Blocks::Refined {
            space.check(&shares)?;
        }
        let blocks = if scale == 1 { Blocks::Plain } else { blocks };
        let frequencies =
            (blocks == Blocks::Refined).then(|| Outputs::new(shares, outcomes)).transpose()?;
        let mut shortest = space.shortest();
        if scale > 1 {
            let latest = if blocks == Blocks::Plain { 0 } else { scale - 1 };
            shortest.points = shortest.points.saturating_mul(scale).saturating_add(latest);
            shortest.why += &format!(" at scale={scale}");
        }
        Ok((
            Checked {
                outputs: Outputs::new(self.outputs.clone(), outcomes)?,
                scale,
                blocks,
                shortest: shortest.points,
                frequencies,
            },
            shortest,
        ))
    }
}

impl Request {
    /// One count with one output, and ties by time.
    pub fn new(space: impl Into<Space>, output: Output, extent: impl Into<Extent>) -> Self {
        Self::of_parts(vec![Part::new(space, vec![output])], extent)
    }

    /// Any counts, and ties by time.
    pub fn of_parts(parts: Vec<Part>, extent: impl Into<Extent>) -> Self {
        Self { parts, extent: extent.into(), tie_seed: None, independent_draws: false }
    }

    /// Checks all that needs no data.
    pub fn check(self) -> Result<Query> {
        let (parts, needs): (Vec<_>, Vec<_>) =
            self.parts.iter().map(Part::check).collect::<Result<_>>()?;
        require!(!parts.is_empty(), "nothing is counted");
        let shortest = needs.into_iter().max_by_key(|shortest| shortest.points).unwrap_or_default();
        self.extent.get().check(&shortest)?;
        Ok(Query { request: self, parts, shortest })
    }
}

impl Query {
    /// What was checked.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// The fewest consecutive points that give every part an outcome.
    pub fn shortest(&self) -> &Shortest {
        &self.shortest
    }

    /// The fewest points in a series for which there is any result.
    pub fn fewest_points(&self) -> usize {
        self.request.extent.get().fewest_points(&self.shortest)
    }

    /// How to compute the result piece by piece, for a series that is cut at these ascending
    /// `borders`, from 0 to its length. `None` if a result depends on the series from its start.
    pub fn chunks(&self, borders: &[usize]) -> Result<Option<Vec<Chunk>>> {
        let is_local =
            !self.request.independent_draws && self.parts.iter().all(|part| part.scale == 1);
        match &self.request.extent {
            Extent::Rolling(rolling) if is_local && !rolling.at => {
                rolling.chunks(borders).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Whether a count depends on the sizes of the values.
    pub fn is_weighted(&self) -> bool {
        self.request.parts.iter().any(|part| part.space.get().has_weights())
    }

    /// Each part, with the indices of its fields.
    pub(crate) fn parts_with_fields(&self) -> impl Iterator<Item = (&Checked, Range<usize>)> {
        self.parts.iter().scan(0, |end, part| {
            let first = std::mem::replace(end, *end + part.outputs.field_count);
            Some((part, first..*end))
        })
    }

    /// The fields of its result, if no count passes 64 bits.
    pub fn fields(&self) -> impl Iterator<Item = crate::output::Field> {
        self.parts.iter().flat_map(|part| part.outputs.fields(crate::output::Kind::Integer))
    }

    /// For a refusal: the name of the work, and what would be cheaper.
    pub fn describe(&self) -> [String; 2] {
        let spaces = self.request.parts.iter().map(|part| part.space.get());
        let (order, cheaper) =
            spaces.map(|space| (space.order(), space.cheaper())).max().unwrap_or_default();
        [
            format!("this call with k={order}"),
            format!("{}, {cheaper}", self.request.extent.get().cheaper()),
        ]
    }
}
