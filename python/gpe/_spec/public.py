"""What the generated functions and methods need when they are imported."""

from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from gpe._spec.front_ends import NumPy

if TYPE_CHECKING:
    from gpe._spec.call import Call

F = TypeVar("F", bound=Callable[..., Any])


class LazyModule:
    """Stands for a module, which is imported when one of its names is first used."""

    def __init__(self, module: str) -> None:
        self.__module = module

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        self.__dict__[name] = getattr(import_module(self.__module), name)
        return self.__dict__[name]


def public(module: str) -> Callable[[F], F]:
    """Makes a function or a class one of `module`, which is the name that pickles then hold.

    Its annotations are left to the tools that read the source. In the one line that `help` has for
    a signature they would hide the names, and its docstring has each type.
    """

    def mark(function: F) -> F:
        function.__module__ = module
        (vars(function).get("__init__") or function).__annotations__ = {}
        return function

    return mark


def accessor_method(function: F) -> F:
    """The same for a method of an accessor, which also says why it lacks one of NumPy's options."""

    @wraps(function)
    def checked(*arguments: Any, **options: Any) -> Any:
        for name in options.keys() & lacking:
            raise TypeError(
                f"the accessor takes no {name}: it keeps the labels, and a row for each"
            )
        return function(*arguments, **options)

    code = function.__code__
    lacking = set(NumPy.own) - set(code.co_varnames) - {"nan_policy"}
    function.__annotations__ = checked.__annotations__ = {}
    return checked  # type: ignore[return-value]


class Namespace:
    """The methods of one front end, which each hand their arguments to `_run`."""

    def _run(self, function: "type[Call]", arguments: dict[str, Any]) -> Any:
        raise NotImplementedError

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            names = ", ".join(own for own in dir(self) if not own.startswith("_"))
            raise AttributeError(f"the gpe namespace has no {name!r}; it has {names}")


def others(arguments: dict[str, Any]) -> dict[str, Any]:
    """The ``locals()`` at the start of a method, without its object."""
    return {name: value for name, value in arguments.items() if name != "self"}
