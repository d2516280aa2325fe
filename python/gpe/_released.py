"""The private names that pickles of earlier releases hold, as modules that lead to today's."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_NOW_IN_GPE = (
    *("checks", "classical", "config", "corner", "distance", "features", "global", "images"),
    *("multiscale", "options", "plane", "scan", "significance", "stream", "symbols", "ties"),
)
#: Each module that is gone, and where its names are now.
_MOVED = {
    **{f"gpe._{name}": "gpe" for name in _NOW_IN_GPE},
    **{f"gpe.polars._{name}": "gpe.polars" for name in ("rolling", "toolbox", "whole")},
    "gpe._request": __name__,
    "gpe.polars._where": __name__,
}


class Request:
    """That of a pickled Polars expression. It loads as what the plugin takes."""

    def __new__(cls, parts: Any, extent: Any, tie_seed: int | None) -> Any:
        return _unshared({"parts": parts, "extent": extent, "tie_seed": tie_seed})


def _unshared(fields: Any) -> Any:
    """A copy in which no container occurs twice, which the core could not unpickle."""
    if isinstance(fields, dict):
        return {name: _unshared(value) for name, value in fields.items()}
    return [_unshared(value) for value in fields] if isinstance(fields, list | tuple) else fields


def _moved_back(*arguments: Any) -> Any:
    return import_module("gpe.polars._index_columns").moved_back(*arguments)


class _Moved(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(_MOVED[self.__name__]), name)


sys.modules.update({name: _Moved(name) for name in _MOVED})
