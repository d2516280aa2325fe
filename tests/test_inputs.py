"""Every function on every form of input: the result of clean float64, or a clear error."""

import datetime as dt
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reference import assert_same_bits

import gpe

BASE = np.random.default_rng(0).integers(0, 12, 40)
GAP = np.isin(np.arange(40), [3, 17, 18])
GAPPED = np.where(GAP, np.nan, BASE)
LISTED = [None if gap else int(value) for value, gap in zip(BASE, GAP, strict=True)]
OMIT = {"nan_policy": "omit"}

FUNCTIONS = {
    "entropy": lambda x: gpe.entropy(x, 4, **OMIT),
    "propagated": lambda x: gpe.entropy(x, 4),
    "random ties": lambda x: gpe.entropy(x, 4, ties="random", seed=0, **OMIT),
    "profile": lambda x: gpe.profile(x, 3, **OMIT),
    "profiles": lambda x: gpe.profiles(x, 3, **OMIT)[2],
    "rolling": lambda x: gpe.rolling(x, 3, 9, min_samples=8),
    "rolling_profile": lambda x: gpe.rolling_profile(x, 3, 9),
    "pe": lambda x: gpe.pe(x, 3, 2, **OMIT),
    "pe_profile": lambda x: gpe.pe_profile(x, 3, **OMIT),
    "rolling_pe": lambda x: gpe.rolling_pe(x, 3, 9, pad=True),
    "ctpe": lambda x: gpe.ctpe(x, 4, **OMIT),
    "corner_tree_counts": lambda x: gpe.corner_tree_counts(x, 3, **OMIT),
    "rolling_ctpe": lambda x: gpe.rolling_ctpe(x, 3, 9),
    "multiscale": lambda x: gpe.multiscale(x, 3, [1], **OMIT),
    "randomness_test": lambda x: gpe.randomness_test(x, 3, n_resamples=9, seed=0, **OMIT).pvalue,
    "scan_windows": lambda x: gpe.scan_windows(x, 3, [9, 12]).mean,
}
#: These need more than the order of the values.
SIZED = {
    "Stream": lambda x: gpe.Stream(3, 9, min_samples=5).update(x),
    "weighted": lambda x: gpe.pe(x, 3, weighted=True, **OMIT),
}


def unaligned(x):
    return np.frombuffer(b"?" + x.tobytes(), x.dtype, offset=1)


def each(convert):
    return [None if value is None else convert(value) for value in LISTED]


def chunked(series):
    padded = pl.concat([series[:5], series], rechunk=True)[5:]
    return pl.concat([padded[:7], padded[:0], padded[7:19], padded[19:]], rechunk=False)


