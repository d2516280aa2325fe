"""Every code sample in the manual runs, and prints what its page shows.

The samples of a page share one namespace. A `python` block is only run, and a `pycon` block is a
doctest. To draw the pictures again, pass `--basetemp build/pages`, and copy them to docs/images.
"""

import doctest
import inspect
import math
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import polars as pl
import pytest
from reference import assert_same_bits

import gpe

ROOT = Path(__file__).parent.parent
SAMPLE = re.compile(r"^```(python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# test_moving.py runs the one sample of moving.md, whose imports are slow.
WITH_SAMPLES = [
    page for page in PAGES if SAMPLE.search(page.read_text("utf-8")) and page.name != "moving.md"
]


def run_samples(text, name):
    """Raises at the first sample that fails, with its line in the page."""
    namespace = {"__name__": "sample"}
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    for sample in SAMPLE.finditer(text):
        language, source = sample.groups()
        line = text.count("\n", 0, sample.start(2))
        if language == "python":
            exec(compile("\n" * line + source, name, "exec"), namespace)
            continue
        test = doctest.DocTestParser().get_doctest(source, {}, name, name, line)
        assert test.examples, f"the pycon block at line {line} of {name} has no >>>"
        # Its constructor would copy the namespace.
        test.globs = namespace
        report = []
        runner = doctest.DocTestRunner(verbose=False, optionflags=flags)
        if runner.run(test, out=report.append, clear_globs=False).failed:
            raise AssertionError("".join(report))


@pytest.mark.parametrize("page", WITH_SAMPLES, ids=lambda page: page.name)
def test_the_samples_of_a_page_print_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("Agg")
    try:
        with gpe.config(), pl.Config(), np.printoptions():
            run_samples(page.read_text("utf-8"), str(page))
    finally:
        plt.close("all")
    for picture in tmp_path.glob("*.png"):
        assert f"images/{picture.name})" in page.read_text("utf-8")
        assert (ROOT / "docs" / "images" / picture.name).exists()


def test_the_spreadsheet_recipe_prints_the_same_for_a_workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "recipe-spreadsheet.md").read_text("utf-8").split("## A figure")[0]
    read = re.search(r"`(pd.read_excel.*)`, which", page)[1]
    write = 'pd.read_csv("pump.csv", sep=";", dtype=str).to_excel("pump.xlsx", index=False)'
    page, count = re.subn(r"table = pd.read_csv.*", f"{write}\ntable = {read}", page)
    assert count == 1
    run_samples(page, "workbook")


def test_both_kinds_of_sample_share_their_names_and_wrong_output_fails():
    page = "```python\na = 1\n```\n```pycon\n>>> b = a + 1\n```\n```python\nc = b + 1\n```\n"
    run_samples(page + "```pycon\n>>> c\n3\n```\n", "page")
    with pytest.raises(AssertionError, match="line 11"):
        run_samples(page + "```pycon\n>>> c\n4\n```\n", "page")


def test_the_table_of_windows_and_segments_matches_the_signatures():
    page = (ROOT / "docs" / "windows.md").read_text("utf-8")
    rows = re.findall(r"^\| (`.*`) \| (a window|segments|a window or segments) \|$", page, re.M)
    listed = {name: takes for names, takes in rows for name in re.findall(r"`(\w+)`", names)}
    placement = set(re.findall(r"^\| `(\w+)(?:=True)?` \| [A-Z]", page, re.M))
    assert len(placement) == 8
    found = {}
    for name in gpe.__all__:
        if inspect.isfunction(function := getattr(gpe, name)):
            options = set(inspect.signature(function).parameters)
            takes = ["a window"] * (placement <= options) + ["segments"] * ("segments" in options)
            if takes:
                found[name] = " or ".join(takes)
    assert listed == found


def test_the_table_of_orders_has_ten_subsets_for_each_pattern():
    page = (ROOT / "docs" / "choosing.md").read_text("utf-8")
    row = re.search(r"shortest useful window(.*)", page)[1]
    for k, window in zip(range(2, 8), map(int, re.findall(r"\d+", row)), strict=True):
        assert math.comb(window - 1, k) < 10 * math.factorial(k) <= math.comb(window, k)


def test_the_worked_corner_tree_is_that_sum_of_patterns():
    x = np.random.default_rng(0).normal(size=50)
    pairs, triples = gpe.profiles(x, 3).values()
    assert gpe.corner_trees(3)[0] == ((0, "NE"), (0, "NE"))
    assert gpe.corner_tree_counts(x, 3)[0] == 2 * triples[0] + 2 * triples[1] + pairs[0]


def test_the_parquet_example_joins_the_files_of_each_sensor(tmp_path):
    example = runpy.run_path(ROOT / "examples" / "parquet_sensors.py")
    example["make_data"](tmp_path / "source")
    example["process"](tmp_path / "source", tmp_path / "target")
    result = pl.read_parquet(tmp_path / "target").sort("sensor", "time")
    values, got = (np.reshape(result[name].to_numpy(), (12, 10_000)) for name in ("value", "gpe"))
    assert_same_bits(got, gpe.rolling(values, 4, 30, pad=True))
