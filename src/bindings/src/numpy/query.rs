//! A request that has been checked, and what can be known of it without any data.

use std::sync::Arc;

use gpe_core::{Chunk, Request};
use pyo3::prelude::*;

use super::Raise;

/// The first row and the end of the rows, the same of their points, and the points to skip.
type PlainChunk = (usize, usize, usize, usize, usize);

/// A request that has been checked.
#[pyclass(frozen, module = "gpe._gpe")]
pub struct Query(pub Arc<gpe_core::Query>);

#[pymethods]
impl Query {
    #[new]
    fn new(request: &[u8]) -> PyResult<Self> {
        Ok(Self(Arc::new(gpe_pickles::request(request).and_then(Request::check).raise()?)))
    }

    /// The fewest consecutive points that give a result, and why.
    #[getter]
    fn shortest(&self) -> (usize, &str) {
        (self.0.shortest().points, &self.0.shortest().why)
    }

    /// The fewest points in a series for which there is any result.
    #[getter]
    fn fewest_points(&self) -> usize {
        self.0.fewest_points()
    }

    /// See [`gpe_core::Query::chunks`].
    fn chunks(&self, borders: Vec<usize>) -> PyResult<Option<Vec<PlainChunk>>> {
        let plain =
            |Chunk { rows, points, skip }| (rows.start, rows.end, points.start, points.end, skip);
        Ok(self.0.chunks(&borders).raise()?.map(|chunks| chunks.into_iter().map(plain).collect()))
    }
}
