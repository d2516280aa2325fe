"""Reads the tables of `gpe._spec`: which functions there are, and the parameters of each."""

import ast
import inspect
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

PACKAGE = Path(__file__).parents[2] / "python" / "gpe"

# The package itself imports what is generated, which may be broken or missing just now.
if "gpe" not in sys.modules:
    sys.modules["gpe"] = ModuleType("gpe")
    sys.modules["gpe"].__path__ = [str(PACKAGE)]

from gpe._spec import front_ends  # noqa: E402
from gpe._spec.call import Call  # noqa: E402
from gpe._spec.options import Options  # noqa: E402
from gpe._spec.request import snake_case  # noqa: E402

Function = type[Call]
FrontEnd = type[front_ends.FrontEnd]

FRONT_ENDS: dict[str, FrontEnd] = {
    "NumPy": front_ends.NumPy,
    "Polars": front_ends.Polars,
    "pandas": front_ends.Pandas,
    "xarray": front_ends.Xarray,
}


class Parameter(NamedTuple):
    name: str
    #: Both as source text. A required parameter has no default.
    type: str
    default: str | None
    help: str
    is_keyword: bool = False


def table(name: str) -> list[Function]:
    """The functions of one module of `gpe._spec`, in their order."""
    module = import_module(f"gpe._spec.{name}")
    classes = (own for own in vars(module).values() if inspect.isclass(own))
    declared = [
        own for own in classes if issubclass(own, Call) and own.__module__ == module.__name__
    ]
    return [own for own in declared if not own.__name__.startswith("_") and own.__name__ != "Plot"]


def name_of(function: type) -> str:
    return snake_case(function)


@cache
def _classes(module: str) -> dict[str, ast.ClassDef]:
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}


@cache
def _declared(owner: type) -> dict[str, dict[str, str]]:
    """What the body of one class says of each option: any of its type, its default and its help."""
    found: dict[str, dict[str, str]] = {}
    body = _classes(owner.__module__)[owner.__name__].body
    for node, following in zip(body, [*body[1:], None], strict=True):
        if isinstance(node, ast.AnnAssign):
            own = found[ast.unparse(node.target)] = {"type": _source(node.annotation)}
        elif isinstance(node, ast.Assign):
            own = found[ast.unparse(node.targets[0])] = {}
        else:
            continue
        if node.value is not None:
            own["default"] = _source(node.value)
        if isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant):
            own["help"] = " ".join(str(following.value.value).split())
    return found


def _source(node: ast.expr) -> str:
    return ast.unparse(node).replace("'", '"')


def option(name: str, function: Function = Call, front_end: str = "NumPy") -> Parameter:
    """What the function says goes before what the front end says, and that before `Options`."""
    own = [base for base in function.__mro__ if base not in (Options, object)]
    found: dict[str, str] = {}
    for owner in reversed([*own, *FRONT_ENDS[front_end].__mro__[:-1], Options]):
        found |= _declared(owner).get(name, {})
    return Parameter(name, found["type"], found.get("default"), found["help"])


def parameters(function: Function, front_end: str = "NumPy") -> list[Parameter]:
    """Those of `function` in a front end, from the one that holds the data."""
    foreign = {name for other in FRONT_ENDS.values() for name in other.own}
    foreign -= set(FRONT_ENDS[front_end].own)
    positional = (*function.required, *function.optional)
    found: list[Parameter] = []
    for name in dict.fromkeys((*positional, *function.keywords)):
        if name in foreign:
            continue
        is_column = front_end == "Polars" and not found
        own = option("x" if is_column else name, function, front_end)
        # In Polars, `window_size` can stand for the window.
        if name in function.required and (name, front_end) != ("window", "Polars"):
            own = own._replace(type=own.type.removesuffix(" | None"), default=None)
        found.append(own._replace(is_keyword=name not in positional))
    return found
