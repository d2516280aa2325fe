"""Global Permutation Entropy: exact, and cheaper than a rolling median.

Importing the package registers the Polars namespace ``pl.col(...).gpe``.
"""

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

__all__ = [
    "LimitError",
    "MeasureOptions",
    "Stream",
    "TieOptions",
    "__version__",
    "config",
    "corner_tree_counts",
    "corner_trees",
    "ctpe",
    "entropy",
    "multiscale",
    "patterns",
    "pe",
    "pe_profile",
    "polars",
    "profile",
    "profiles",
    "rolling",
    "rolling_ctpe",
    "rolling_pe",
    "rolling_profile",
]
