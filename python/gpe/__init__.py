"""Global Permutation Entropy with exact counts, and the rest of ordinal analysis.

With AVX2 on an AMD Zen 3, rolling GPE up to k = 4 over 30 points is cheaper than the rolling
medians of bottleneck, SciPy and Polars.

Importing the package registers the Polars namespace ``pl.col(...).gpe``.
"""

from typing import TYPE_CHECKING

from gpe import polars
from gpe._classical import pe, pe_profile, rolling_pe
from gpe._config import config
from gpe._corner import corner_tree_counts, corner_trees, ctpe, rolling_ctpe
from gpe._distance import distance
from gpe._features import features
from gpe._global import entropy, patterns, profile, profiles, rolling, rolling_profile
from gpe._gpe import VERSION as __version__
from gpe._gpe import LimitError
from gpe._images import pe2d
from gpe._multiscale import multiscale
from gpe._options import MeasureOptions, TieOptions, WindowOptions
from gpe._plane import complexity_bounds
from gpe._stream import Stream
from gpe._symbols import symbols, transitions
from gpe._ties import tie_share

if TYPE_CHECKING:
    from gpe import plot
    from gpe._scan import WindowScan, scan_windows
    from gpe._significance import RandomnessResult, null_threshold, randomness_test
else:
    # The analyses and plots load on first use, which keeps `import gpe` quick.
    def __getattr__(name):
        from importlib import import_module

        if name in ("pandas", "plot", "sklearn"):
            return import_module(f"gpe.{name}")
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
    "WindowOptions",
    "WindowScan",
    "__version__",
    "complexity_bounds",
    "config",
    "corner_tree_counts",
    "corner_trees",
    "ctpe",
    "distance",
    "entropy",
    "features",
    "multiscale",
    "null_threshold",
    "patterns",
    "pe",
    "pe2d",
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
    "symbols",
    "tie_share",
    "transitions",
]
