"""Wherever Polars takes an expression, ours acts as its value would if it were stored first."""

import pickle
import warnings

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import gpe

KNOWS_TYPES = hasattr(pl.Expr, "pipe_with_dtype")
RNG = np.random.default_rng(0)
KEYS = {"id": range(24), "g": np.arange(24) % 3}
FRAMES = {
    "flat": pl.DataFrame({**KEYS, "x": RNG.normal(size=24)}),
    "List": pl.DataFrame({**KEYS, "x": [RNG.normal(size=8 + i % 3).tolist() for i in range(24)]}),
    "Array": pl.DataFrame({**KEYS, "x": RNG.normal(size=(24, 8))}),
}
x = pl.col("x")
FRAMES = {kind: frame.with_columns(y=x * x) for kind, frame in FRAMES.items()}

#: Each expression, as one number for a row. An aggregation takes further options.
AGGREGATIONS = {
    "entropy": lambda **o: x.gpe.entropy(3, **o),
    "pe": lambda **o: x.gpe.pe(3, **o),
    "ctpe": lambda **o: x.gpe.ctpe(3, **o),
    "profile": lambda **o: x.gpe.profile(3, **o).arr.get(1).cast(pl.Float64),
    "pe_profile": lambda **o: x.gpe.pe_profile(3, dtype=pl.Int64, **o).arr.get(1),
    "corner_tree_counts": lambda **o: x.gpe.corner_tree_counts(3, dtype=pl.Float64, **o).arr.get(1),
    "multiscale": lambda **o: x.gpe.multiscale(2, [1, 2], **o).arr.get(1),
    "features": lambda **o: x.gpe.features(k=3, **o).struct.field("pe_k3_delay1"),
    "transitions": lambda **o: x.gpe.transitions(2, **o).arr.get(1),
    "distance": lambda **o: x.gpe.distance("y", 3, **o),
    "pe2d": lambda **o: x.gpe.pe2d(2, **o),
}
ROLLING = {
    "symbols": x.gpe.symbols(3),
    "features": x.gpe.features(k=3, window=6),
    "rolling": x.gpe.rolling(3, 6),
    "rolling_pe": x.gpe.rolling_pe(3, 6),
    "rolling_ctpe": x.gpe.rolling_ctpe(3, 6),
    "rolling_profile": x.gpe.rolling_profile(3, 6),
    "rolling_by": x.gpe.rolling_by("id", 3, "6i"),
}

#: Places that evaluate an expression on the whole frame.
PLACES = {
    "select": lambda f, e: f.select("id", v=e),
    "with_columns": lambda f, e: f.with_columns(v=e).select("id", "v"),
    "then a slice": lambda f, e: f.with_columns(v=e).slice(7, 9).select("id", "v"),
    "then a filter": lambda f, e: f.with_columns(v=e).filter(pl.col("g") == 1).select("id", "v"),
    "filter": lambda f, e: f.filter(e >= e.median()).select("id"),
    "sort": lambda f, e: f.sort(e, "id").select("id"),
    "sort alone": lambda f, e: f.sort(e, maintain_order=True).select("id"),
    "sort_by": lambda f, e: f.select(pl.col("id").sort_by(e + 0 * pl.col("g"), "id")),
    "top_k": lambda f, e: f.top_k(5, by=[e, "id"]).select("id").sort("id"),
    "bottom_k": lambda f, e: f.bottom_k(5, by=[e, "id"]).select("id").sort("id"),
    "group key": lambda f, e: f.group_by(v=e > 0.8).len().sort("v"),
    "window key": lambda f, e: f.select(pl.col("id").sum().over(e > 0.8, "g")),
    "when": lambda f, e: f.select(v=pl.when(pl.col("g") == 0).then(e).otherwise(-1)),
    "arithmetic": lambda f, e: f.select(v=e * pl.col("id")),
    "horizontal": lambda f, e: f.select(v=pl.sum_horizontal(e, "id")),
    "struct": lambda f, e: f.select(pl.struct("id", v=e)),
}
#: Places that evaluate it on each group, or that need a value for each row.
ROW_PLACES = {
    "mean": lambda f, e: f.select(v=e.mean()),
    "rank": lambda f, e: f.select(v=e.rank()),
    "shift": lambda f, e: f.select(v=e.shift(1)),
    "join key": lambda f, e: (
        f.join(f.select(other="id", key=e), left_on=e, right_on="key")
        .select("id", "other")
        .sort("id", "other")
    ),
}
GROUP_PLACES = {
    "agg": lambda f, e: f.group_by("g").agg(v=e).sort("g"),
    "agg of a mean": lambda f, e: f.group_by("g").agg(v=e.mean()).sort("g"),
    "agg of a filter": lambda f, e: f.group_by("g").agg(pl.col("id").filter(e > 0.8)).sort("g"),
    "over": lambda f, e: f.select(v=e.over("g")),
    "maximum over": lambda f, e: f.select(v=e.max().over("g")),
    "dynamic": lambda f, e: f.group_by_dynamic("id", every="8i").agg(v=e.max()),
    "rolling": lambda f, e: f.rolling("id", period="8i").agg(v=e.max()),
}


