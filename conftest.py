"""What the examples in docstrings take for granted."""

import numpy as np
import polars as pl
import pytest

import gpe


@pytest.fixture(autouse=True)
def _names_in_docstrings(doctest_namespace):
    doctest_namespace.update(gpe=gpe, np=np, pl=pl)
