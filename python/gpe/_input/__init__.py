"""Anything array-like becomes an array that the core reads in place, with time as its last axis."""
