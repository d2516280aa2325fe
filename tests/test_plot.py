"""The plots show the numbers that the functions give, at the right places."""

import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import reference

import gpe

X = np.sin(np.arange(300) / 8) + np.random.default_rng(0).normal(scale=0.3, size=300)
DAYS = np.datetime64("2000-01-01") + np.arange(300)


@pytest.fixture(autouse=True)
def _without_a_screen():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def test_rolling_draws_each_entropy_with_its_own_threshold():
    top, bottom = gpe.plot.rolling(X, 3, 20, delay=2, alpha=0.1, stride=3, time=DAYS)
    ours, our_level, theirs, their_level = bottom.lines
    np.testing.assert_array_equal(top.lines[0].get_ydata(), X)
    np.testing.assert_array_equal(ours.get_xdata(), DAYS[19::3])
    np.testing.assert_array_equal(ours.get_ydata(), gpe.rolling(X, 3, 20, stride=3))
    np.testing.assert_array_equal(theirs.get_ydata(), gpe.rolling_pe(X, 3, 20, 2, stride=3))
    assert our_level.get_ydata()[0] == gpe.null_threshold(3, 20, 0.1)
    assert their_level.get_ydata()[0] == gpe.null_threshold(3, 20, 0.1, delay=2)
    assert (ours.get_color(), theirs.get_color()) == (gpe.plot.GPE_COLOR, gpe.plot.PE_COLOR)
    top.figure.canvas.draw()


def test_rolling_leaves_gaps_open():
    x = pl.Series([1, 3, 2, None, 5, 4, 6])
    top, bottom = gpe.plot.rolling(x, 2, 3, delay=None, alpha=None)
    (curve,) = bottom.lines
    assert np.flatnonzero(np.isnan(top.lines[0].get_xydata()[:, 1])).tolist() == [3]
    np.testing.assert_array_equal(curve.get_ydata(), gpe.rolling(x, 2, 3))


@pytest.mark.parametrize("options", [{}, {"span": 9}, {"delay": 2}])
def test_profile_draws_each_pattern_under_its_bar(options):
    ax = gpe.plot.profile(X, 4, **options)
    counts = (gpe.pe_profile if "delay" in options else gpe.profile)(X, 4, **options)
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(counts / counts.sum())
    for bar, glyph, pattern in zip(ax.patches, ax.lines[1:], gpe.patterns(4), strict=True):
        assert glyph.get_xdata().mean() == pytest.approx(bar.get_center()[0])
        assert (glyph.get_ydata().argsort().argsort() + 1).tolist() == pattern.tolist()


def test_scan_shades_the_suggested_range():
    scan = gpe.scan_windows(X, 3)
    ax = gpe.plot.scan(scan)
    np.testing.assert_array_equal(ax.lines[0].get_xydata().T, [scan.windows, scan.mean])
    shaded = ax.patches[0].get_extents().transformed(ax.transData.inverted())
    assert tuple(shaded.intervalx) == pytest.approx(scan.suggested)


@pytest.mark.parametrize(("copies", "stride"), [(1, 1), (10, 3)])
def test_heatmap_centres_each_window(copies, stride):
    x, windows = np.tile(X, copies), [10, 25, 300]
    grid = gpe.plot.heatmap(x, 3, windows).collections[0].get_array().filled(np.nan)
    for row, window in zip(grid, windows, strict=True):
        centred = pl.select(pl.lit(pl.Series(x)).gpe.rolling(3, window, center=True))
        np.testing.assert_array_equal(row, centred.to_numpy()[::stride, 0])


def test_given_axes_are_used_and_returned():
    _, axes = plt.subplots(5)
    assert gpe.plot.rolling(X, 3, 20, axes=axes[:2]) == tuple(axes[:2])
    assert gpe.plot.profile(X, 3, ax=axes[2]) is axes[2]
    assert gpe.plot.scan(gpe.scan_windows(X, 3), ax=axes[3]) is axes[3]
    assert gpe.plot.heatmap(X, 3, time=DAYS, ax=axes[4]) is axes[4]
    assert len(plt.get_fignums()) == 1


@pytest.mark.parametrize(
    ("draw", "error", "message"),
    [
        (lambda: gpe.plot.rolling([X, X], 3, 20), ValueError, r"one series.*\(2, 300\)"),
        (lambda: gpe.plot.rolling(X, 3, 20, time=DAYS[1:]), ValueError, "time must have the shape"),
        (lambda: gpe.plot.rolling(X, 3, 20, alpha=5), ValueError, "alpha must be"),
        (lambda: gpe.plot.rolling(X, 3, 20, axes=[None] * 2), TypeError, "axes must be"),
        (lambda: gpe.plot.profile(X, 6), ValueError, "k must be from 2 to 5"),
        (lambda: gpe.plot.profile([1, None, None], 2), ValueError, "too few points"),
        (lambda: gpe.plot.profile(X, 3, span=5, delay=1), ValueError, "span is for GPE"),
        (lambda: gpe.plot.profile(X, 3, ax="left"), TypeError, "ax must be"),
        (lambda: gpe.plot.scan(X), TypeError, "result must come from gpe.scan_windows"),
        (lambda: gpe.plot.heatmap(X, 3, [301]), ValueError, "at most the 300 points"),
        (lambda: gpe.plot.heatmap(np.broadcast_to(0, 10**12), 3), gpe.LimitError, "max_bytes"),
    ],
)
def test_bad_arguments_leave_no_figure_behind(draw, error, message):
    with pytest.raises(error, match=message):
        draw()
    assert not plt.get_fignums()


def test_says_how_to_get_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"global-permutation-entropy\[plot\]"):
        gpe.plot.profile(X, 3)


