"""The signatures and docstrings of all front ends.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

#: The names of `gpe` that load on first use, each with its module.
LAZY = {
    "scan_windows": "gpe._generated.analyses",
    "randomness_test": "gpe._generated.analyses",
    "null_threshold": "gpe._generated.analyses",
    "confidence_interval": "gpe._generated.analyses",
    "change_points": "gpe._generated.analyses",
    "connectivity": "gpe._generated.analyses",
    "dependence": "gpe._generated.analyses",
    "independence_test": "gpe._generated.analyses",
    "WindowScan": "gpe._generated.analyses",
    "RandomnessResult": "gpe._generated.analyses",
    "IntervalResult": "gpe._generated.analyses",
    "ChangeResult": "gpe._generated.analyses",
    "IndependenceResult": "gpe._generated.analyses",
    "Stream": "gpe._generated.stream",
    "MeasureOptions": "gpe._generated.typed_options",
    "TieOptions": "gpe._generated.typed_options",
    "WindowOptions": "gpe._generated.typed_options",
}
