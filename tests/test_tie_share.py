"""The share of ties in windows, at delays, as a feature, and in what the analyses report."""

from itertools import combinations

import numpy as np
import pytest
import reference
from reference import assert_same_bits

import gpe


def share(x, longest=np.inf, step=1):
    pairs = [
        x[i] == x[j]
        for i, j in combinations(np.flatnonzero(~np.isnan(x)), 2)
        if j - i <= longest and (j - i) % step == 0
    ]
    return np.mean(pairs) if pairs else np.nan


CASES = [
    ({}, {}),
    ({"span": 5}, {"longest": 4}),
    ({"span": 17}, {"longest": 16}),
    ({"span": 19}, {"longest": 18}),
    ({"delay": 3}, {"longest": 3, "step": 3}),
    ({"k": 4, "delay": 2}, {"longest": 6, "step": 2}),
]


@pytest.mark.parametrize("kind", ["tied", "gapped", "constant", "random"])
@pytest.mark.parametrize(("options", "pairs"), CASES)
@pytest.mark.parametrize(("window", "stride"), [(8, 1), (25, 1), (25, 7), (25, 31)])
def test_each_window_equals_the_definition(kind, options, pairs, window, stride):
    x = reference.series(kind, 70)
    expected = [share(x[i : i + window], **pairs) for i in range(0, 71 - window, stride)]
    assert_same_bits(gpe.tie_share(x, **options, window=window, stride=stride), expected)


@pytest.mark.parametrize("span", [3, 40, 3000])
def test_a_long_series_is_counted_in_blocks(span):
    x = reference.series("gapped", 30_000)
    lags = range(1, span)
    ties = sum(np.sum(x[lag:] == x[:-lag]) for lag in lags)
    pairs = sum(np.sum(~np.isnan(x[lag:] + x[:-lag])) for lag in lags)
    assert gpe.tie_share(x, span) == ties / pairs
    assert gpe.tie_share(x, span, window=29_999, stride=1)[0] == gpe.tie_share(x[:-1], span)


def test_windows_by_time_and_nested_segments():
    x, times = reference.series("gapped", 60), np.random.default_rng(1).uniform(0, 60, 60)
    by_time = x[np.argsort(times)]
    expected = [share(by_time[(t - 25 < np.sort(times)) & (np.sort(times) <= t)]) for t in times]
    assert_same_bits(gpe.tie_share(x, window=25.0, by=times), expected)
    segments = [(0, 60), (5, 30), (6, 8), (7, 7), (6, 59)]
    assert_same_bits(gpe.tie_share(x, segments=segments), [share(x[a:b]) for a, b in segments])


@pytest.mark.parametrize("ties", ["time", "independent"])
def test_each_column_of_features_has_the_share_of_its_own_pairs(ties):
    x = reference.ecg()[:200] // 4
    options = {"window": 50, "stride": 10}
    table = gpe.features(
        x, k=4, span=[8, None], delay=[1, 3], measure="tie_share", ties=ties, **options
    )
    expected = {
        "gpe_k4_span8_tie_share": gpe.tie_share(x, 8, **options),
        "gpe_k4_tie_share": gpe.tie_share(x, **options),
        "pe_k4_delay1_tie_share": gpe.tie_share(x, 4, **options),
        "pe_k4_delay3_tie_share": gpe.tie_share(x, k=4, delay=3, **options),
    }
    assert table.columns == ["end", *expected]
    for name, own in expected.items():
        assert_same_bits(table[name].to_numpy(), own)


@pytest.mark.parametrize("options", [{"span": 8}, {"delay": 3}])
def test_the_analyses_report_the_share_for_what_they_counted(options):
    x = reference.ecg() // 4
    expected = gpe.tie_share(x, **options, k=4 if "delay" in options else 2)
    assert expected != gpe.tie_share(x)
    for analysis in (gpe.confidence_interval, gpe.change_points, gpe.randomness_test):
        assert analysis(x, 4, **options, n_resamples=19).tie_share == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 3}, "needs a delay"),
        ({"span": 4, "delay": 1}, "span is for GPE"),
        ({"delay": 0}, "delay must be at least 1"),
        ({"delay": 1, "k": 1}, "k must be from 2"),
        ({"delay": 9}, "a pair with delay=9 needs at least 10"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        gpe.tie_share([1, 2, 3, 4, 5], **options)
