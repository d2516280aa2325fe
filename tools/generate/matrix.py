"""The page of the manual that shows each function in each front end."""

import inspect
import textwrap

from declarations import FRONT_ENDS, Function, name_of, table
from modules import NOTICE

_INTRODUCTION = """\
# Functions by front end

Each function has the same name and the same options in every front end that has it. The results are
equal bit for bit, except for the differences on this page.

| front end | how a function is called | options of its own |
| --- | --- | --- |
"""
_CALLS = {
    "NumPy": "`gpe.entropy(x, k=4)`, on any container",
    "Polars": '`pl.col("x").gpe.entropy(k=4)`, also on a `Series`, or `gpe.polars.entropy`',
    "pandas": "`x.gpe.entropy(k=4)` on a `Series` or `DataFrame`, after `import gpe.pandas`",
    "xarray": "`x.gpe.entropy(k=4)` on a `DataArray` or `Dataset`, after `import gpe.xarray`",
}


def _row(function: Function) -> str:
    def cell(front_end: str) -> str:
        if front_end in function.missing_from:
            return f"no: {function.missing_from[front_end]}"
        return "differs" if front_end in function.differences else "yes"

    summary = " ".join(inspect.cleandoc(function.__doc__ or "").partition("\n\n")[0].split())
    cells = [f"`{name_of(function)}`", summary.replace(" [1]_", ""), *map(cell, FRONT_ENDS)]
    return f"| {' | '.join(cells)} |\n"


def _differences(front_end: str) -> str:
    items = list(FRONT_ENDS[front_end].differences)
    by_text: dict[str, list[str]] = {}
    for function in table("functions"):
        if front_end in function.differences:
            by_text.setdefault(function.differences[front_end], []).append(f"`{name_of(function)}`")
    items += [f"{' and '.join(names)}: {text}" for text, names in by_text.items()]
    lines = (textwrap.fill(own, 100, initial_indent="- ", subsequent_indent="  ") for own in items)
    return f"\n## Differences in {front_end}\n\n" + "\n".join(lines) + "\n" if items else ""


def page() -> str:
    calls = "".join(
        f"| {name} | {_CALLS[name]} | {', '.join(f'`{option}`' for option in own.own)} |\n"
        for name, own in FRONT_ENDS.items()
    )
    head = (
        f"| function | result | {' | '.join(FRONT_ENDS)} |\n|{' --- |' * (2 + len(FRONT_ENDS))}\n"
    )
    rows = "".join(map(_row, table("functions")))
    others = ", ".join(f"`{name_of(own)}`" for own in table("analyses"))
    return (
        f"<!-- {NOTICE} -->\n\n{_INTRODUCTION}{calls}\n{head}{rows}"
        f"\n{others}, `Stream` and the plots take any container, as the NumPy functions do.\n"
        + "".join(map(_differences, FRONT_ENDS))
    )
