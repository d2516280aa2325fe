"""The level that single windows of noise pass by chance."""

import math

import numpy as np

from gpe._analysis import trials
from gpe._analysis.resampling import resample
from gpe._input.data import Input
from gpe._settings import require_memory
from gpe._spec.analyses import NullThreshold
from gpe._spec.checks import chance


def null_threshold(call: NullThreshold) -> float:
    request, n_resamples = call.request(), call.n_resamples
    shortest, why = request.checked().shortest
    window = trials.size("window", call.window, shortest, f"for {why}")
    alpha = chance("alpha", call.alpha)
    if n_resamples is None:
        require_memory(1600 / alpha, f"alpha={alpha}")
        n_resamples = max(math.ceil(100 / alpha), 9999)
    n_resamples = trials.resamples_for(alpha, n_resamples)
    # A new draw is below the j-th smallest of n with a chance of j / (n + 1) at most.
    rank = max(math.floor(alpha * (n_resamples + 1)), 1)
    require_memory(16 * (n_resamples + window), f"window={window} with n_resamples={n_resamples}")
    trials.require_time(request, n_resamples, window, "Lower n_resamples")

    rng = np.random.default_rng(call.seed)
    null = resample(
        lambda count: trials.run_one(request, Input(rng.random((count, window)), None))[:, 0],
        n_resamples,
        (),
        window,
    )
    return float(np.partition(null, rank - 1)[rank - 1])
