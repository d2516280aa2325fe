"""Signatures and docstrings as source text, laid out as the formatter would."""

import ast
import inspect
import re
import textwrap
from functools import cache

from declarations import FRONT_ENDS, PACKAGE, Function, Parameter, name_of

WIDTH = 100
INDENT = "    "

#: How a docstring calls the types whose definitions would say less.
_PLAIN_NAMES = {"Data": "array_like", "FloatArray": "ndarray", "DataType": "polars.DataType"}


def indented(text: str) -> str:
    return textwrap.indent(text, INDENT)


def signature(name: str, parameters: list[Parameter], returns: str, is_method: bool = False) -> str:
    """With a line for each parameter, and without the colon."""
    lines = ["self"] * is_method
    for own in parameters:
        if own.is_keyword and "*" not in lines:
            lines.append("*")
        lines.append(f"{own.name}: {own.type}" + (f" = {own.default}" if own.default else ""))
    return f"def {name}(\n" + "".join(f"{INDENT}{line},\n" for line in lines) + f") -> {returns}"


@cache
def _aliases() -> dict[str, str]:
    found = {}
    for node in ast.walk(ast.parse((PACKAGE / "_spec" / "types.py").read_text("utf-8"))):
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value is not None:
            target = node.target if isinstance(node, ast.AnnAssign) else node.targets[0]
            found[ast.unparse(target)] = ast.unparse(node.value).replace("'", '"')
    return found | _PLAIN_NAMES


def _described(own: Parameter) -> str:
    """Its type and its default, for a reader."""
    kind = re.sub(r"\bt\.(\w+)", lambda found: _aliases()[found[1]], own.type)
    kind = kind.replace("IntoExpr", _aliases()["IntoExpr"])
    kind = re.sub(r"Literal\[(.*?)\]", r"{\1}", kind).replace(" | ", " or ")
    if own.default is None:
        return kind
    if own.default == "None":
        return "optional" if kind == "Any" else kind.removesuffix(" or None") + ", optional"
    return f"{kind}, default {own.default.replace('DEFAULT_AXIS', '-1')}"


def _wrapped(text: str, depth: int) -> str:
    return textwrap.fill(text, WIDTH - len(INDENT) * depth, break_on_hyphens=False)


def section(title: str, body: str) -> str:
    return f"{title}\n{'-' * len(title)}\n{body}"


def listed(title: str, parameters: list[Parameter], depth: int) -> str:
    """A section that explains each of `parameters`, for a docstring at this `depth`."""
    entries = (
        f"{own.name} : {_described(own)}\n{indented(_wrapped(own.help, depth + 1))}"
        for own in parameters
    )
    return section(title, "\n".join(entries))


def quoted(paragraphs: list[str]) -> str:
    return '"""' + "\n\n".join(paragraphs) + '\n"""'


def docstring(function: Function, front_end: str, parameters: list[Parameter], depth: int) -> str:
    """That of the table, with the help of each parameter. Other front ends get their own result."""
    summary, *rest = re.split(r"\n\n(?=\w+\n-+\n)", inspect.cleandoc(function.__doc__ or ""))
    prose = [_wrapped(" ".join(own.split()), depth + 1) for own in summary.split("\n\n")]
    if front_end != "NumPy":
        is_in_numpy = "NumPy" not in function.missing_from
        same = f"The values are those of `gpe.{name_of(function)}`. " * is_in_numpy
        prose.append(_wrapped(same + FRONT_ENDS[front_end].result, depth))
        if front_end in function.differences:
            prose.append(_wrapped(function.differences[front_end], depth))
        references = [own for own in rest if own.startswith("References")]
        rest = [*references, section("Examples", _example(function, front_end, parameters))]
    return quoted([*prose, listed("Parameters", parameters, depth), *rest])


_IMAGE = "np.arange(12).reshape(3, 4)"
#: For each front end: what an example imports, its series, its image, and a second input.
_EXAMPLES = {
    "Polars": ("", "pl.Series([1, 3, 2, 5, 4, 6])", "pl.Series(range(12))", "x.reverse()"),
    "pandas": ("pandas as pd", "pd.Series([1, 3, 2, 5, 4, 6])", f"pd.DataFrame({_IMAGE})", "-x"),
    "xarray": ("xarray as xr", "xr.DataArray([1, 3, 2, 5, 4, 6])", f"xr.DataArray({_IMAGE})", "-x"),
}
_SAMPLES = {"k": "3", "window": "4", "scales": "[1, 2]", "width": "4", "by": "range(6)"}


def _example(function: Function, front_end: str, parameters: list[Parameter]) -> str:
    """A call with what is required. The function of the same name in NumPy shows a result."""
    library, series, image, second = _EXAMPLES[front_end]
    samples = _SAMPLES | {"y": second}
    required = [own.name for own in parameters if own.name in function.required[1:]]
    arguments = [f"{name}={samples[name]}" for name in required]
    arguments += ['dim="dim_0"'] * (front_end == "xarray" and function.required[0] == "counts")
    lines = [f"import {library}", f"import gpe.{front_end}"] * bool(library)
    lines.append(f"x = {image if function.required[0] == 'image' else series}")
    lines.append(f"result = x.gpe.{name_of(function)}({', '.join(arguments)})")
    return "\n".join(f">>> {line}" for line in lines)
