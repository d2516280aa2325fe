"""Global Permutation Entropy: exact, and cheaper than a rolling median.

Importing the package registers the Polars namespace ``pl.col(...).gpe``.
"""

from typing import TYPE_CHECKING

from gpe import polars
from gpe._classical import pe, pe_profile, rolling_pe
from gpe._config import config
from gpe._corner import corner_tree_counts, corner_trees, ctpe, rolling_ctpe
from gpe._global import entropy, patterns, profile, profiles, rolling, rolling_profile
from gpe._gpe import VERSION as __version__
from gpe._gpe import LimitError
from gpe._multiscale import multiscale
from gpe._request import MeasureOptions, TieOptions
from gpe._stream import Stream

if TYPE_CHECKING:
    from gpe import plot
    from gpe._scan import WindowScan, scan_windows
    from gpe._significance import RandomnessResult, null_threshold, randomness_test
else:
    # The analyses and plots load on first use, which keeps `import gpe` quick.
    def __getattr__(name):
        from importlib import import_module

        if name == "plot":
            return import_module("gpe.plot")
        if name in ("WindowScan", "scan_windows"):
            return getattr(import_module("gpe._scan"), name)
        if name in ("RandomnessResult", "null_threshold", "randomness_test"):
            return getattr(import_module("gpe._significance"), name)
        raise AttributeError(f"module 'gpe' has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})


__all__ = [
    "LimitError",
    "MeasureOptions",
    "RandomnessResult",
    "Stream",
    "TieOptions",
    "WindowScan",
    "__version__",
    "config",
    "corner_tree_counts",
    "corner_trees",
    "ctpe",
    "entropy",
    "multiscale",
    "null_threshold",
    "patterns",
    "pe",
    "pe_profile",
    "plot",
    "polars",
    "profile",
    "profiles",
    "randomness_test",
    "rolling",
    "rolling_ctpe",
    "rolling_pe",
    "rolling_profile",
    "scan_windows",
]
