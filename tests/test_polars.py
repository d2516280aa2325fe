"""The Polars expressions agree with NumPy bit for bit, in every context."""

import datetime as dt

import numpy as np
import polars as pl
import pytest
import reference
from polars.testing import assert_frame_equal
from reference import assert_same_bits

import gpe

X = reference.series("gapped", 600)
FRAME = pl.DataFrame({"x": X, "g": np.arange(600) % 7}).fill_nan(None)
x = pl.col("x")
ROLLING = [
    ("rolling", {}),
    ("rolling", {"span": 6, "stride": 4, "measure": "renyi", "q": 2}),
    ("rolling", {"ties": "random", "seed": 3, "normalize": False}),
    ("rolling_pe", {"delay": [1, 2], "weighted": True}),
    ("rolling_pe", {"stride": 3}),
    ("rolling_ctpe", {}),
]
WHOLE = ["entropy", "pe", "ctpe", "profile", "pe_profile", "corner_tree_counts"]


@pytest.fixture(params=["in-memory", "streaming"])
def engine(request):
    return request.param


def whole(name, values):
    return np.asarray(getattr(gpe, name)(values, 3, nan_policy="omit")).tolist()


@pytest.mark.parametrize(("name", "options"), ROLLING)
def test_rolling_equals_numpy(name, options, engine):
    options = {"k": 4, "window": 12, "min_samples": 9} | options
    expr = getattr(x.gpe, name)(**options)
    chunks = pl.concat([FRAME[:100], FRAME[100:101], FRAME[101:]], rechunk=False).lazy()
    got = chunks.select(
        expr, grouped=expr.over("g"), nan=getattr(x.fill_null(np.nan).gpe, name)(**options)
    ).collect(engine=engine)
    assert not got["x"].is_nan().any()
    assert got["x"].equals(got["nan"])
    assert_same_bits(got["x"], getattr(gpe, name)(X, pad=True, **options))
    for g in range(7):
        assert_same_bits(
            got["grouped"][g::7].to_numpy(), getattr(gpe, name)(X[g::7], pad=True, **options)
        )


def test_a_long_column_is_not_cut_into_morsels(engine):
    values = reference.series("random", 500_000)
    got = (
        pl.LazyFrame({"x": values})
        .with_columns(x.gpe.rolling(4, 30), whole=x.gpe.pe(4))
        .slice(250_000)
        .collect(engine=engine)
    )
    assert_same_bits(got["x"], gpe.rolling(values, 4, 30, pad=True)[250_000:])
    assert (got["whole"] == gpe.pe(values, 4)).all()


@pytest.mark.parametrize("window", [4, 5, 30, 700])
@pytest.mark.parametrize("center", [False, True])
@pytest.mark.parametrize("min_samples", [None, 3])
def test_windows_are_those_of_polars(window, center, min_samples):
    options = {"min_samples": min_samples, "center": center}
    row = pl.when(x.is_not_null()).then(pl.int_range(pl.len()))
    got = FRAME.select(
        x.gpe.rolling_profile(2, window, **options),
        value=x.gpe.rolling(2, window, **options),
        first=row.rolling_min(window, **options),
        last=row.rolling_max(window, **options),
    )
    assert got.schema["x"] == pl.Array(pl.Int64, 2)
    for counts, value, first, last in got.rows():
        points = None if first is None else X[first : last + 1]
        assert counts == (
            points if points is None else gpe.profile(points, 2, nan_policy="omit").tolist()
        )
        assert value == (points if points is None else gpe.entropy(points, 2, nan_policy="omit"))


@pytest.mark.parametrize("name", WHOLE)
def test_aggregations_in_every_context(name, engine):
    expr, frame = getattr(x.gpe, name)(3), FRAME.lazy()
    by_group = [whole(name, X[g::7]) for g in range(7)]

    def column(query):
        result = query.collect(engine=engine)
        assert result.schema == query.collect_schema()
        return result["x"].to_list()

    assert column(frame.select(expr)) == [whole(name, X)]
    assert column(frame.with_columns(expr)) == [whole(name, X)] * 600
    assert column(frame.group_by("g").agg(expr).sort("g")) == by_group
    assert column(frame.select(expr.over("g")))[:7] == by_group
    lists = frame.group_by("g").agg(x).sort("g")
    inner = getattr(pl.element().gpe, name)(3)
    assert column(lists.select(x.list.eval(inner).list.first())) == by_group
    timed = frame.with_columns(t=dt.datetime(2020, 1, 1) + pl.duration(minutes=pl.int_range(600)))
    hourly = [whole(name, hour) for hour in X.reshape(10, 60)]
    assert column(timed.group_by_dynamic("t", every="1h").agg(expr)) == hourly


def test_aggregations_of_nan_and_of_too_few_points():
    frame = pl.DataFrame({"g": [0, 0, 0, 1, 1, 1, 2], "x": [1.0, np.nan, 2, 1, None, None, 3]})
    got = frame.group_by("g", maintain_order=True).agg(
        x.gpe.entropy(2),
        pe=x.gpe.pe(2),
        tree=x.gpe.ctpe(2),
        counts=x.gpe.profile(2),
        empty=x.filter(x < 0).gpe.entropy(2),
    )
    for name in ("x", "pe", "tree"):
        assert got[name].is_nan().to_list() == [True, None, None]
    assert got["counts"].null_count() == got["empty"].null_count() == 3


