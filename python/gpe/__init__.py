"""Global Permutation Entropy with exact counts, and the rest of ordinal analysis.

With AVX2, rolling GPE up to k = 4 over 30 points is cheaper than the rolling medians of bottleneck,
SciPy and Polars.

Importing the package registers the Polars namespace ``pl.col(...).gpe``.
"""

from typing import TYPE_CHECKING

from gpe import _released  # noqa: F401
from gpe import polars as polars
from gpe._api.patterns import corner_trees as corner_trees
from gpe._api.patterns import patterns as patterns
from gpe._generated import functions as _functions
from gpe._generated.functions import *  # noqa: F403
from gpe._gpe import VERSION as _VERSION
from gpe._gpe import LimitError as LimitError
from gpe._settings import config as config
from gpe._spec.checks import TooShortError as TooShortError

__version__ = _VERSION

if TYPE_CHECKING:
    from gpe import plot as plot
    from gpe._analysis.plane import complexity_bounds as complexity_bounds
    from gpe._api.explain import Explanation as Explanation
    from gpe._api.explain import explain as explain
    from gpe._generated.analyses import *  # noqa: F403
    from gpe._generated.stream import Stream as Stream
    from gpe._generated.typed_options import *  # noqa: F403
else:
    from gpe._generated import LAZY as _LAZY

    # These load on first use, which keeps `import gpe` quick.
    def __getattr__(name):
        from importlib import import_module

        if name in ("pandas", "plot", "sklearn", "xarray"):
            return import_module(f"gpe.{name}")
        if name not in _LAZY:
            raise AttributeError(f"module 'gpe' has no attribute {name!r}")
        globals()[name] = getattr(import_module(_LAZY[name]), name)
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *__all__})

    _LAZY = _LAZY | {"complexity_bounds": "gpe._analysis.plane"}
    _LAZY |= dict.fromkeys(["Explanation", "explain"], "gpe._api.explain")
    __all__ = ["LimitError", "TooShortError", "config", "corner_trees", "patterns", "plot"]
    __all__ += ["__version__", "polars"]
    __all__ += _functions.__all__
    __all__ += list(_LAZY)