def check(frame, expr, places, stored_as=None):
    stored = frame.with_columns(stored=expr if stored_as is None else stored_as).lazy()
    for name, place in places.items():
        expected = place(stored, pl.col("stored")).collect()
        for engine in ("in-memory", "streaming"):
            got = place(frame.lazy(), expr).collect(engine=engine)
            try:
                assert_frame_equal(got, expected)
            except AssertionError as error:
                raise AssertionError(f"in {name}, {engine}") from error


@pytest.mark.parametrize("name", AGGREGATIONS)
@pytest.mark.parametrize("kind", ["List", "Array"])
@pytest.mark.parametrize("rowwise", [True, False])
def test_an_aggregation_of_lists_is_a_column(name, kind, rowwise):
    if not rowwise and not KNOWS_TYPES:
        pytest.skip("this Polars needs rowwise=True")
    check(FRAMES[kind], AGGREGATIONS[name](rowwise=rowwise), PLACES | ROW_PLACES | GROUP_PLACES)


def takes_a_mean(place):
    """Older versions of Polars mishandle a constant in some places, be it ours or their own."""
    try:
        check(FRAMES["flat"], x.mean(), {"": place})
    except (pl.exceptions.PolarsError, AssertionError):
        return False
    return True


@pytest.mark.parametrize("name", AGGREGATIONS)
def test_an_aggregation_of_values_is_a_constant(name):
    expr = AGGREGATIONS[name]()
    places = {key: place for key, place in PLACES.items() if takes_a_mean(place)}
    assert len(places) > 10
    check(FRAMES["flat"], expr, places)
    by_group = FRAMES["flat"].group_by("g").agg(v=expr)
    for group, part in FRAMES["flat"].with_columns(v=expr.over("g")).group_by("g"):
        alone = part.select(expr).item()
        assert set(part["v"]) == {alone} == set(by_group.filter(g=group[0])["v"])


@pytest.mark.parametrize(
    ("name", "kind"), [(n, k) for n in ROLLING for k in FRAMES if k == "flat" or n != "rolling_by"]
)
def test_a_rolling_expression_is_a_column(name, kind):
    expr = ROLLING[name] if kind == "flat" else ROLLING[name].list.last()
    expr = expr.arr.get(1) if name == "rolling_profile" else expr
    expr = expr.struct.field("pe_k3_delay1") if name == "features" else expr
    # Polars takes no rolling expression as the key of a join.
    check(FRAMES[kind], expr, {n: p for n, p in (PLACES | ROW_PLACES).items() if n != "join key"})
    in_groups = {key: p for key, p in GROUP_PLACES.items() if key not in ("dynamic", "rolling")}
    check(FRAMES[kind], expr, in_groups, stored_as=expr.over("g"))


def test_lists_sort_by_their_entropy():
    frame = pl.LazyFrame({"id": [0, 1, 2], "x": [[1, 3, 2, 4], [1, 2, 3, 4], [2, 4, 1, 3]]})
    e = x.gpe.entropy(k=3, rowwise=not KNOWS_TYPES)
    assert frame.sort(e).collect()["id"].to_list() == [1, 0, 2]
    assert frame.top_k(1, by=e).collect()["id"].to_list() == [2]
    assert sorted(frame.group_by(e > 0.1).len().collect().rows()) == [(False, 1), (True, 2)]


def test_a_polars_that_cannot_see_types_warns_of_lists(monkeypatch):
    monkeypatch.delattr(pl.Expr, "pipe_with_dtype", raising=False)
    with pytest.warns(UserWarning, match="rowwise=True"):
        FRAMES["List"].lazy().sort(x.gpe.entropy(3), "id").collect()
    with warnings.catch_warnings(action="error"):
        FRAMES["flat"].select(x.gpe.entropy(3))
        FRAMES["List"].select(x.gpe.entropy(3, rowwise=True))


def test_rowwise_needs_lists():
    with pytest.raises(pl.exceptions.ComputeError, match="rowwise=True needs a List"):
        FRAMES["flat"].select(x.gpe.entropy(3, rowwise=True))


@pytest.mark.parametrize("columns", [pl.all(), pl.col("a", "b"), pl.col("^[ab]$")], ids=str)
def test_several_columns_stay_apart(columns):
    frame = pl.DataFrame({"a": [4, 1, 2, 3], "b": [1, 2, 3, 4]})
    assert frame.select(columns.gpe.multiscale(2, [1, 2])).rows() == [([1, 0], [0, 0])]
    arguments = {
        "coupling": (pl.int_range(4), 2),
        "distance": (pl.int_range(4), 2),
        "features": (),
        "multiscale": (2, [2, 1]),
        "rolling_by": (pl.int_range(4), 2, "3i"),
    }
    for name in gpe.polars.__all__:
        rest = arguments.get(name, (2, 3) if name.startswith("rolling") else (2,))
        function = getattr(gpe.polars, name)
        expected = frame.select(function(column, *rest) for column in "ab")
        assert frame.select(function(columns, *rest)).equals(expected)


def test_an_expression_can_be_pickled():
    for expr in (x.gpe.entropy(3), x.gpe.rolling(3, 6)):
        copy = pickle.loads(pickle.dumps(expr))
        assert_frame_equal(FRAMES["flat"].select(copy), FRAMES["flat"].select(expr))