def test_an_empty_column_gives_an_empty_typed_column():
    got = FRAME.clear().select(
        x.gpe.rolling(3, 5), counts=x.gpe.rolling_profile(3, 5), by=x.gpe.rolling_by("g", 3, "5i")
    )
    assert got.height == 0
    assert got.dtypes == [pl.Float64, pl.Array(pl.Int64, 6), pl.Float64]
    assert FRAME.clear().select(x.gpe.entropy(3)).rows() == [(None,)]


def test_counts_above_64_bits():
    counts = pl.select(pl.int_range(5_000_000).gpe.profile(3)).to_series()
    assert counts.dtype == pl.Array(pl.Int128, 6)
    assert counts.to_list() == [[5_000_000 * 4_999_999 * 4_999_998 // 6, 0, 0, 0, 0, 0]]


ROWS = [
    FRAME["x"][start:end].to_list()
    for start, end in [(0, 30), (30, 31), (40, 70), (70, 70), (70, 170)]
]
LISTS = pl.DataFrame({"x": [[0.0], *ROWS[:2], None, *ROWS[2:]]})[1:]
ARRAYS = pl.DataFrame(
    {"x": [ROWS[0], ROWS[2], None, ROWS[0]]}, schema={"x": pl.Array(pl.Float64, 30)}
)[1:]


@pytest.mark.parametrize(
    "frame",
    [pl.concat([f, f[1:]], rechunk=False) for f in (LISTS, ARRAYS)] + [LISTS[:1], LISTS[:0]],
)
@pytest.mark.filterwarnings("ignore:Polars .* takes a gpe aggregation")
def test_each_list_is_one_series(frame, engine):
    def alone(expr, row):
        return pl.DataFrame({"x": row}, schema={"x": pl.Float64}).select(expr)["x"].to_list()

    rows = frame["x"].to_list()
    for expr in (
        x.gpe.entropy(3),
        x.gpe.profile(3),
        x.gpe.pe(3, weighted=True),
        x.gpe.multiscale(2, [1, 2]),
    ):
        for query in (
            frame.lazy().select(expr),
            frame.lazy().with_columns(expr),
            frame.lazy().select(expr, other=x),
        ):
            assert query.collect(engine=engine)["x"].to_list() == [
                alone(expr, row or [])[0] for row in rows
            ]
    for expr in (
        x.gpe.rolling(3, 8, min_samples=5),
        x.gpe.rolling_profile(3, 8),
        x.gpe.rolling_pe(3, 8),
    ):
        got = frame.lazy().select(expr).collect(engine=engine)["x"].to_list()
        assert got == [None if row is None else alone(expr, row) for row in rows]


def test_multiscale_equals_numpy():
    got = FRAME.select(x.gpe.multiscale(3, [1, 2, 5], kind="pe"))["x"][0]
    assert_same_bits(got, gpe.multiscale(X, 3, [1, 2, 5], kind="pe", nan_policy="omit"))


def test_typed_functions_are_the_namespace():
    assert_frame_equal(
        FRAME.select(gpe.polars.rolling("x", 3, 9)), FRAME.select(x.gpe.rolling(3, 9))
    )
    assert FRAME.select(pl.all().gpe.entropy(3)).columns == ["x", "g"]
    with pytest.raises(AttributeError, match="rolling_by"):
        x.gpe.roling(3, 9)
    with pytest.raises(TypeError, match="column name or an expression"):
        gpe.polars.entropy(X, 3)


@pytest.mark.parametrize("name", ["profile", "pe_profile", "corner_tree_counts"])
@pytest.mark.parametrize("dtype", [pl.Int64, pl.Float64()])
def test_counts_in_a_type_that_numpy_and_pandas_take(name, dtype):
    counts = FRAME.select(getattr(x.gpe, name)(3, dtype=dtype))
    assert counts.schema["x"] == pl.Array(dtype, 6)
    assert counts["x"].to_numpy().tolist() == [whole(name, X)]
    assert counts.to_pandas()["x"][0].tolist() == whole(name, X)


def test_a_count_that_does_not_fit_its_type():
    rising, total = pl.int_range(5_000_000), 5_000_000 * 4_999_999 * 4_999_998 // 6
    with pytest.raises(pl.exceptions.ComputeError, match=f"{total} does not fit dtype=pl.Int64"):
        pl.select(rising.gpe.profile(3, dtype=pl.Int64))
    assert pl.select(rising.gpe.profile(3, dtype=pl.Float64)).item()[0] == float(total)
    # Here the total passes 64 bits, and no count does.
    assert pl.select(rising.shuffle(0).gpe.profile(3, dtype=pl.Int64)).item().min() > total / 7
    with pytest.raises(ValueError, match=r"dtype must be pl\.Int128"):
        x.gpe.profile(3, dtype=pl.Int32)


@pytest.mark.parametrize("name", ["rolling", "rolling_pe", "rolling_ctpe", "rolling_profile"])
def test_the_spellings_of_polars_work(name):
    function = getattr(x.gpe, name)
    got = FRAME.select(function(3, window_size=9, min_samples=1))
    assert_frame_equal(got, FRAME.select(function(3, 9, min_samples=3)))
    for both_or_none in ({"window": 9, "window_size": 9}, {}):
        with pytest.raises(TypeError, match="either window or window_size"):
            function(3, **both_or_none)
