"""The parts of `make paper` and `make study` on which their verdicts rest."""

import importlib
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import gpe

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def load(monkeypatch):
    def names_of(script):
        monkeypatch.syspath_prepend(EXAMPLES)
        monkeypatch.syspath_prepend((EXAMPLES / script).parent)
        return runpy.run_path(EXAMPLES / script)

    return names_of


def test_the_auc_is_mann_and_whitneys_statistic(load):
    scores = np.random.default_rng(0).integers(5, size=(20, 30)) / 5
    expected = stats.mannwhitneyu(scores[:, 15:], scores[:, :15], axis=1).statistic / 15**2
    assert load("paper/detection.py")["auc"](scores) == pytest.approx(expected)


@pytest.mark.parametrize("window", [8, 16])
def test_the_scored_windows_end_on_both_sides_of_the_jump(load, window):
    x = np.random.default_rng(0).normal(size=45)
    expected = [gpe.entropy(x[end - window : end], 3) for end in range(16, 46)]
    assert load("paper/detection.py")["Detector"](3, window).scores(x).tolist() == expected


@pytest.fixture
def study(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.syspath_prepend(EXAMPLES / "study")
    return importlib.import_module


def test_the_archive_study_tunes_on_the_training_part_alone(study):
    archive, labels = study("archive"), np.array([0, 0, 1, 1])
    # Column 0 separates the training part and column 1 the test part, where column 0 misleads.
    train = archive.Split(list(np.array([[[0, 0]], [[1, 9]], [[8, 1]], [[9, 8]]])), labels)
    test = archive.Split(list(np.array([[[9, 0]], [[9, 9]], [[0, 1]], [[0, 8]]])), labels)
    family = archive.Family(lambda x, column: x[..., column], [{"column": 1}, {"column": 0}])
    assert not archive.hits(family, train, test).any()


def test_both_studies_give_every_family_the_same_budget(study):
    families = study("archive").FAMILIES
    assert {len(f.settings) for name, f in families.items() if name != "full profile"} == {27}
    for kind in study("signals").families(np.random.default_rng(0).integers(9, size=(5, 16)) / 1):
        assert {len(own) for name, own in kind.items() if name not in ("deviation", "RMSSD")} == {
            18
        }
        assert all(
            np.isfinite(own).all() and own.size for family in kind.values() for own in family
        )


def test_no_label_of_a_fold_reaches_its_scores(study):
    signals, random = study("signals"), np.random.default_rng(0)
    subjects = np.repeat(np.arange(30), 4)
    blocks = signals.Blocks(np.zeros((120, 1)), subjects % 3 == 0, subjects)
    fold, candidates = signals.folds(blocks), list(random.normal(size=(9, 120, 2)))
    assert (fold.reshape(30, 4) == fold[::4, None]).all()
    scores = signals.held_out(candidates, blocks.labels, fold)
    flipped = signals.held_out(candidates, blocks.labels ^ (fold == 2), fold)
    assert np.array_equal(scores == flipped, fold == 2)

    found = signals.aucs(scores, blocks)
    expected = stats.mannwhitneyu(scores[blocks.labels], scores[~blocks.labels]).statistic / 3200
    assert found[0] == pytest.approx(expected)
    assert found[1:].min() < expected < found[1:].max()


def simulated_set(study, seed, shift, subjects=30):
    """Blocks of two features, which are higher by `shift` in the positive class."""
    owners = np.repeat(np.arange(subjects), 4)
    labels = owners % 3 == 0
    values = np.random.default_rng(seed).normal(size=(len(owners), 2)) + np.outer(labels, shift)
    return study("signals").Blocks(values, labels, owners)


def test_a_frozen_model_learns_nothing_from_the_new_subjects(study):
    trial = study("confirmation.trial")
    # Feature 1 is the better on the old set. On the new one it points the wrong way.
    sets = {"old": simulated_set(study, 0, [1, 9]), "new": simulated_set(study, 1, [9, -20])}
    family = {name: [own.values[:, :1], own.values[:, 1:]] for name, own in sets.items()}
    found = trial.tuned(family, sets, "old")
    assert (found["old"][0], found["new"][0]) == (1, 0)
    # Hindsight picks another candidate, but fits nothing anew.
    assert trial.in_hindsight(family, sets, "old")["new"][0] == 1
    misleading = {name: own[1:] for name, own in family.items()}
    assert trial.in_hindsight(misleading, sets, "old")["new"][0] == 0


def test_a_resample_draws_whole_subjects(study):
    scoring, blocks = study("signals.scoring"), simulated_set(study, 0, [1, 0], subjects=6)
    scores = blocks.values[:, 0].round()
    drawn = np.random.default_rng(0).multinomial(6, np.full(6, 1 / 6), 40)
    expected = []
    for times in drawn:
        rows = np.repeat(np.arange(len(scores)), times[blocks.subjects])
        high, low = (scores[rows][blocks.labels[rows] == own] for own in (True, False))
        wins = np.sign(high[:, None] - low)
        expected.append(0.5 + 0.5 * wins.mean() if wins.size else np.nan)
    assert np.isnan(expected).any()
    np.testing.assert_allclose(scoring.aucs(scores, blocks)[1:41], expected)


def test_the_interval_of_a_lead_is_paired(study):
    signals, intervals = study("signals"), study("signals.intervals")
    blocks = simulated_set(study, 0, [0, 0])
    theirs = signals.aucs(blocks.values[:, 0], blocks)
    ours = signals.aucs(blocks.values[:, 0] + 0.1 * blocks.labels, blocks)
    # A small, steady lead is clear although the intervals of the two AUCs overlap.
    assert intervals.bounds(ours)[0] < theirs[0]
    assert intervals.lead(ours, theirs).startswith("**+")
    assert intervals.lead(theirs, ours).startswith("**-")
    assert not intervals.is_clear(ours - signals.aucs(blocks.values[:, 1], blocks))


@pytest.mark.parametrize("rate", [128, 250, 360, 1000])
def test_requantising_rounds_the_times_of_the_beats(study, rate):
    intervals = np.random.default_rng(0).integers(rate // 2, rate, 1000, dtype=np.int16)
    found = study("signals.data").requantised(intervals, rate, 128)
    assert (found == found.round()).all()
    assert np.abs(found.cumsum() - intervals.cumsum() / rate * 128).max() <= 0.5


def test_on_one_grid_the_sampling_rate_does_not_give_the_class_away(study, tmp_path):
    data, rates = study("signals.data"), np.array([128, 1000])
    seconds = np.random.default_rng(0).normal(0.8, 0.02, 2561).cumsum()
    values = np.concatenate([np.diff(np.round(seconds * rate)) for rate in rates]).astype(int)
    np.savez(tmp_path / "set.npz", values=values, offsets=[0, 2560, 5120], label=[0, 1], fs=rates)

    def ratio_of_ties(grid):
        blocks = data.blocks(data.heart_failure(tmp_path / "set.npz", grid))
        shares = gpe.tie_share(blocks.values)
        return shares[blocks.labels].mean() / shares[~blocks.labels].mean()

    assert ratio_of_ties(None) < 0.2
    assert ratio_of_ties(128) == pytest.approx(1, abs=0.05)


def test_records_of_one_subject_stay_together_and_other_rhythms_are_left_out(study, tmp_path):
    data = study("signals.data")
    arrays = {"values": np.full(1024, 300), "rhythm": np.repeat([1, 0, 4, 0], 256), "fs": 360}
    np.savez(tmp_path / "set.npz", offsets=256 * np.arange(5), subject=list("aabc"), **arrays)
    blocks = data.blocks(data.fibrillation(tmp_path / "set.npz", 128))
    assert blocks.subjects.tolist() == [0, 0, 2]
    assert blocks.labels.tolist() == [True, False, False]


@pytest.mark.parametrize("window", [32, 64])
def test_pe_of_several_delays_has_the_budget_and_the_features_of_gpe(study, window):
    windows = np.random.default_rng(0).integers(9, size=(5, window)) / 1
    found = study("confirmation.rivals").several_delays(windows, seed=0)
    assert {len(family) for family in found.values()} == {18}
    assert all(24 <= own.shape[1] <= 120 for own in found["frequencies", "concatenated PE"])
    counts = gpe.pe_profile(windows, 3, 1) + gpe.pe_profile(windows, 3, 2)
    pooled = found["frequencies", "pooled PE"][study("signals").GRID.index(("time", 3, 0))]
    np.testing.assert_allclose(pooled**2, counts / (2 * window - 6))


@pytest.mark.parametrize("part", ["signals", "confirmation"])
def test_the_study_names_the_files_that_it_lacks(study, part, tmp_path, capsys):
    study(part).main(tmp_path)
    assert f"{tmp_path / 'afdb-rr.npz'} is missing" in capsys.readouterr().out
