"""Every code sample in the manual runs, and so does the Parquet example."""

import re
import runpy
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from reference import assert_same_bits

import gpe

ROOT = Path(__file__).parent.parent
SAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if SAMPLE.search(page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_samples_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    namespace = {"__name__": "sample"}
    with gpe.config():
        for sample in SAMPLE.findall(page.read_text("utf-8")):
            exec(compile(sample, page.name, "exec"), namespace)


def test_the_parquet_example_joins_the_files_of_each_sensor(tmp_path):
    example = runpy.run_path(ROOT / "examples" / "parquet_sensors.py")
    example["make_data"](tmp_path / "source")
    example["process"](tmp_path / "source", tmp_path / "target")
    result = pl.read_parquet(tmp_path / "target").sort("sensor", "time")
    values, got = (np.reshape(result[name].to_numpy(), (12, 10_000)) for name in ("value", "gpe"))
    assert_same_bits(got, gpe.rolling(values, 4, 30, pad=True))
