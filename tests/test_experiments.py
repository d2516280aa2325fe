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
