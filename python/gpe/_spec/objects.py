"""The table of classes that hold options: their constructors are generated like the functions."""

# mypy: disable-error-code="assignment"

from __future__ import annotations

from gpe._spec.call import MayKeepTies
from gpe._spec.functions import Features
from gpe._spec.options import MEASURE, TIES, UNITS, WEIGHTS
from gpe._spec.request import Part


class Stream(MayKeepTies):
    """Rolling GPE or PE of data that arrives a value or a block at a time.

    However the data is cut, the results equal those of `rolling` or `rolling_pe` with ``pad=True``,
    bit for bit. Memory does not grow with the data. A stream can be pickled and resumed, even by a
    signal handler in the middle of an update.

    Examples
    --------
    >>> stream = gpe.Stream(k=3, window=4)
    >>> stream.update([1, 2, 3, 4])
    array([nan, nan, nan,  0.])
    >>> round(stream.update(0), 3)
    0.314
    """

    required = ("k", "window")
    keywords = ("min_samples", "span", "delay", *WEIGHTS, "channels", "pool", *MEASURE, *TIES)
    keeps_rows = True

    k: int
    """The order: the number of points in a pattern, from 2 to 7, or with a `delay` to 16."""

    window: int
    """The number of values in a window."""

    channels: int | None = None
    """The number of channels. With it, a one-dimensional update is one value for each channel.
    Without it, the first update fixes their shape. In a block, time is the last axis."""

    pool: int | None = None
    """An axis of channels, from 0, whose counts are added up. Results lack that axis."""

    def parts(self) -> list[Part]:
        return [Part(self.subsets_or_tuples(), self.measured())]


class OrdinalFeatures(Features):
    """Turns each sample, a time series, into its row of `gpe.features`.

    It takes ``(samples, time)``, ``(samples, channels, time)``, MNE's ``Epochs``, or a list or a
    column of samples whose lengths may differ. Fitting learns only that layout. A sample that is
    too short for a column gives NaN there.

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

    required = ()
    optional = ("k", "span", "delay", "measure")
    keywords = (*UNITS, *WEIGHTS, "scale", "variant", "pool", "nan_policy", *TIES)
    keeps_rows = True

    pool: bool = False
    """Add up the counts of all channels. Otherwise each has its columns, as in ``ch0_gpe_k3``."""

    seed: int = 0
    """The seed of random ties. It is fixed, so that a sample always has the same features."""
