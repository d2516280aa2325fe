"""`gpe.explain` names the counter and the cost that the limits go by, and runs nothing."""

import re

import dask.array as da
import numpy as np
import pytest
from test_front_ends import FUNCTIONS, arguments_for, shaped

import gpe

X = np.random.default_rng(0).normal(size=50_000)


@pytest.mark.parametrize("name", [own for own in FUNCTIONS if own != "rolling_by"])
def test_every_function_is_explained(name):
    arguments = arguments_for(name, {})
    found = gpe.explain(getattr(gpe, name), shaped(name, arguments.pop("x")), **arguments)
    assert found.counters
    assert min(found.threads, found.seconds, found.bytes) > 0
    assert re.fullmatch(r"counter: .+\nthreads: \d+\ntime: .+\nmemory: .+", str(found))


def test_the_counter_follows_the_method_and_the_threads_the_settings():
    methods = ["enumerate", "cells", "trees"]
    found = [gpe.explain(gpe.rolling, X, 3, 30, method=own).counters for own in methods]
    assert len(set(found)) == 3
    with gpe.config(threads=1):
        assert gpe.explain(gpe.rolling, X, 5, 60).threads == 1
    with gpe.config(threads=2) as settings:
        assert gpe.explain(gpe.rolling, X, 5, 60).threads == settings.threads


def test_a_rolling_distance_of_pe_has_a_counter_of_its_own():
    found = gpe.explain(gpe.distance, X, X[::-1], 3, delay=1, window=50)
    assert found.counters == ("tuples of both series, sliding",)
    assert gpe.explain(gpe.distance, X, X[::-1], 3, delay=1).counters != found.counters


@pytest.mark.parametrize(
    "call",
    [(gpe.rolling, X, 4, 30), (gpe.distance, X.reshape(-1, 1, 500), X.reshape(-1, 500), 3)],
)
def test_the_estimates_are_those_that_the_limits_go_by(call):
    found = gpe.explain(*call)
    for name, value in [("max_hours", found.seconds / 3600), ("max_bytes", found.bytes)]:
        with gpe.config(**{name: 1.01 * value}):
            call[0](*call[1:])
        with gpe.config(**{name: 0.5 * value}), pytest.raises(gpe.LimitError, match=name):
            call[0](*call[1:])


def test_it_runs_nothing():
    def fail(block):
        raise AssertionError("a chunk was computed")

    lazy = da.zeros(10**10, chunks=10**8).map_blocks(fail, meta=np.empty(0))
    assert gpe.explain(gpe.rolling, lazy, 6, 100).seconds > 3600


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ((np.median, X), TypeError, "function must be one of gpe's"),
        ((gpe.polars.entropy, "x", 3), TypeError, "function must be one of gpe's"),
        ((gpe.rolling, X), TypeError, "missing a required argument: 'k'"),
        ((gpe.rolling, X, 9, 30), ValueError, "k must be from 2 to 7"),
        ((gpe.entropy, [X, X[:9]], 3), ValueError, "series of one length"),
    ],
)
def test_bad_calls_are_named(call, error, message):
    with pytest.raises(error, match=message):
        gpe.explain(*call)