TYPES = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8", "g", "M8[s]", "m8[D]"]
COMPLETE = {
    **{name: BASE.astype(name) for name in TYPES},
    **{f"big-endian {name}": BASE.astype(">" + name) for name in TYPES},
    "negative stride": BASE[::-1].copy()[::-1],
    "every other": BASE.repeat(2)[::2],
    "unaligned": unaligned(BASE.astype(float)),
    "uint64 at its top": BASE.astype("u8") + np.uint64(2**64 - 12),
    "uint64 across its middle": BASE.astype("u8") + np.uint64(2**63 - 5),
    "int64 at its top": BASE + (2**63 - 12),
    "int64 at its bottom": BASE + np.iinfo("i8").min,
    "list": BASE.tolist(),
    "tuple": tuple(BASE.tolist()),
    "list of uint64": [int(value) + 2**63 - 5 for value in BASE],
    "memoryview": memoryview(BASE),
    "pandas": pd.Series(BASE, index=BASE[::-1]),
    "pandas index": pd.Index(BASE),
    "unmasked": np.ma.array(BASE),
}
WITH_GAPS = {
    **{name: GAPPED.astype(name) for name in ["f2", "f4", ">f8", "g"]},
    "NaT": np.array(LISTED, "M8[ns]"),
    "masked": np.ma.array(BASE + 2**62, mask=GAP),
    "masked backwards": np.ma.array(BASE[::-1], mask=GAP[::-1])[::-1],
    "None": LISTED,
    "objects": np.array(each(lambda v: v + 2**60), object),
    "mixed objects": [
        pd.NA if v is None else [np.float32, int, Decimal, Fraction][v % 4](v) for v in LISTED
    ],
    "pandas Int64": pd.Series(each(lambda v: v + 2**62), dtype="Int64"),
    "pandas Float32": pd.Series(LISTED, dtype="Float32"),
    "pandas array": pd.array(LISTED, dtype="UInt8"),
    "pandas Arrow": pd.Series(each(lambda v: v + 2**62), dtype="int64[pyarrow]"),
    "pandas zoned": pd.Series(np.array(LISTED, "M8[ns]")).dt.tz_localize("Asia/Tokyo"),
    "pandas sparse": pd.Series(GAPPED, dtype="Sparse[float]"),
    "Arrow": pa.array(each(lambda v: v + 2**62)),
    "Arrow chunks": pa.chunked_array([LISTED[:9], LISTED[9:]]),
}
POLARS_TYPES = [
    *(pl.Int8, pl.Int16, pl.Int32, pl.Int64, pl.Int128, pl.UInt8, pl.UInt16, pl.UInt32, pl.UInt64),
    *(
        pl.Float32,
        pl.Float64,
        pl.Decimal(20, 0),
        pl.Date,
        pl.Time,
        pl.Duration("ms"),
        pl.Datetime("ns", "UTC"),
    ),
    *(getattr(pl, name) for name in ("UInt128", "Float16") if hasattr(pl, name)),
]
COLUMNS = {f"Polars {dtype}": chunked(pl.Series(LISTED).cast(dtype)) for dtype in POLARS_TYPES}
COLUMNS["Polars Int64 at its top"] = pl.Series(each(lambda v: v + 2**63 - 12))
#: These keep the order of the values, and not their spacing.
ORDER_ONLY = {
    "infinities and zeros": np.select(
        [BASE == 0, BASE == 11, (BASE == 5) & (np.arange(40) > 20)],
        [-np.inf, np.inf, -0.0],
        BASE - 5,
    )
    + np.where(GAP, np.nan, -0.0),
    "beyond 128 bits": each(lambda v: 10**400 + v),
    "floats beside long integers": [
        np.nan if v is None else v + 2**60 if v else 0.5 for v in LISTED
    ],
    "Decimal": each(lambda v: Decimal("0.1") + Decimal(v) / 10**25),
    "long double": 1 + GAPPED.astype("g") * np.finfo("g").eps,
    "dates": each(lambda v: dt.date(2020, 1, 1 + v)),
    "Polars wide Int128": pl.Series(each(lambda v: (v // 2 - 3) * 2**120 + v % 2), dtype=pl.Int128),
    "Polars long Decimal": pl.Series(each(lambda v: Decimal(f"{10**20}.{v:02}"))),
}
FORMS = {name: (x, BASE.astype(float)) for name, x in COMPLETE.items()}
FORMS |= {
    f"{name} with gaps": (x, GAPPED) for name, x in (WITH_GAPS | COLUMNS | ORDER_ONLY).items()
}
FORMS["bool"] = (BASE > 5, (BASE > 5).astype(float))
FORMS["Polars Boolean"] = (chunked(pl.Series(LISTED) > 5), np.where(GAP, np.nan, BASE > 5))
FORMS["Polars Null"] = (pl.Series([None] * 40), np.full(40, np.nan))
FORMS["Polars all null"] = (pl.Series([None] * 40, dtype=pl.Int32), np.full(40, np.nan))

BATCH = np.stack([GAPPED, GAPPED[::-1], BASE])
FORMS |= {
    "Fortran order": (np.asfortranarray(BATCH), BATCH),
    "reversed batch": (BATCH[::-1].copy()[::-1], BATCH),
    "broadcast batch": (np.broadcast_to(GAPPED, (2, 3, 40)), np.tile(GAPPED, (2, 3, 1))),
    "nested lists": (BATCH.tolist(), BATCH),
    "list of masked rows": ([np.ma.array(BASE, mask=GAP)] * 2, BATCH[[0, 0]]),
    "pandas frame": (pd.DataFrame(BATCH).convert_dtypes(), BATCH),
    "Polars frame": (pl.DataFrame(BATCH).fill_nan(None), BATCH),
    "Polars lists": (pl.Series([LISTED, LISTED[::-1], BASE.tolist()]), BATCH),
    "Polars arrays": (pl.Series(BATCH), BATCH),
}


@pytest.mark.filterwarnings("ignore:each row of this data frame")
@pytest.mark.parametrize("form", FORMS)
def test_numpy_functions(form):
    x, clean = FORMS[form]
    sized = {} if form.removesuffix(" with gaps") in ORDER_ONLY else SIZED
    for function in (FUNCTIONS | sized).values():
        assert_same_bits(function(x), function(clean))


@pytest.mark.parametrize(
    "form",
    [name for name, (x, clean) in FORMS.items() if isinstance(x, pl.Series) and clean.ndim == 1],
)
def test_polars_expressions(form):
    x, clean = FORMS[form]
    space = pl.col("x").gpe
    for expr in (
        *(
            space.rolling(3, 9, min_samples=8),
            space.rolling_profile(3, 9),
            space.rolling_pe(3, 9),
            space.rolling_ctpe(3, 9),
        ),
        *(
            space.entropy(4),
            space.profile(3),
            space.pe(3),
            space.pe_profile(3),
            space.ctpe(3),
            space.corner_tree_counts(3),
        ),
        *(space.multiscale(3, [1]), space.rolling_by(pl.int_range(pl.len()) % 13, 3, "4i")),
    ):
        expected = pl.DataFrame({"x": clean}).fill_nan(None).select(expr)
        assert x.to_frame("x").select(expr).equals(expected)


UNORDERED = {
    "complex": BASE + 1j,
    "strings": BASE.astype(str),
    "bytes": BASE.astype(bytes),
    "records": np.zeros(40, "i4,i4"),
    "a string among numbers": np.array([*BASE, "7"], object),
    "times among numbers": [*BASE, dt.date(2020, 1, 1)],
    "pandas text": pd.Series(BASE.astype(str)),
    "pandas categories": pd.Series(BASE, dtype="category"),
    "Polars text": pl.Series(BASE.astype(str)),
    "Arrow text": pa.array(BASE.astype(str)),
    "a set": set(BASE.tolist()),
}


@pytest.mark.parametrize("form", UNORDERED)
def test_values_without_an_order_are_refused(form):
    for function in (FUNCTIONS | SIZED).values():
        with pytest.raises(TypeError, match=r"real numbers|cannot be compared|a single value"):
            function(UNORDERED[form])


def test_sizes_that_floats_cannot_tell_apart_are_refused():
    for function in SIZED.values():
        with pytest.raises(TypeError, match="cast x"):
            function([1 + Decimal(int(value)) * Decimal(10) ** -20 for value in BASE] + [0.5])


def test_axes_of_length_zero():
    for name, function in FUNCTIONS.items():
        if name != "scan_windows":
            assert function(np.empty((0, 40))).shape == (0, *np.shape(function(BASE)))
        if name != "rolling_pe":
            with pytest.raises(ValueError, match="0 points"):
                function(np.empty((3, 0)))
    assert gpe.rolling(np.empty((3, 0)), 3, 9, pad=True).shape == (3, 0)


def test_polars_columns_without_an_order_are_refused():
    text = pl.read_csv(b"x\n1.5\nn/a\n2.5\n")
    others = [
        text["x"].cast(pl.Categorical),
        text["x"].cast(pl.Binary),
        text.to_struct("x"),
        pl.Series([[[1]]]),
        pl.Series([object()]),
    ]
    for expr in (pl.col("x").gpe.rolling(2, 2), pl.col("x").gpe.entropy(2)):
        with pytest.raises(pl.exceptions.ComputeError, match='"x" holds strings; cast it'):
            text.select(expr)
        for column in others:
            with pytest.raises(pl.exceptions.ComputeError, match='"x" holds'):
                column.to_frame("x").select(expr)
