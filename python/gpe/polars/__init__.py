"""Polars expressions as typed functions, and as the namespace ``.gpe`` of ``Expr`` and ``Series``.

Type checkers cannot see a registered namespace, so ``gpe.polars.rolling("x", 4, 30)`` is there for
them. On a ``List`` or ``Array`` column each row is one series.

Examples
--------
>>> frame = pl.DataFrame({"x": [1, 3, 2, 4]})
>>> frame.select(pl.col("x").gpe.rolling(k=2, window=3).round(3))["x"].to_list()
[None, None, 0.918, 0.918]
>>> frame.select(gpe.polars.profile("x", k=2))["x"].to_list()
[[5, 1]]
>>> frame["x"].gpe.features(k=2, delay=3, normalize=False, measure="missing")
{'gpe_k2_missing': 0.0, 'pe_k2_delay3_missing': 1.0}
"""

from gpe._generated.polars import *  # noqa: F403
from gpe._generated.polars import __all__ as __all__
from gpe.polars import _namespaces as _namespaces
