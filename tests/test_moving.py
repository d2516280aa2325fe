"""Both sides of each row of docs/moving.md agree, and the page leaves out nothing of ordpy."""

import inspect
import re
from pathlib import Path

import numpy as np
import ordpy
import pytest

PAGE = (Path(__file__).parent.parent / "docs" / "moving.md").read_text("utf-8")
PAIRS = re.findall(r"^\| `([^`]*\([^`]*)` \| `([^`]*)`(, on another grid)? \|$", PAGE, re.MULTILINE)


@pytest.fixture(scope="module")
def names():
    names = {}
    exec(PAGE.split("```")[1].removeprefix("python"), names)
    return names


@pytest.mark.filterwarnings("ignore:Anti-aliasing disabled")
@pytest.mark.parametrize(("theirs", "ours", "is_rough"), PAIRS, ids=[pair[0] for pair in PAIRS])
def test_a_pair_agrees(names, theirs, ours, is_rough):
    # The slope that unties z moves its weights a little.
    tolerance = 5e-4 if is_rough else 1e-7 if re.search(r"\bz\b", theirs) else 1e-12
    np.testing.assert_allclose(eval(ours, names), eval(theirs, names), rtol=0, atol=tolerance)


def test_every_row_with_a_call_is_a_pair():
    assert len(PAIRS) == len(re.findall(r"^\| `[^`]*\(", PAGE, re.MULTILINE)) > 30


def test_every_function_of_ordpy_has_a_row():
    public = {
        name for name, own in vars(ordpy).items() if inspect.isfunction(own) and name[0] != "_"
    }
    assert public == set(re.findall(r"`ordpy\.(\w+)", PAGE))