def test_names_that_load_on_first_use_are_listed_and_found():
    assert all(name in dir(gpe) and hasattr(gpe, name) for name in gpe.__all__)
    assert not hasattr(gpe, "plots")


def test_importing_gpe_leaves_matplotlib_and_scipy_alone():
    code = "import sys, gpe; gpe.plot.rolling; print({'matplotlib', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    "draw",
    [
        lambda x, **o: gpe.plot.rolling(x, 3, 20, **o)[0],
        lambda x, **o: gpe.plot.profile(x, 3, delay=1, **o),
        lambda x, **o: gpe.plot.heatmap(x, 3, **o),
        lambda x, **o: gpe.plot.plane(x, 3, span=8, **o),
        lambda x, **o: gpe.plot.scan(gpe.scan_windows(x, 3, **o)),
    ],
)
def test_a_plot_says_when_many_comparisons_are_ties(draw):
    def says_so(x, **options):
        return any("are ties" in " ".join(t.get_text().split()) for t in draw(x, **options).texts)

    tied = reference.series("tied", 200)
    assert says_so(tied)
    assert not says_so(tied, ties="random")
    assert not says_so(reference.series("random", 200))


def test_the_plane_has_a_point_for_each_series_between_its_curves():
    x = np.random.default_rng(0).normal(size=(40, 60)).cumsum(axis=-1)
    ax = gpe.plot.plane(x, 4, delay=1, label="walks")
    gpe.plot.plane(np.diff(x), 4, span=6, label="steps", ax=ax)
    entropy, complexity = ax.collections[0].get_offsets().T
    assert entropy.tolist() == gpe.pe(x, 4).tolist()
    assert complexity.tolist() == gpe.pe(x, 4, measure="complexity").tolist()
    lower, upper = (np.interp(entropy, *line.get_data()) for line in ax.lines)
    assert ((lower < complexity) & (complexity < upper)).all()


INDEX = pd.date_range("2024-03-30", periods=300, freq="10min", tz="Europe/Berlin", name="when")
SERIES = pd.Series(X, INDEX, name="pulse")


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({"window": 20, "span": 6, "measure": "complexity"}, np.s_[19:]),
        ({"window": 20, "center": True, "ties": "independent", "seed": 1}, np.s_[:]),
        ({"window": 20, "at": [30, 99]}, [30, 99]),
        ({"window": "3h", "by": INDEX, "closed": "both"}, np.s_[:]),
        ({"window": "3h", "by": INDEX, "stride": "1h"}, np.s_[::6]),
    ],
)
def test_rolling_takes_what_the_function_takes_and_uses_the_labels(options, rows):
    expected = gpe.rolling(X, 3, **options)
    # A duration goes by the index.
    top, bottom = gpe.plot.rolling(SERIES, 3, **options | {"by": None})
    np.testing.assert_array_equal(bottom.lines[0].get_ydata(), expected)
    np.testing.assert_array_equal(bottom.lines[0].get_xdata(), INDEX.tz_convert(None)[rows])
    assert (top.get_ylabel(), bottom.get_xlabel()) == ("pulse", "when")


def test_the_level_of_noise_is_on_the_side_that_structure_moves_to():
    _, bottom = gpe.plot.rolling(X, 3, 20, span=6, measure="complexity")
    expected = gpe.null_threshold(3, 20, 0.95, span=6, measure="complexity")
    assert bottom.lines[1].get_ydata()[0] == expected


def test_windows_that_gaps_voided_are_shaded():
    _, bottom = gpe.plot.rolling(np.where(np.arange(300) == 100, np.nan, X), 3, 20, center=True)
    (shaded,) = bottom.collections[0].get_paths()
    assert (shaded.vertices[:, 0].min(), shaded.vertices[:, 0].max()) == (90, 111)
    assert not gpe.plot.rolling(X, 3, 20, center=True)[1].collections


def test_dates_as_text_are_parsed_or_refused():
    text = DAYS.astype(str).tolist()
    for x, time in [(X, text), (pd.Series(X, text), None)]:
        top, _ = gpe.plot.rolling(x, 3, 20, time=time)
        np.testing.assert_array_equal(top.lines[0].get_xdata(), DAYS)
    with pytest.raises(TypeError, match="time holds the text '01/02/2000'"):
        gpe.plot.heatmap(X, 3, time=["01/02/2000"] * 300)


@pytest.mark.parametrize("options", [{"span": 6}, {"delay": 2}, {"measure": "complexity"}])
def test_heatmap_takes_options_and_times_and_scales_its_colours(options):
    function = gpe.rolling_pe if "delay" in options else gpe.rolling
    mesh = gpe.plot.heatmap(SERIES, 3, ["4h", "10h"], **options).collections[0]
    expected = function(X, 3, "10h", by=INDEX, center=True, full=True, **options)
    np.testing.assert_array_equal(mesh.get_array().filled(np.nan)[1], expected)
    assert mesh.get_clim() == (mesh.get_array().min(), mesh.get_array().max())


def test_groups_get_their_own_bars_and_points():
    x = [X, np.diff(X), X[:99], np.diff(X)[:50]]
    groups = ["smooth", "rough"] * 2
    ax = gpe.plot.plane(x, 3, span=6, groups=groups)
    assert [text.get_text() for text in ax.get_legend().texts] == groups[:2]
    assert (
        ax.collections[1].get_offsets()[:, 0].tolist() == gpe.entropy(x[1::2], 3, span=6).tolist()
    )
    bars = gpe.plot.profile(x, 3, delay=1, groups=groups).containers[1]
    shares = [own / own.sum() for own in gpe.pe_profile(x[1::2], 3)]
    assert bars.datavalues == pytest.approx(np.mean(shares, axis=0))
    with pytest.raises(ValueError, match="a label for each series"):
        gpe.plot.plane(x, 3, groups=groups[1:])
