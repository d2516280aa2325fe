"""The parts of `make paper` and `make study` on which their verdicts rest."""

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


def test_the_study_tunes_on_the_training_part_alone(load):
    study = load("study/__main__.py")
    labels = np.array([0, 0, 1, 1])
    # Column 0 separates the training part and column 1 the test part, where column 0 misleads.
    train = study["Split"](list(np.array([[[0, 0]], [[1, 9]], [[8, 1]], [[9, 8]]])), labels)
    test = study["Split"](list(np.array([[[9, 0]], [[9, 9]], [[0, 1]], [[0, 8]]])), labels)
    family = study["Family"](lambda x, column: x[..., column], [{"column": 1}, {"column": 0}])
    assert not study["hits"](family, train, test).any()


def test_the_study_gives_both_sides_the_same_budget(load):
    families = load("study/features.py")["FAMILIES"]
    assert {len(f.settings) for name, f in families.items() if name != "full profile"} == {27}
