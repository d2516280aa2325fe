"""Plots, with matplotlib. Each function takes axes, or makes a figure, and returns the axes.

GPE is red and classical PE is blue. A plot says so if a tenth of its comparisons are ties.
"""

from typing import TYPE_CHECKING

from gpe._generated import plots as _plots
from gpe._generated.plots import *  # noqa: F403
from gpe.plot._drawing import GPE_COLOR as GPE_COLOR
from gpe.plot._drawing import PE_COLOR as PE_COLOR
from gpe.plot._scan import scan as scan

if not TYPE_CHECKING:
    __all__ = ["GPE_COLOR", "PE_COLOR", "scan"]
    __all__ += _plots.__all__
