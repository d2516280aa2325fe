"""Installs the package in every way that a user might, and runs its main jobs.

Each install goes into a fresh environment outside the checkout, with every extra: a wheel with the
oldest and with the newest dependencies, the sdist with the oldest, and the last commit through git.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from itertools import chain
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

MAIN_JOBS = """
import time
import numpy as np, polars as pl
start = time.perf_counter()
import gpe
imported = time.perf_counter() - start

x = np.random.default_rng(0).normal(size=(3, 1000))
batch = gpe.rolling(x, k=4, window=30)
frame = pl.DataFrame({"x": x.ravel(), "g": np.repeat(range(3), 1000)})
rolled = frame.with_columns(pl.col("x").gpe.rolling(k=4, window=30).over("g")).drop_nulls()
assert np.array_equal(rolled["x"], batch.ravel())
assert batch[0, 0] == gpe.entropy(x[0, :30], k=4, method="enumerate")
whole = frame.group_by("g").agg(pl.col("x").gpe.entropy(k=4)).sort("g")
assert np.array_equal(whole["x"], gpe.entropy(x, k=4))

import dask.array as da, matplotlib, pandas as pd, sklearn, xarray as xr
import gpe.pandas, gpe.sklearn, gpe.xarray
matplotlib.use("Agg")
assert np.array_equal(gpe.rolling(da.from_array(x, chunks=300), 4, 30).compute(), batch)
series = pd.Series(x[0], pd.date_range("2024", periods=1000, freq="s"))
assert np.array_equal(series.gpe.rolling(4, "30s")[29:], batch[0])
array = xr.DataArray(x, {"time": series.index}, ["channel", "time"]).chunk(channel=1)
assert np.array_equal(array.gpe.rolling(4, "30s")[:, 29:], batch)
table = gpe.sklearn.OrdinalFeatures().set_output(transform="pandas").fit_transform(x)
assert np.array_equal(table["gpe_k4"], whole["x"])
gpe.plot.rolling(x[0], 4, 30)[0].figure.savefig("rolling.png")
gpe.plot.plane(x, 4)
print(f"pandas {pd.__version__}, scikit-learn {sklearn.__version__}, ", end="")
print(f"NumPy {np.__version__}, Polars {pl.__version__}, import gpe {1e3 * imported:.0f} ms")
"""


def check(name: str, folder: Path, *requirements: str) -> None:
    home = folder / name
    venv.create(home, with_pip=True)
    python = home / ("Scripts" if os.name == "nt" else "bin") / "python"
    unset = {"PYTHONPATH", "VIRTUAL_ENV", "PYO3_PYTHON"}
    environment = {key: value for key, value in os.environ.items() if key not in unset}
    print(f"{name}: ", end="", flush=True)
    for arguments in (["-m", "pip", "install", "--quiet", *requirements], ["-c", MAIN_JOBS]):
        subprocess.run([python, *arguments], cwd=home, env=environment, check=True)


def tool(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", *arguments], cwd=ROOT, check=True)


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    optional = project["optional-dependencies"]
    oldest = [
        line.replace(">=", "==") for line in chain(project["dependencies"], *optional.values())
    ]
    ours = f"{project['name']}[{','.join(optional)}] @ "
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        tool("maturin", "build", "--release", "--out", folder)
        tool("maturin", "sdist", "--out", folder)
        (wheel,), (sdist,) = folder.glob("*.whl"), folder.glob("*.tar.gz")
        print(f"{wheel.name}: {wheel.stat().st_size / 1e6:.1f} MB", flush=True)
        tool("twine", "check", "--strict", wheel, sdist)
        if sys.platform == "linux":
            tool("auditwheel", "show", wheel)
        sources = {
            "wheel": [ours + wheel.as_uri()],
            "oldest": [ours + wheel.as_uri(), *oldest],
            "sdist": [ours + sdist.as_uri(), *oldest],
            # The pip of Python 3.11 refuses a named URL without a host.
            "git": [ours + ROOT.as_uri().replace("file:///", "git+file://localhost/")],
        }
        for name in sys.argv[1:] or sources:
            check(name, folder, *sources[name])


if __name__ == "__main__":
    main()
