"""`gpe.features` as a step of a scikit-learn pipeline."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _where
from gpe._checks import TooShortError
from gpe._engine import need
from gpe._input import Input, read
from gpe._options import NanPolicy, Ties, Variant, Weighted
from gpe._request import Request, tie_seed
from gpe._table import Table

try:
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "gpe.sklearn needs scikit-learn: pip install 'global-permutation-entropy[sklearn]'"
    ) from error

__all__ = ["OrdinalFeatures"]


class OrdinalFeatures(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns each sample, a time series, into its row of `gpe.features`.

    It takes ``(samples, time)``, ``(samples, channels, time)``, or a list of samples whose lengths
    differ. Fitting learns only that layout. A sample too short for a column gives NaN there.

    Parameters
    ----------
    k, span, delay, measure, q, normalize, base, weighted, balance, scale, variant, ties
        As for `gpe.features`.
    pool : bool
        Add up the counts of all channels. Otherwise each has its columns, as in ``ch0_gpe_k3``.
    nan_policy : {"propagate", "omit", "raise"}
        As for `gpe.entropy`.
    seed : int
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
        delay: int | Iterable[int] = 1,
        measure: str | Iterable[str] = "shannon",
        *,
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        weighted: Weighted | Iterable[Weighted] = False,
        balance: float = 0.5,
        scale: int | Iterable[int] = 1,
        variant: Variant = "plain",
        pool: bool = False,
        nan_policy: NanPolicy = "propagate",
        ties: Ties = "time",
        seed: int = 0,
    ) -> None:
        self.k = k
        self.span = span
        self.delay = delay
        self.measure = measure
        self.q = q
        self.normalize = normalize
        self.base = base
        self.weighted = weighted
        self.balance = balance
        self.scale = scale
        self.variant = variant
        self.pool = pool
        self.nan_policy = nan_policy
        self.ties = ties
        self.seed = seed

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = True
        return tags

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Checks the parameters, and notes how many channels a sample has."""
        request, _ = self._request()
        self.n_channels_ = self._channels(self._batches(X, request, reset=True))
        return self

    def transform(self, X: ArrayLike) -> NDArray[np.float64]:
        """The features, with a row for each sample."""
        check_is_fitted(self)
        request, _ = self._request()
        batches = self._batches(X, request, reset=False)
        if (channels := self._channels(batches)) != self.n_channels_:
            raise ValueError(f"X has {channels} channels, and was fitted with {self.n_channels_}")
        rows = np.concatenate([rows for rows, _ in batches])
        found = np.concatenate([self._features(request, data) for _, data in batches])
        return found[np.argsort(rows)]

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The name of each column. Those of the input are times, and play no part in them."""
        check_is_fitted(self)
        if input_features is not None:
            known = getattr(self, "feature_names_in_", input_features)
            if not np.array_equal(known, input_features):
                raise ValueError("input_features is not equal to feature_names_in_")
            if len(input_features) != getattr(self, "n_features_in_", len(input_features)):
                raise ValueError(
                    "input_features should have length equal to the number of features"
                )
        _, names = self._request()
        if self.n_channels_ is not None and not self.pool:
            names = [f"ch{channel}_{name}" for channel in range(self.n_channels_) for name in names]
        return np.asarray(names, object)

    def _request(self) -> tuple[Request, list[str]]:
        options = self.get_params()
        table = Table(**{name: options[name] for name in Table._fields if name in options})
        parts, names = table.columns(options)
        return Request(parts, _where.whole(self.nan_policy).extent, tie_seed(options)), names

    def _batches(self, X: Any, request: Request, reset: bool) -> list[tuple[list[int], Input]]:
        """The samples of each shape, with their rows."""
        is_list = isinstance(X, list | tuple) or (getattr(X, "dtype", 0) == "O" and X.ndim == 1)
        shapes: dict[tuple[int, ...], list[int]] = {}
        for row, sample in enumerate(X if is_list else ()):
            shapes.setdefault(np.shape(sample), []).append(row)
        is_listed = shapes and () not in shapes
        is_table = len(shapes) == 1 and len(next(iter(shapes))) == 1 and isinstance(X[0], list)
        if is_listed and not (is_table and (reset or hasattr(self, "n_features_in_"))):
            if reset:
                for name in ("n_features_in_", "feature_names_in_"):
                    if hasattr(self, name):
                        delattr(self, name)
            return [
                (rows, read([X[i] for i in rows], -1, need(request))) for rows in shapes.values()
            ]
        checks = {"allow_nd": True, "ensure_all_finite": False, "dtype": "numeric"}
        checked = validate_data(self, X, reset=reset, **checks)
        # That conversion would drop a mask, and round the large integers of a frame.
        is_lossy = np.ma.isMaskedArray(X) or hasattr(X, "columns")
        return [(list(range(len(checked))), read(X if is_lossy else checked, -1, need(request)))]

    @staticmethod
    def _channels(batches: list[tuple[list[int], Input]]) -> int | None:
        layouts = {data.values.shape[1:-1] for _, data in batches}
        if len(layouts) > 1 or len(layout := layouts.pop()) > 1:
            shapes = sorted({data.values.shape[1:] for _, data in batches})
            raise ValueError(
                "each sample must be a series, or have the same channels before its time axis; "
                f"got the shapes {shapes[:5]}"
            )
        return layout[0] if layout else None

    def _features(self, request: Request, data: Input) -> NDArray[np.float64]:
        pool = 1 if self.pool and data.values.ndim == 3 else None
        try:
            found = _arrays.fields(request, _where.whole(self.nan_policy), data, -1, pool)
        except TooShortError:
            where = _where.whole(self.nan_policy, [(0, data.values.shape[-1])])
            found = _arrays.fields(request._replace(extent=where.extent), where, data, -1, pool)
        return np.stack(found, -1).reshape(len(data.values), -1)
