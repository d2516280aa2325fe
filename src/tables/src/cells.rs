//! Features and decode steps of the cell counters.
