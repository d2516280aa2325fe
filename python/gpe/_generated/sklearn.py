"""The class `gpe.sklearn.OrdinalFeatures`.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gpe._api.transformer import TransformerBase
from gpe._spec.public import others, public

if TYPE_CHECKING:
    from gpe._spec import types as t

__all__ = [
    "OrdinalFeatures",
]


@public("gpe.sklearn")
class OrdinalFeatures(TransformerBase):
    """Turns each sample, a time series, into its row of `gpe.features`.

    It takes ``(samples, time)``, ``(samples, channels, time)``, MNE's ``Epochs``, or a list or
    a column of samples whose lengths may differ. Fitting learns only that layout. A sample that
    is too short for a column gives NaN there.

    Parameters
    ----------
    k : int or Iterable[int], default (3, 4)
        The orders: the numbers of points in a pattern.
    span : int or Iterable[int or None], optional
        Each makes a GPE column of the subsets within that many positions, such as ``gpe_k4_span8``.
        ``None`` makes that of all subsets, ``gpe_k4``. A span below `k` is skipped, and ``()``
        leaves GPE out.
    delay : int or Iterable[int] or str, default 1
        Each makes a PE column with that spacing, such as ``pe_k4_delay1``. ``()`` leaves PE out.
    measure : str or Iterable[str], default "shannon"
        Any measures of `gpe.entropy`. Each but "shannon" adds its name, as in
        ``gpe_k4_complexity``. "frequencies" gives the share of each pattern, as in ``gpe_k3_p132``,
        for `k` up to 8. "transitions" gives PE's share of each pair of consecutive patterns, as in
        ``pe_k3_delay1_p123_p132``, for `k` up to 5. "tie_share" gives the `gpe.tie_share` of the
        points that a column compares, as in ``gpe_k4_span8_tie_share``. Weighted columns have none
        of these three.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    weighted : bool or {"variance", "amplitude"} or Iterable[bool or {"variance", "amplitude"}], default False
        Any weights of `gpe.pe`. Each adds its name, as in ``pe_k4_delay1_variance``.
    balance : float, default 0.5
        For "amplitude": the part of a weight that is the mean size of the tuple's points. The rest
        is the mean size of its steps.
    scale : int or Iterable[int], default 1
        Any block sizes of `gpe.multiscale`. One above 1 adds to the name, as in ``gpe_k4_scale3``
        or ``gpe_k4_scale3_refined``.
    variant : {"plain", "composite", "refined"}, default "plain"
        Blocks of size s can start at any of the first s points. "plain" starts them at the first.
        "composite" gives the mean of the s results, and "refined" the result of their mean
        distribution, for `k` up to 8.
    pool : bool, default False
        Add up the counts of all channels. Otherwise each has its columns, as in ``ch0_gpe_k3``.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int, default 0
        The seed of random ties. It is fixed, so that a sample always has the same features.

    Attributes
    ----------
    n_channels_ : int or None
        The channels of a sample, or ``None`` if samples have no such axis.
    n_features_in_ : int
        The length of the samples, if they came as one two-dimensional array. Later arrays must have
        it too; a list of arrays need not.

    Examples
    --------
    >>> from gpe.sklearn import OrdinalFeatures
    >>> step = OrdinalFeatures(k=2)
    >>> step.fit_transform([[4, 1, 2, 3], [1, 2, 3]]).round(3)
    array([[1.   , 0.918],
           [0.   , 0.   ]])
    >>> step.get_feature_names_out().tolist()
    ['gpe_k2', 'pe_k2_delay1']
    """

    def __init__(
        self,
        k: int | Iterable[int] = (3, 4),
        span: int | Iterable[int | None] | None = None,
        delay: int | Iterable[int] | str = 1,
        measure: str | Iterable[str] = "shannon",
        *,
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        weighted: t.Weighted | Iterable[t.Weighted] = False,
        balance: float = 0.5,
        scale: int | Iterable[int] = 1,
        variant: t.Variant = "plain",
        pool: bool = False,
        nan_policy: t.NanPolicy = "propagate",
        ties: t.TupleTies = "time",
        seed: int = 0,
    ) -> None:
        self._set_up(others(locals()))
