"""The class `gpe.Stream`.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from typing import TYPE_CHECKING

from gpe._api.stream import StreamBase
from gpe._spec.public import others, public

if TYPE_CHECKING:
    from gpe._spec import types as t

__all__ = [
    "Stream",
]


@public("gpe")
class Stream(StreamBase):
    """Rolling GPE or PE of data that arrives a value or a block at a time.

    However the data is cut, the results equal those of `rolling` or `rolling_pe` with
    ``pad=True``, bit for bit. Memory does not grow with the data. A stream can be pickled and
    resumed, even by a signal handler in the middle of an update.

    Parameters
    ----------
    k : int
        The order: the number of points in a pattern, from 2 to 7, or with a `delay` to 16.
    window : int
        The number of values in a window.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    delay : int or Iterable[int] or {"all"}, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    weighted : bool or {"variance", "amplitude"}, default False
        Count each tuple of PE by its "variance", which is what ``True`` means, or by its
        "amplitude". An infinite value then gives NaN.
    balance : float, default 0.5
        For "amplitude": the part of a weight that is the mean size of the tuple's points. The rest
        is the mean size of its steps.
    channels : int, optional
        The number of channels. With it, a one-dimensional update is one value for each channel.
        Without it, the first update fixes their shape. In a block, time is the last axis.
    pool : int, optional
        An axis of channels, from 0, whose counts are added up. Results lack that axis.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Examples
    --------
    >>> stream = gpe.Stream(k=3, window=4)
    >>> stream.update([1, 2, 3, 4])
    array([nan, nan, nan,  0.])
    >>> round(stream.update(0), 3)
    0.314
    """

    def __init__(
        self,
        k: int,
        window: int,
        *,
        min_samples: int | None = None,
        span: int | None = None,
        delay: t.Delay | None = None,
        weighted: t.Weighted = False,
        balance: float = 0.5,
        channels: int | None = None,
        pool: int | None = None,
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> None:
        self._set_up(others(locals()))
