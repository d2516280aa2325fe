"""`gpe.features` as a step of a pipeline. `OrdinalFeatures` is this class with its constructor."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gpe._input.containers import frame_columns, is_recording, members
from gpe._input.data import Input, UnequalLengthsError, is_a
from gpe._input.reader import read
from gpe._run.runner import Job, prepare, results
from gpe._spec import objects
from gpe._spec.checks import missing_extra, pools_channels

try:
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise missing_extra("gpe.sklearn", "scikit-learn", "sklearn") from error


class TransformerBase(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    def _set_up(self, arguments: dict[str, Any]) -> None:
        """As scikit-learn asks, the parameters are only stored."""
        self.__dict__.update(arguments)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = self.nan_policy != "raise"
        return tags

    def fit(self, X: Any, y: object = None) -> Self:
        """Checks the parameters, and notes the channels of a sample in `X`. `y` is not used."""
        _, self.n_channels_ = self._samples(X, self._job(None), reset=True)
        self.channel_names_ = _channel_names(X) if self.n_channels_ else None
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """The features, with a row for each sample in `X`."""
        check_is_fitted(self)
        job = self._job(self.n_channels_)
        samples, channels = self._samples(X, job, reset=False)
        if channels != self.n_channels_:
            raise ValueError(f"X has {channels} channels, and was fitted with {self.n_channels_}")
        known, names = getattr(self, "channel_names_", None), _channel_names(X)
        if known and names and known != names:
            raise ValueError(f"X has the channels {names}, and was fitted with {known}")
        found: NDArray[np.float64] = results(job, samples)[0]
        return found.reshape(len(found), -1)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The name of each column. `input_features` may name the channels."""
        check_is_fitted(self)
        channels = getattr(self, "channel_names_", None)
        if input_features is not None:
            known = getattr(self, "feature_names_in_", input_features)
            if not np.array_equal(known, input_features):
                raise ValueError("input_features is not equal to feature_names_in_")
            if len(input_features) != getattr(self, "n_features_in_", len(input_features)):
                raise ValueError(
                    "input_features should have length equal to the number of features"
                )
            if len(input_features) == self.n_channels_:
                channels = list(input_features)
        names = self._job(None).call.field_names()
        if self.n_channels_ is not None and not self.pool:
            channels = channels or [f"ch{channel}" for channel in range(self.n_channels_)]
            names = [f"{channel}_{name}" for channel in channels for name in names]
        return np.asarray(names, object)

    def _job(self, channels: int | None) -> Job:
        """The draws of a channel do not depend on the row that its sample is in."""
        pool = 1 if pools_channels(self.pool) and channels is not None else None
        job = prepare(objects.OrdinalFeatures(self.get_params() | {"pool": pool, "axis": -1}))
        return job._replace(period=channels or 1)

    def _samples(self, X: Any, job: Job, reset: bool) -> tuple[Input | list[Input], int | None]:
        """The samples as one array, or as a list if their lengths differ, and their channels."""
        use, listed = job.work.value_use, _listed(X)
        is_table = isinstance(X, list | tuple) and all(isinstance(row, list) for row in X)
        is_table = is_table and len(set(map(np.shape, X))) == 1 and np.ndim(X[0]) == 1
        samples: Input | list[Input]
        if listed is None or (is_table and (reset or hasattr(self, "n_features_in_"))):
            checks = {"allow_nd": True, "ensure_all_finite": False, "dtype": "numeric"}
            checked = validate_data(self, X, reset=reset, **checks)
            # That conversion would drop a mask, and round large integers beside floats.
            is_lossy = np.ma.isMaskedArray(X) or hasattr(X, "columns") or is_table
            samples = read(X if is_lossy else checked, -1, use)
        else:
            for name in ("n_features_in_", "feature_names_in_") if reset else ():
                self.__dict__.pop(name, None)
            try:
                samples = read(listed, -1, use)
            except UnequalLengthsError:
                samples = [read(own, -1, use) for own in listed]
        items = [samples] if isinstance(samples, Input) else samples
        shapes = {own.values.shape[isinstance(samples, Input) :] for own in items}
        layouts = {shape[:-1] for shape in shapes}
        if len(layouts) > 1 or len(layout := layouts.pop()) > 1:
            raise ValueError(
                "each sample must be a series, or have the same channels before its time axis; "
                f"got the shapes {sorted(shapes)[:5]}"
            )
        return samples, layout[0] if layout else None


def _listed(X: Any) -> Any:
    """The samples by position, whatever their labels, if `X` is no plain table of numbers."""
    if is_recording(X):
        return X.get_data()
    if (
        isinstance(X, list | tuple)
        and X
        and all(is_a(own, "mne.epochs", "BaseEpochs") for own in X)
    ):
        # This is how scikit-learn splits Epochs.
        return [epoch for own in X for epoch in own.get_data()]
    if (columns := frame_columns(X)) is not None:
        cells = [members(column) for _, column in columns if _holds_series(column)]
        if not cells or len(cells) < len(columns):
            return None
        return cells[0] if len(cells) == 1 else [list(row) for row in zip(*cells, strict=True)]
    is_column = isinstance(X, list | tuple) or len(getattr(X, "shape", ())) == 1
    return members(X) if is_column and _holds_series(X) else None


def _holds_series(column: Any) -> bool:
    def is_series(item: Any) -> bool:
        return is_recording(item) or (
            np.iterable(item) and not isinstance(item, str | bytes | dict)
        )

    return len(column) > 0 and all(map(is_series, column))


def _channel_names(X: Any) -> list[str] | None:
    first = X[0] if isinstance(X, list | tuple) and X and is_recording(X[0]) else X
    if is_recording(first):
        return list(first.ch_names)
    if is_a(X, "xarray", "DataArray") and X.ndim == 3 and X.dims[1] in X.coords:
        return [str(name) for name in X[X.dims[1]].values]
    return None
