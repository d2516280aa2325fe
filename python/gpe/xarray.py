"""The accessor ``.gpe`` of xarray's ``DataArray`` and ``Dataset``. Importing this registers it.

Its methods are the functions of `gpe`, without their first argument, and with `dim` for `axis`.

- Results keep the other dimensions and their coordinates, and a chunked array stays lazy.
- A `window` such as "5s" goes by the coordinate of `dim`, unless ``by`` gives other times.
- A Dataset is taken variable by variable. Those without `dim` are left out.

Examples
--------
>>> import xarray as xr
>>> import gpe.xarray
>>> x = xr.DataArray([[1, 2, 3, 4], [4, 1, 2, 3]], {"channel": ["Cz", "Pz"]}, ["channel", "time"])
>>> x.gpe.entropy(k=2).to_series().to_dict()
{'Cz': 0.0, 'Pz': 1.0}
"""

from typing import Any

from gpe._generated.xarray import Methods
from gpe._spec.call import Call
from gpe._spec.checks import missing_extra

try:
    import xarray as xr
except ImportError as error:
    raise missing_extra("gpe.xarray", "xarray", "xarray") from error

from gpe._run.labelled import Labelled, labelled_call, labelled_results, packed

__all__ = ["Accessor"]


class Accessor(Methods):
    """The functions of `gpe`, along one dimension of this array or of each variable."""

    def __init__(self, owner: xr.DataArray | xr.Dataset) -> None:
        self._owner = owner

    def _run(self, function: type[Call], arguments: dict[str, Any]) -> Any:
        owner, by, pool = self._owner, arguments.get("by"), arguments.get("pool")
        dims = _dimensions(owner, arguments["dim"], function.required[0] == "image")
        if pool is not None and (pool not in owner.dims or pool in dims):
            raise ValueError(
                f"pool must name another dimension of {tuple(owner.dims)}, got {pool!r}"
            )
        times = owner[by] if isinstance(by, str) else _aligned(by, owner, dims)
        index = owner.get_index(dims[-1])
        own = {"by": times, "pool": None if pool is None else -1 - len(dims), "dim": dims}
        call = labelled_call(function, arguments | own, index)
        if isinstance(owner, xr.DataArray):
            return packed(call, _of_array(call, owner, pool, index))

        merged: dict[int, dict[Any, Any]] = {}
        signals = owner.drop_vars(by) if isinstance(by, str) and by in owner.data_vars else owner
        names = [name for name, own in signals.items() if set(dims) <= set(own.dims)]
        for place, name in enumerate(names):
            for i, result in enumerate(_of_array(call, owner[name], pool, index, place << 32)):
                is_table = isinstance(result, xr.Dataset)
                named = {f"{name}_{n}": result[n] for n in result} if is_table else {name: result}
                merged.setdefault(i, {}).update(named)
        return packed(call, [xr.Dataset(own) for own in merged.values()] or [xr.Dataset()])


def _dimensions(owner: Any, dim: Any, is_image: bool) -> list[Any]:
    """Those that are counted along: that of time, or the rows and the columns."""
    known = list(owner.dims)
    if is_image:
        dims = known[-2:] if dim is None else [dim] if isinstance(dim, str) else list(dim)
    else:
        dims = [dim] if dim is not None else known if len(known) == 1 else ["time"]
    if len(dims) != 1 + is_image or not set(dims) <= set(known):
        raise ValueError(f"dim must name {'two' if is_image else 'one'} of {known}, got {dim!r}")
    return dims


def _aligned(other: Any, owner: Any, dims: list[Any]) -> Any:
    """`other` with the labels of `owner` along these `dims`, if both have labels."""
    if not isinstance(other, xr.DataArray):
        return other
    shared = [dim for dim in dims if dim in other.indexes and dim in owner.indexes]
    differing = [dim for dim in shared if not other.indexes[dim].equals(owner.indexes[dim])]
    places = {dim: other.indexes[dim].get_indexer(owner.indexes[dim]) for dim in differing}
    if any((own < 0).any() for own in places.values()):
        raise ValueError(f"the second array must have each label along {differing}")
    return other.isel(places)


def _of_array(call: Call, x: xr.DataArray, pool: Any, index: Any, place: int = 0) -> list[Any]:
    order, arrays = x.dims, [x]
    if "y" in call.required:
        is_paired = call.pairs_points or call.is_rolling or call.segments is not None
        y = call.y[x.name] if isinstance(call.y, xr.Dataset) else call.y
        y = y if isinstance(y, xr.DataArray) else xr.DataArray(y, dims=call.dim)
        arrays.append(_aligned(y, x, [dim for dim in x.dims if is_paired or dim not in call.dim]))
    counted = [*([] if pool is None else [pool]), *call.dim]
    batch = [
        dim for dim in dict.fromkeys(d for own in arrays for d in own.dims) if dim not in counted
    ]
    # A dimension that one of two arrays lacks gets the size 1, so that the arrays broadcast.
    data = [own.expand_dims([d for d in batch if d not in own.dims]) for own in arrays]
    data = [own.transpose(*batch, *counted).data for own in data]
    results = labelled_results(call.replace(y=data[-1]), data[0], index, place)
    return [_wrapped(call, own, arrays, batch, order, own.rows is index) for own in results]


def _wrapped(
    call: Call,
    result: Labelled,
    arrays: list[Any],
    batch: list[Any],
    order: Any,
    keeps_points: bool,
) -> Any:
    values, rows, axes = result
    kept = {*batch, *call.dim} if keeps_points else set(batch)
    coords = {n: c for own in arrays[::-1] for n, c in own.coords.items() if set(c.dims) <= kept}
    dims = batch if rows is None else [*batch, call.dim[0] if call.is_rolling else "segment"]
    if call.segments is not None:
        coords |= {name: ("segment", rows.get_level_values(name)) for name in rows.names}
    elif rows is not None and not keeps_points:
        coords[call.dim[0]] = rows.rename(call.dim[0])
    coords |= {axis.name: list(axis.labels) for axis in axes}
    array = xr.DataArray(values, coords, [*dims, *(axis.name for axis in axes)], arrays[0].name)
    array = array.transpose(*(dim for dim in order if dim in dims), ...)
    return array.to_dataset("") if call.packing == "table" else array


xr.register_dataarray_accessor("gpe")(Accessor)  # type: ignore[no-untyped-call]
xr.register_dataset_accessor("gpe")(Accessor)  # type: ignore[no-untyped-call]
