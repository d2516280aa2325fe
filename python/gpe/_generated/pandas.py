"""The methods in pandas.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from gpe._spec.public import LazyModule, Namespace, accessor_method, others

if TYPE_CHECKING:
    from gpe._spec import functions
    from gpe._spec import types as t
else:
    functions = LazyModule("gpe._spec.functions")

__all__ = [
    "Methods",
]


class Methods(Namespace):
    @accessor_method
    def entropy(
        self,
        k: int,
        *,
        span: int | None = None,
        method: t.Method = "auto",
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        nan_policy: t.NanPolicy = "propagate",
        min_samples: int | None = None,
        segments: Any = None,
        by: Any = None,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """Global permutation entropy of a whole series: that of the patterns of all its k-subsets.

        The values are those of `gpe.entropy`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        span : int, optional
            Count only the subsets that fit in this many consecutive positions. ``span=k`` is
            classical permutation entropy. By default all subsets count.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        nan_policy : {"propagate", "omit", "raise"}, default "propagate"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.entropy(k=3)
        """
        return self._run(functions.Entropy, others(locals()))

    @accessor_method
    def rolling(
        self,
        k: int,
        window: t.Window,
        *,
        span: int | None = None,
        method: t.Method = "auto",
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """Global permutation entropy of each window.

        The values are those of `gpe.rolling`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        window : int or float or str or timedelta or np.timedelta64
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        span : int, optional
            Count only the subsets that fit in this many consecutive positions. ``span=k`` is
            classical permutation entropy. By default all subsets count.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.rolling(k=3, window=4)
        """
        return self._run(functions.Rolling, others(locals()))

    @accessor_method
    def profile(
        self,
        k: int,
        *,
        span: int | None = None,
        method: t.Method = "auto",
        nan_policy: t.NanPolicy = "raise",
        min_samples: int | None = None,
        segments: Any = None,
        by: Any = None,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """How many k-subsets of a series form each pattern, in the order of `gpe.patterns`.

        The values are those of `gpe.profile`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        span : int, optional
            Count only the subsets that fit in this many consecutive positions. ``span=k`` is
            classical permutation entropy. By default all subsets count.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        nan_policy : {"propagate", "omit", "raise"}, default "raise"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.profile(k=3)
        """
        return self._run(functions.Profile, others(locals()))

    @accessor_method
    def profiles(
        self,
        k: int,
        *,
        span: int | None = None,
        method: t.Method = "auto",
        nan_policy: t.NanPolicy = "raise",
        min_samples: int | None = None,
        segments: Any = None,
        by: Any = None,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> dict[int, Any]:
        """The `profile` of every order from 2 to `k`.

        The values are those of `gpe.profiles`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        span : int, optional
            Count only the subsets that fit in this many consecutive positions. ``span=k`` is
            classical permutation entropy. By default all subsets count.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        nan_policy : {"propagate", "omit", "raise"}, default "raise"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.profiles(k=3)
        """
        return self._run(functions.Profiles, others(locals()))

    @accessor_method
    def rolling_profile(
        self,
        k: int,
        window: t.Window,
        *,
        span: int | None = None,
        method: t.Method = "auto",
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """The `profile` of each window.

        The values are those of `gpe.rolling_profile`. It keeps the index and the names, and a frame
        is taken column by column. With a `window` there is a row for each row, or for each moment
        of `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        window : int or float or str or timedelta or np.timedelta64
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        span : int, optional
            Count only the subsets that fit in this many consecutive positions. ``span=k`` is
            classical permutation entropy. By default all subsets count.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window counts the points that it
            has.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.rolling_profile(k=3, window=4)
        """
        return self._run(functions.RollingProfile, others(locals()))

    @accessor_method
    def pe(
        self,
        k: int,
        delay: t.Delay = 1,
        *,
        weighted: t.Weighted = False,
        balance: float = 0.5,
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        nan_policy: t.NanPolicy = "propagate",
        min_samples: int | None = None,
        segments: Any = None,
        by: Any = None,
        pool: bool | None = False,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> Any:
        """Classical permutation entropy of a whole series [1]_.

        It can be weighted by variance [2]_ or by amplitude [3]_, and pooled over channels [4]_.

        The values are those of `gpe.pe`. It keeps the index and the names, and a frame is taken
        column by column. With a `window` there is a row for each row, or for each moment of `at` or
        of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 16.
        delay : int or Iterable[int] or {"all"}, default 1
            The spacing of the points of a tuple. For several, the result is the mean. "all" takes
            every delay for which `k` points still fit.
        weighted : bool or {"variance", "amplitude"}, default False
            Count each tuple of PE by its "variance", which is what ``True`` means, or by its
            "amplitude". An infinite value then gives NaN.
        balance : float, default 0.5
            For "amplitude": the part of a weight that is the mean size of the tuple's points. The
            rest is the mean size of its steps.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        nan_policy : {"propagate", "omit", "raise"}, default "propagate"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random", "equal"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent". For PE, "equal"
            gives them one rank, which makes more patterns: see `gpe.patterns`.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        References
        ----------
        .. [1] Bandt and Pompe, Physical Review Letters 88, 174102 (2002).
        .. [2] Fadlallah, Chen, Keil and Príncipe, Physical Review E 87, 022911 (2013).
        .. [3] Azami and Escudero, Computer Methods and Programs in Biomedicine 128, 40 (2016).
        .. [4] Morabito and others, Entropy 14, 1186 (2012).

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.pe(k=3)
        """
        return self._run(functions.Pe, others(locals()))

    @accessor_method
    def rolling_pe(
        self,
        k: int,
        window: t.Window,
        delay: t.Delay = 1,
        *,
        weighted: t.Weighted = False,
        balance: float = 0.5,
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        pool: bool | None = False,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> Any:
        """Classical permutation entropy of each window, which must hold ``(k - 1) * delay + 1``
        points.

        The values are those of `gpe.rolling_pe`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 16.
        window : int or float or str or timedelta or np.timedelta64
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        delay : int or Iterable[int] or {"all"}, default 1
            The spacing of the points of a tuple. For several, the result is the mean. "all" takes
            every delay for which `k` points still fit.
        weighted : bool or {"variance", "amplitude"}, default False
            Count each tuple of PE by its "variance", which is what ``True`` means, or by its
            "amplitude". An infinite value then gives NaN.
        balance : float, default 0.5
            For "amplitude": the part of a weight that is the mean size of the tuple's points. The
            rest is the mean size of its steps.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random", "equal"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent". For PE, "equal"
            gives them one rank, which makes more patterns: see `gpe.patterns`.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.rolling_pe(k=3, window=4)
        """
        return self._run(functions.RollingPe, others(locals()))

    @accessor_method
    def pe_profile(
        self,
        k: int,
        delay: int = 1,
        *,
        nan_policy: t.NanPolicy = "raise",
        min_samples: int | None = None,
        segments: Any = None,
        by: Any = None,
        pool: bool | None = False,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> Any:
        """How many evenly spaced tuples form each pattern, in the order of `gpe.patterns`.

        The values are those of `gpe.pe_profile`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 10, or with equal ties to 8.
        delay : int, default 1
            The spacing of the points of a tuple.
        nan_policy : {"propagate", "omit", "raise"}, default "raise"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random", "equal"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent". For PE, "equal"
            gives them one rank, which makes more patterns: see `gpe.patterns`.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.pe_profile(k=3)
        """
        return self._run(functions.PeProfile, others(locals()))

    @accessor_method
    def symbols(
        self,
        k: int,
        delay: int = 1,
        *,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> Any:
        """The pattern of each tuple of evenly spaced points, as its row of `gpe.patterns`.

        The values are those of `gpe.symbols`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 16.
        delay : int, default 1
            The spacing of the points of a tuple.
        ties : {"time", "independent", "random", "equal"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent". For PE, "equal"
            gives them one rank, which makes more patterns: see `gpe.patterns`.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.symbols(k=3)
        """
        return self._run(functions.Symbols, others(locals()))

    @accessor_method
    def transitions(
        self,
        k: int,
        delay: int = 1,
        lag: int = 1,
        *,
        window: t.Window | None = None,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        nan_policy: t.NanPolicy = "omit",
        segments: Any = None,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """How often each of `symbols` is followed by each other: the links of an ordinal network
        [1]_.

        The values are those of `gpe.transitions`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 6.
        delay : int, default 1
            The spacing of the points of a tuple.
        lag : int, default 1
            The positions from a symbol to the one that follows it.
        window : int or float or str or timedelta or np.timedelta64, optional
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        nan_policy : {"propagate", "omit", "raise"}, default "omit"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        References
        ----------
        .. [1] Small, IEEE International Symposium on Circuits and Systems, 2509 (2013).

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.transitions(k=3)
        """
        return self._run(functions.Transitions, others(locals()))

    @accessor_method
    def ctpe(
        self,
        k: int,
        *,
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        nan_policy: t.NanPolicy = "propagate",
        min_samples: int | None = None,
        segments: Any = None,
        by: Any = None,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """Corner-tree entropy of a whole series, normalised by the logarithm of the number of
        trees.

        Its value depends on the basis, `gpe.corner_trees`. The measures "conditional",
        "irreversibility" and "fisher" are not defined for trees.

        The values are those of `gpe.ctpe`. It keeps the index and the names, and a frame is taken
        column by column. With a `window` there is a row for each row, or for each moment of `at` or
        of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        nan_policy : {"propagate", "omit", "raise"}, default "propagate"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.ctpe(k=3)
        """
        return self._run(functions.Ctpe, others(locals()))

    @accessor_method
    def rolling_ctpe(
        self,
        k: int,
        window: t.Window,
        *,
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """The `ctpe` of each window.

        The values are those of `gpe.rolling_ctpe`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        window : int or float or str or timedelta or np.timedelta64
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.rolling_ctpe(k=3, window=4)
        """
        return self._run(functions.RollingCtpe, others(locals()))

    @accessor_method
    def corner_tree_counts(
        self,
        k: int,
        *,
        nan_policy: t.NanPolicy = "raise",
        min_samples: int | None = None,
        segments: Any = None,
        by: Any = None,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """The occurrences of each of `gpe.corner_trees`.

        An occurrence maps each vertex to a point in its direction from the point of its parent.
        Two vertices may share a point.

        The values are those of `gpe.corner_tree_counts`. It keeps the index and the names, and a
        frame is taken column by column. With a `window` there is a row for each row, or for each
        moment of `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        nan_policy : {"propagate", "omit", "raise"}, default "raise"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.corner_tree_counts(k=3)
        """
        return self._run(functions.CornerTreeCounts, others(locals()))

    @accessor_method
    def pe2d(
        self,
        shape: Iterable[int] = (2, 2),
        delay: int | Iterable[int] = (1, 1),
        *,
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        nan_policy: t.NanPolicy = "propagate",
        min_samples: int | None = None,
        pool: bool | None = False,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """Permutation entropy of the small rectangles of an image [1]_.

        The pixels of a rectangle are read row by row, and of two equal ones the first is the
        smaller. The measure cannot be "conditional".

        The values are those of `gpe.pe2d`. It keeps the index and the names, and a frame is taken
        column by column. With a `window` there is a row for each row, or for each moment of `at` or
        of a `stride` in time.

        Parameters
        ----------
        shape : Iterable[int], default (2, 2)
            The rows and columns of a rectangle, which has from 2 to 16 pixels.
        delay : int or Iterable[int], default (1, 1)
            The spacing of its rows and of its columns.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        nan_policy : {"propagate", "omit", "raise"}, default "propagate"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent".
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        References
        ----------
        .. [1] Ribeiro, Zunino, Lenzi, Santoro and Mendes, PLoS ONE 7, e40689 (2012).

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.DataFrame(np.arange(12).reshape(3, 4))
        >>> result = x.gpe.pe2d()
        """
        return self._run(functions.Pe2d, others(locals()))

    @accessor_method
    def multiscale(
        self,
        k: int,
        scales: Iterable[int],
        *,
        kind: Literal["gpe", "pe"] = "gpe",
        variant: t.Variant = "plain",
        span: int | None = None,
        method: t.Method = "auto",
        delay: t.Delay | None = None,
        measure: t.Measure = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        window: t.Window | None = None,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        nan_policy: t.NanPolicy = "propagate",
        segments: Any = None,
        pool: bool | None = False,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> Any:
        """The `entropy` or `pe` of the means of consecutive blocks, for each block size [1]_.

        It has composite [2]_ and refined [3]_ variants. Blocks start with each window, and
        points past the last full block are dropped. A block with a gap is missing. Integers,
        times and short decimals such as 0.1 are added up exactly. Other floats get a warning if
        rounding orders their blocks.

        The values are those of `gpe.multiscale`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        scales : Iterable[int]
            The block sizes. A `span` and a `delay` count blocks.
        kind : {"gpe", "pe"}, default "gpe"
            Which entropy. "pe" is the same as ``delay=1``.
        variant : {"plain", "composite", "refined"}, default "plain"
            Blocks of size s can start at any of the first s points. "plain" starts them at the
            first. "composite" gives the mean of the s results, and "refined" the result of their
            mean distribution, for `k` up to 8.
        span : int, optional
            Count only the subsets that fit in this many consecutive positions. ``span=k`` is
            classical permutation entropy. By default all subsets count.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        delay : int or Iterable[int] or {"all"}, optional
            Count the evenly spaced points of classical PE with this spacing, and not the subsets of
            GPE.
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        window : int or float or str or timedelta or np.timedelta64, optional
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        nan_policy : {"propagate", "omit", "raise"}, default "propagate"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random", "equal"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent". For PE, "equal"
            gives them one rank, which makes more patterns: see `gpe.patterns`.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        References
        ----------
        .. [1] Costa, Goldberger and Peng, Physical Review Letters 89, 068102 (2002).
        .. [2] Wu, Wu, Lin, Wang and Lee, Entropy 15, 1069 (2013).
        .. [3] Humeau-Heurtier, Wu and Wu, IEEE Signal Processing Letters 22, 2364 (2015).

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.multiscale(k=3, scales=[1, 2])
        """
        return self._run(functions.Multiscale, others(locals()))

    @accessor_method
    def distance(
        self,
        y: Any,
        k: int,
        *,
        span: int | None = None,
        method: t.Method = "auto",
        delay: int | None = None,
        window: t.Window | None = None,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        nan_policy: t.NanPolicy = "propagate",
        segments: Any = None,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> Any:
        """The Jensen-Shannon distance between the patterns of two series [1]_.

        It is the root of the divergence over its largest value: 0 for equal distributions, and
        1 for those that share no pattern. The lengths may differ, unless there is a `window`.
        Batches broadcast, so ``distance(x[:, None], x, k)`` compares all rows of `x`.

        The values are those of `gpe.distance`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        y : Any
            The second series. A Series is aligned on the index wherever points or windows are
            paired.
        k : int
            The order: the number of points in a pattern, from 2 to 7.
        span : int, optional
            Count only the subsets that fit in this many consecutive positions. ``span=k`` is
            classical permutation entropy. By default all subsets count.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        delay : int, optional
            Count the evenly spaced points of classical PE with this spacing, and not the subsets of
            GPE.
        window : int or float or str or timedelta or np.timedelta64, optional
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        nan_policy : {"propagate", "omit", "raise"}, default "propagate"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        ties : {"time", "independent", "random", "equal"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent". For PE, "equal"
            gives them one rank, which makes more patterns: see `gpe.patterns`.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        References
        ----------
        .. [1] Zunino, Olivares, Ribeiro and Rosso, Physical Review E 105, 045310 (2022).

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.distance(y=-x, k=3)
        """
        return self._run(functions.Distance, others(locals()))

    @accessor_method
    def coupling(
        self,
        y: Any,
        k: int,
        delay: int = 1,
        *,
        kind: t.Coupling = "mi",
        lag: int | None = None,
        normalize: bool = True,
        base: float = 2,
        window: t.Window | None = None,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        nan_policy: t.NanPolicy = "omit",
        segments: Any = None,
        ties: t.Ties = "time",
        seed: t.Seed = None,
    ) -> Any:
        """The information that the symbols of two series share, or that passes from `x` to `y`.

        The kinds are mutual information, its weighted form [1]_, and transfer entropy [2]_.
        Both series must have one length. Short series give values above 0 even if they are
        independent: `gpe.independence_test` allows for that.

        The values are those of `gpe.coupling`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        y : Any
            The second series. A Series is aligned on the index wherever points or windows are
            paired.
        k : int
            The order: the number of points in a symbol, from 2 to 7, or for "te" to 5.
        delay : int, default 1
            The spacing of the points of a symbol.
        kind : {"mi", "wsmi", "te"}, default "mi"
            What is measured. "mi" is the mutual information of the symbol of x and that of y, `lag`
            steps later. "wsmi" leaves out the terms of symbols that are equal or each other upside
            down, which one common source would give. So it can be negative, and is 0 at ``k=2``.
            "te" is the transfer entropy from x to y: what the symbol of x tells of y's later one,
            beyond what y's present one does.
        lag : int, optional
            The positions from the symbol of x to that of y. The default is 0, and for "te" 1.
            Except for "te" it may be negative.
        normalize : bool, default True
            Divide by log k!, which is the most that the result can be.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        window : int or float or str or timedelta or np.timedelta64, optional
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present in each series for a result. By default one step is enough.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        nan_policy : {"propagate", "omit", "raise"}, default "omit"
            Whether a missing value drops the steps that touch it, gives NaN, or raises
            `ValueError`.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        ties : {"time", "independent", "random"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" is the same here, since shared draws
            would couple the series.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        References
        ----------
        .. [1] King and others, Current Biology 23, 1914 (2013).
        .. [2] Staniek and Lehnertz, Physical Review Letters 100, 158101 (2008).

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.coupling(y=-x, k=3)
        """
        return self._run(functions.Coupling, others(locals()))

    @accessor_method
    def features(
        self,
        *,
        k: int | Iterable[int] = (3, 4),
        span: int | Iterable[int | None] | None = None,
        method: t.Method = "auto",
        delay: int | Iterable[int] | str = 1,
        weighted: t.Weighted | Iterable[t.Weighted] = False,
        balance: float = 0.5,
        scale: int | Iterable[int] = 1,
        variant: t.Variant = "plain",
        measure: str | Iterable[str] = "shannon",
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
        window: t.Window | None = None,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        nan_policy: t.NanPolicy = "propagate",
        segments: Any = None,
        pool: bool | None = False,
        ties: t.TupleTies = "time",
        seed: t.Seed = None,
    ) -> Any:
        """A table with a column for each order, span, delay and measure, and a row for each
        window.

        One count serves all measures of the same patterns, and a lower order comes from a
        higher one where that is cheaper. Each column equals the result of calling that function
        alone, bit for bit.

        The values are those of `gpe.features`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        k : int or Iterable[int], default (3, 4)
            The orders: the numbers of points in a pattern.
        span : int or Iterable[int or None], optional
            Each makes a GPE column of the subsets within that many positions, such as
            ``gpe_k4_span8``. ``None`` makes that of all subsets, ``gpe_k4``. A span below `k` is
            skipped, and ``()`` leaves GPE out.
        method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
            The counter of subsets. All give the same bits, and "auto" takes the quickest.
        delay : int or Iterable[int] or str, default 1
            Each makes a PE column with that spacing, such as ``pe_k4_delay1``. ``()`` leaves PE
            out.
        weighted : bool or {"variance", "amplitude"} or Iterable[bool or {"variance", "amplitude"}], default False
            Any weights of `gpe.pe`. Each adds its name, as in ``pe_k4_delay1_variance``.
        balance : float, default 0.5
            For "amplitude": the part of a weight that is the mean size of the tuple's points. The
            rest is the mean size of its steps.
        scale : int or Iterable[int], default 1
            Any block sizes of `gpe.multiscale`. One above 1 adds to the name, as in
            ``gpe_k4_scale3`` or ``gpe_k4_scale3_refined``.
        variant : {"plain", "composite", "refined"}, default "plain"
            Blocks of size s can start at any of the first s points. "plain" starts them at the
            first. "composite" gives the mean of the s results, and "refined" the result of their
            mean distribution, for `k` up to 8.
        measure : str or Iterable[str], default "shannon"
            Any measures of `gpe.entropy`. Each but "shannon" adds its name, as in
            ``gpe_k4_complexity``. "frequencies" gives the share of each pattern, as in
            ``gpe_k3_p132``, for `k` up to 8. "transitions" gives PE's share of each pair of
            consecutive patterns, as in ``pe_k3_delay1_p123_p132``, for `k` up to 5. "tie_share"
            gives the `gpe.tie_share` of the points that a column compares, as in
            ``gpe_k4_span8_tie_share``. Weighted columns have none of these three.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.
        window : int or float or str or timedelta or np.timedelta64, optional
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default a window of positions needs all its
            points, and anything else needs enough for one pattern.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        nan_policy : {"propagate", "omit", "raise"}, default "propagate"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.
        ties : {"time", "independent", "random", "equal"}, default "time"
            How equal values are ordered. With "time" the earlier is the smaller. With "independent"
            a random draw for each point decides. "random" does the same, but all series get the
            same draws, so unrelated series can look alike: prefer "independent". For PE, "equal"
            gives them one rank, which makes more patterns: see `gpe.patterns`.
        seed : int or np.random.Generator, optional
            The seed of random ties, or a generator that gives one. ``None`` draws a new one.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.features()
        """
        return self._run(functions.Features, others(locals()))

    @accessor_method
    def tie_share(
        self,
        span: int | None = None,
        *,
        delay: int | None = None,
        k: int = 2,
        window: t.Window | None = None,
        stride: t.Window = 1,
        min_samples: int | None = None,
        by: Any = None,
        closed: t.Closed = "right",
        center: bool = False,
        at: Any = None,
        full: bool = False,
        nan_policy: t.NanPolicy = "omit",
        segments: Any = None,
        pool: bool | None = False,
    ) -> Any:
        """The share of the comparisons between two points that are ties.

        Under the default ``ties="time"`` each of them counts as a rise.

        The values are those of `gpe.tie_share`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        span : int, optional
            Compare only points within this many consecutive positions, as GPE with this span does.
            By default all pairs are compared.
        delay : int, optional
            Compare only the points that PE with this delay and the order `k` does.
        k : int, default 2
            The order of that PE. The default compares points that are one `delay` apart.
        window : int or float or str or timedelta or np.timedelta64, optional
            Give a result for each trailing window of this many positions. With `by` it is a length
            in time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`.
            A point at time t then gets the points with ``t - window < time <= t``.
        stride : int or float or str or timedelta or np.timedelta64, default 1
            The positions from one window to the next. With `by` it is a length in time, such as
            "1m", or 2.0 for numbers. Windows then end on each of its whole multiples, from the
            first time to the last.
        min_samples : int, optional
            The fewest points present for a result. By default one pair is enough.
        by : optional
            The time of each row: the name of a column or of a level of the index, a Series, which
            is aligned on the index, or values. A duration goes by the index if this is left out.
        closed : {"right", "left", "both", "none", "neither"}, default "right"
            Which ends of a window belong to it. "neither" is the same as "none".
        center : bool, default False
            Give each point the window around it, as Polars and pandas place that.
        at : optional
            Give results only for the windows at these moments, in their order. Without `by` they
            are positions.
        full : bool, default False
            Give no result for a window that reaches past either end of the series.
        nan_policy : {"propagate", "omit", "raise"}, default "omit"
            Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out
            each tuple that touches one.
        segments : optional
            Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with
            `by` that of the points with ``start <= time < stop``. They may overlap, nest and come
            in any order. One that is too short has no result.
        pool : bool or None, default False
            Take the columns of a frame as channels, whose counts are added up before they are
            measured.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.tie_share()
        """
        return self._run(functions.TieShare, others(locals()))

    @accessor_method
    def measure(
        self,
        measure: t.Measure = "shannon",
        *,
        q: float | None = None,
        normalize: bool = True,
        base: float = 2,
    ) -> Any:
        """A measure of counts that you have already, such as the sum of several profiles.

        If there are k! counts, they are taken for those of the patterns of order k. Likewise,
        3, 13, 75 and so on are taken for the patterns of ``ties="equal"``. The measures
        "conditional", "irreversibility" and "fisher" need patterns.

        The values are those of `gpe.measure`. It keeps the index and the names, and a frame is
        taken column by column. With a `window` there is a row for each row, or for each moment of
        `at` or of a `stride` in time.

        Parameters
        ----------
        measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
            What is computed from the counts of the patterns.
        q : float, optional
            The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
        normalize : bool, default True
            Divide by the most that the measure can be, for a result from 0 to 1.
        base : float, default 2
            The base of the logarithm, for a result that is not normalised.

        Examples
        --------
        >>> import pandas as pd
        >>> import gpe.pandas
        >>> x = pd.Series([1, 3, 2, 5, 4, 6])
        >>> result = x.gpe.measure()
        """
        return self._run(functions.Measure, others(locals()))
