"""Runs a call on arrays: in memory, into `out`, or lazily."""
