"""The interface as editors, type checkers and `help` see it, and the layout of the package."""

import ast
import graphlib
import inspect
import pydoc
import re
import subprocess
import sys

import jedi
import pandas as pd
import polars as pl
import pytest
import reference
import xarray as xr
from reference import ROOT

import gpe
import gpe.pandas
import gpe.xarray
from gpe.sklearn import OrdinalFeatures

PACKAGE = ROOT / "python" / "gpe"
OWNERS = {
    "gpe": gpe,
    "gpe.polars": gpe.polars,
    "gpe.plot": gpe.plot,
    "Expr": pl.col("x").gpe,
    "Series": pl.Series([1]).gpe,
    "pandas": pd.Series([1]).gpe,
    "xarray": xr.DataArray([1]).gpe,
}
FUNCTIONS = {
    f"{owner_name}.{name}": getattr(owner, name)
    for owner_name, owner in OWNERS.items()
    for name in getattr(owner, "__dict__", {}).get("__all__", dir(owner))
    if not name.startswith("_") and inspect.isroutine(getattr(owner, name))
} | {"Stream": gpe.Stream, "OrdinalFeatures": OrdinalFeatures}


def test_the_generated_files_are_current():
    subprocess.run([sys.executable, ROOT / "tools" / "generate", "--check"], check=True)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_explains_each_argument_below_a_plain_signature(name):
    function = FUNCTIONS[name]
    page, signature = (
        pydoc.render_doc(function, renderer=pydoc.plaintext),
        inspect.signature(function),
    )
    assert len(str(signature)) < 420
    for parameter in signature.parameters.values():
        # Only `explain` hands on the arguments of another function.
        is_open = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        assert name == "gpe.explain" or not is_open
        assert re.search(rf"[\s*]{parameter.name} : .+\n[\s|]+\S", page), parameter.name


@pytest.mark.parametrize(
    "call",
    [
        "gpe.rolling(x, 3, 9, ",
        "gpe.multiscale(x, 3, [1], ",
        "gpe.distance(x, x, 3, center=True) and gpe.features(x, ",
        "gpe.polars.rolling('x', 3, 9, ",
        "gpe.plot.rolling(x, 3, 9, ",
        "gpe.pandas.Accessor(x).rolling(3, 9, ",
        "gpe.xarray.Accessor(x).rolling_pe(3, 9, ",
    ],
)
def test_an_editor_completes_the_options(call):
    source = f"import gpe, gpe.pandas, gpe.xarray\nx = []\n{call}"
    script = jedi.Script(source, project=jedi.Project(ROOT, added_sys_path=[ROOT / "python"]))
    assert {"ties=", "center=", "measure="} <= {own.name for own in script.complete()}


def test_an_editor_shows_the_help_of_a_function_with_overloads():
    script = jedi.Script("import gpe\ngpe.entropy", project=jedi.Project(ROOT / "python"))
    assert any("How equal values are ordered" in own.docstring() for own in script.help())


def test_a_type_checker_knows_the_results(tmp_path):
    (tmp_path / "user.py").write_text(
        """
import numpy as np

import gpe

x = np.random.default_rng(0).normal(size=99)
one: float = gpe.entropy([1.0, 3.0, 2.0], 3, measure="renyi", q=2)
options: gpe.TieOptions = {"ties": "independent", "seed": 0}
gpe.rolling(x, 3, 9, center=True, **options).mean()
gpe.Stream(3, 9).update(1.0) + gpe.features({"a": x}, labels=True).height
reveal_type(gpe.entropy(x, 3))
reveal_type(gpe.pe(x, 3))
reveal_type(gpe.distance(x, x, 3))
reveal_type(gpe.randomness_test(x, 3).pvalue)
gpe.entropy(x, 3, ties="first")  # type: ignore[call-overload]
gpe.rolling(x, 3, 9, centre=True)  # type: ignore[call-arg]
""",
        "utf-8",
    )
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "user.py"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stdout
    revealed = re.findall('Revealed type is "(.*)"', done.stdout)
    assert len(revealed) == 4
    assert all(re.fullmatch(r"\S*float \| \S*ndarray\[.*float64.*", own) for own in revealed)


def test_no_modules_import_each_other():
    def module_name(path):
        return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        )

    files = {module_name(path): path for path in PACKAGE.rglob("*.py")}
    imports = {name: set() for name in files}
    for name, path in files.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                for own in node.names:
                    whole = f"{node.module}.{own.name}"
                    imports[name].add(whole if whole in (*files, "gpe._gpe") else node.module)
            elif isinstance(node, ast.Import):
                imports[name].update(own.name for own in node.names)
    graphlib.TopologicalSorter(imports).prepare()


def test_importing_gpe_loads_no_optional_library():
    code = """
        import sys, gpe
        gpe.features([1, 2, 3, 4], labels=True)
        print({"dask", "mne", "pandas", "sklearn", "xarray"} & set(sys.modules))
        """
    assert reference.run_python(code).strip() == "set()"
