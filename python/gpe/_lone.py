"""One measure of one plain series, as loops ask for it by the thousand.

Building and checking a request takes longer than counting a short series, so it is done once.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from gpe import _gpe, _where
from gpe._config import task_settings
from gpe._input import DEFAULT_AXIS, PLAIN
from gpe._progress import Progress
from gpe._request import Fields, Options, measuring

#: Arguments of these types mean the same each time.
_CONSTANT = frozenset({bool, int, float, str, type(None)})


@lru_cache(64, typed=True)
def _query(
    space: Callable[..., Fields], nan_policy: Any, /, *arguments: Any, **options: Any
) -> tuple[_gpe.Query, int] | None:
    """With the fewest points that it needs."""
    if not _CONSTANT.issuperset(map(type, (nan_policy, *arguments, *options.values()))):
        return None
    where = _where.whole(nan_policy)
    request = measuring(space(*arguments), where.extent, options)
    if where.raises or request.tie_seed is not None:
        return None
    query = request.checked()
    return query, query.shortest[0]


def measure(
    space: Callable[..., Fields],
    arguments: tuple[Any, ...],
    options: Options,
    x: Any,
    axis: int,
    nan_policy: Any,
) -> np.float64 | None:
    """The result for ``space(*arguments)``, or `None` if the call has to go the general way."""
    if type(x) is not np.ndarray or x.ndim != 1 or x.dtype not in PLAIN or axis is not DEFAULT_AXIS:
        return None
    try:
        known = _query(space, nan_policy, *arguments, **options)
    except TypeError:
        return None
    if known is None or len(x) < known[1]:
        return None
    with Progress() as progress:
        found = _gpe.compute(
            known[0], ((x, None), (), 0, 0, 0), None, task_settings.get(), progress
        )
    result: np.float64 = found[2][0][0]
    return result
