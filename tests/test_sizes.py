"""Weights and block means at the edges of arithmetic."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

import gpe

SMALL = [1, 7, 2, 5, 3, 6, 4, 9, 8, 1]


def test_all_delays_are_the_listed_ones_beside_an_infinity():
    x = [1, np.inf, 2, 5, 3, 6, 4]
    assert np.isnan(gpe.pe(x, 3, [1, 2, 3], weighted=True))
    assert np.isnan(gpe.pe(x, 3, "all", weighted=True))
    long = [*x, 9, 0, 8]
    rolled = gpe.rolling_pe(long, 3, 7, "all", weighted=True)
    np.testing.assert_array_equal(rolled, gpe.rolling_pe(long, 3, 7, [1, 2, 3], weighted=True))
    assert np.isnan(rolled).tolist() == [True, True, False, False]


@pytest.mark.parametrize("beside", [[1e300], [1e300] * 3, [np.inf]])
def test_a_value_that_adds_no_weight_does_not_drown_the_others(beside):
    x = np.array(SMALL) * 2.0**-40
    got = gpe.pe([*beside, np.nan, *x], 3, weighted=True, nan_policy="omit")
    assert got == gpe.pe(SMALL, 3, weighted=True)


@pytest.mark.parametrize("factor", [2.0**-1074, 2.0**1021])
def test_weights_neither_vanish_nor_overflow(factor):
    x = (np.array(SMALL) - 5) * factor
    assert gpe.pe(x, 3, weighted=True) == gpe.pe(SMALL, 3, weighted=True)


def test_weights_of_integers_above_64_bits():
    x = [2**80 + value for value in SMALL]
    assert gpe.pe(x, 3, weighted=True) == gpe.pe(SMALL, 3, weighted=True)
    assert gpe.Stream(3, 10).update(x)[-1] == gpe.entropy(SMALL, 3)


SHIFTED = {
    "int64": np.array(SMALL) + 2**60,
    "int64 at its top": np.array(SMALL) + (2**63 - 10),
    "int64 at its bottom": np.array(SMALL) + -(2**63),
    "uint64 at its top": np.array(SMALL, "u8") + np.uint64(2**64 - 10),
    "times": np.datetime64("2200-01-01", "ns") + np.array(SMALL),
    "Python ints": [2**126 + value for value in SMALL],
    "fractions": [Fraction(value, 3) + 2**60 for value in SMALL],
    "decimals": [Decimal(value) / 10 + 2**60 for value in SMALL],
    "Polars Int128": pl.Series([2**126 + value for value in SMALL], dtype=pl.Int128),
    "Polars Decimal": pl.Series([Decimal(value) / 10 + 2**60 for value in SMALL]),
}


@pytest.mark.parametrize("name", SHIFTED)
@pytest.mark.parametrize("kind", ["gpe", "pe"])
def test_blocks_of_exact_numbers_are_compared_by_their_exact_sums(name, kind):
    single = gpe.entropy if kind == "gpe" else gpe.pe
    expected = [single([8, 7, 9, 13, 9], 2), single([10, 14, 21], 2)]
    x = SHIFTED[name]
    assert gpe.multiscale(x, 2, [2, 3], kind=kind).tolist() == expected
    if not isinstance(x, list):
        got = pl.DataFrame({"x": x}).select(pl.col("x").gpe.multiscale(2, [2, 3], kind=kind))
        assert got.item().to_list() == expected


def test_integers_too_far_apart_to_add_are_averaged_as_floats():
    x = [(value - 5) * 2**124 for value in SMALL]
    assert gpe.multiscale(x, 2, [2]) == gpe.multiscale(SMALL, 2, [2])


def test_the_memory_limit_counts_the_sort_of_wide_values():
    narrow = np.arange(100_000)
    wide = np.append(narrow[1:], 2**63 - 1)
    with gpe.config(max_bytes=120 * len(narrow), threads=1):
        assert gpe.entropy(narrow, 2) == 0
        with pytest.raises(gpe.LimitError, match="max_bytes"):
            gpe.entropy(wide, 2)
        column = pl.Series("x", narrow).cast(pl.Int128)
        assert column.to_frame().select(pl.col("x").gpe.entropy(2)).item() == 0
        with pytest.raises(pl.exceptions.ComputeError, match="max_bytes"):
            column.to_frame().select((pl.col("x") * 2**60).gpe.entropy(2))


@pytest.mark.parametrize("weighted", ["variance", "amplitude"])
@pytest.mark.parametrize("places", [2, 18, 25])
def test_weights_of_decimals_have_the_same_bits_in_polars(weighted, places):
    steps = np.random.default_rng(0).integers(-999, 999, 200).tolist()
    column = pl.Series([Decimal(own) / 100 for own in steps], dtype=pl.Decimal(38, places))
    expected = column.gpe.rolling_pe(3, 20, weighted=weighted)[19:].to_numpy()
    for x in (column, column.to_list(), column.to_arrow()):
        assert gpe.rolling_pe(x, 3, 20, weighted=weighted).tolist() == expected.tolist()
    assert expected == pytest.approx(gpe.rolling_pe(steps, 3, 20, weighted=weighted), abs=1e-12)
    with pytest.raises(pl.exceptions.ComputeError, match="one scale of decimals"):
        column.gpe.pe(3, weighted=weighted, pool=column.cast(pl.Float64))
