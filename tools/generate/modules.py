"""The modules of `gpe._generated`."""

import re
from collections.abc import Sequence

from declarations import Function, Parameter, name_of, option, parameters, table
from gpe._spec.options import MEASURE, TIES
from text import docstring, indented, listed, quoted, signature

NOTICE = "Generated from gpe/_spec by `make generate`. Do not edit."


def _has_result_class(function: Function) -> bool:
    return function.returns[0].isupper() and function.returns.isidentifier()


_RESULT_CLASSES = [own.returns for own in table("analyses") if _has_result_class(own)]

#: What the generated code may name, in the order of an import block.
_IMPORTS: list[list[tuple[str, ...]]] = [
    [
        ("collections.abc", "Iterable", "Sequence"),
        ("typing", "TYPE_CHECKING", "Any", "Literal", "TypedDict", "overload"),
    ],
    [("", "polars as pl")],
    [
        *sorted((own.home, own.returns) for own in table("analyses") if _has_result_class(own)),
        ("gpe._api.stream", "StreamBase"),
        ("gpe._api.transformer", "TransformerBase"),
        ("gpe._spec", "analyses", "plots"),
        ("gpe._spec.options", "DEFAULT_AXIS"),
        ("gpe._spec.public", "LazyModule", "Namespace", "accessor_method", "others", "public"),
    ],
]
#: The same for type checkers.
_TYPE_IMPORTS: list[list[tuple[str, ...]]] = [
    [("", "xarray as xr"), ("matplotlib.axes", "Axes")],
    [
        ("gpe._api", "arrays"),
        ("gpe._spec", "functions"),
        ("gpe._spec", "types as t"),
        ("gpe.polars", "_plugin"),
    ],
]
#: Of those, the ones that calls need too. They load with the first call.
_LAZY = {"arrays": "gpe._api", "functions": "gpe._spec", "_plugin": "gpe.polars"}

#: The classes by which typed programs name the keyword arguments that they pass on.
_TYPED_OPTIONS = {
    "MeasureOptions": (*MEASURE, *TIES),
    "TieOptions": TIES,
    "WindowOptions": ("by", "closed", "center", "at", "full"),
}


def _imports(groups: list[list[tuple[str, ...]]], code: str) -> str:
    """Those of `groups` that `code` uses."""

    def line(module: str, *names: str) -> str:
        used = [own for own in names if re.search(rf"(?<![\w.]){own.split()[-1]}\b(?!:)", code)]
        start = f"from {module} import" if module else "import"
        return f"{start} {', '.join(used)}\n" if used else ""

    blocks = ("".join(line(*own) for own in group) for group in groups)
    return "\n".join(filter(None, blocks))


def _module(
    summary: str, definitions: list[str], exported: list[str], homes: Sequence[str] = ()
) -> str:
    """`homes` are further modules that it calls, each by its `_alias`."""
    code = re.sub(r'(?s)""".*?"""|".*?"', "", "\n".join(definitions)).replace(":\n", "\n")
    homes = sorted(set(homes))
    of_homes = [
        (own.rpartition(".")[0], f"{own.rpartition('.')[2]} as {_alias(own)}") for own in homes
    ]
    for_types = indented(_imports([_TYPE_IMPORTS[0], sorted([*_TYPE_IMPORTS[1], *of_homes])], code))
    lazy = [name for name in _LAZY if f"{name}." in code]
    stand_ins = "".join(f'{name} = LazyModule("{_LAZY[name]}.{name}")\n' for name in lazy)
    stand_ins += "".join(f'{_alias(own)} = LazyModule("{own}")\n' for own in homes)
    names = "".join(f'    "{name}",\n' for name in sorted(exported))
    header = [
        f'"""{summary}\n\n{NOTICE}\n"""\n',
        '# mypy: disable-error-code="no-any-return"\n# ruff: noqa: E501\n',
        "from __future__ import annotations\n",
        _imports(_IMPORTS, f"{code} TYPE_CHECKING {stand_ins and 'LazyModule'}"),
        f"if TYPE_CHECKING:\n{for_types}" + (stand_ins and f"else:\n{indented(stand_ins)}"),
        f"__all__ = [\n{names}]\n",
    ]
    return "\n".join(header) + "".join(f"\n\n{own}\n" for own in definitions)


def _alias(module: str) -> str:
    """A name for a module that no function has."""
    return f"_{module.rpartition('.')[2].lstrip('_')}_module"


def _definition(decorator: str, head: str, documentation: str, body: str) -> str:
    return f"{decorator}{head}:\n{indented(documentation)}\n{indented(body)}"


def _overloads(function: Function, own: list[Parameter]) -> list[str]:
    """A plain sequence of numbers gives a float, unless it is cut into windows or segments."""
    if function.returns != "t.Values" or function.required[0] == "image":
        return []
    types = dict.fromkeys(["x", "y", "counts"], "Sequence[float]")
    types |= dict.fromkeys(["window", "segments"], "None")
    single = [
        parameter._replace(type=types.get(parameter.name, parameter.type)) for parameter in own
    ]
    variants = [(single, "float"), (own, function.returns)]
    return [f"@overload\n{signature(name_of(function), *variant)}: ..." for variant in variants]


def _in_front_end(front_end: str) -> list[Function]:
    return [own for own in table("functions") if front_end not in own.missing_from]


def _body(function: Function, front_end: str, own: list[Parameter]) -> str:
    declaration = f"functions.{function.__name__}"
    if front_end == "Polars":
        return f"return _plugin.expression({declaration}, locals())"
    data, *names = (parameter.name for parameter in own)
    arguments = "".join(
        f"{item},\n" for item in (declaration, data, f'"{" ".join(names)}"', *names)
    )
    return f"return arrays.run(\n{indented(arguments)})"


def _functions(front_end: str) -> str:
    module = "gpe" if front_end == "NumPy" else "gpe.polars"
    definitions = []
    for function in _in_front_end(front_end):
        own = parameters(function, front_end)
        returns = function.returns if front_end == "NumPy" else "pl.Expr"
        overloads = _overloads(function, own) if front_end == "NumPy" else []
        definition = _definition(
            f'@public("{module}")\n',
            signature(name_of(function), own, returns),
            docstring(function, front_end, own, 1),
            _body(function, front_end, own),
        )
        definitions.append("\n".join([*overloads, definition]))
    names = list(map(name_of, _in_front_end(front_end)))
    return _module(f"The functions of `{module}`.", definitions, names)


def _methods(name: str, front_end: str, returns: str) -> str:
    """A class with a method for each function, whose object holds the data."""
    methods = []
    for function in _in_front_end(front_end):
        own = parameters(function, front_end)[1:]
        is_dictionary = function.packing == "dictionary" and front_end != "Polars"
        result = f"dict[int, {returns}]" if is_dictionary else returns
        definition = _definition(
            "@accessor_method\n",
            signature(name_of(function), own, result, is_method=True),
            docstring(function, front_end, own, 2),
            f"return self._run(functions.{function.__name__}, others(locals()))",
        )
        methods.append(indented(definition))
    return f"class {name}(Namespace):\n" + "\n\n".join(methods)


def _implemented(table_name: str, module: str, more: list[str]) -> str:
    """Functions that each have their own implementation, which takes the call."""
    definitions, functions = [], table(table_name)
    for function in functions:
        own, name = parameters(function), name_of(function)
        has_table = "labels" in function.keywords
        returns = f"{function.returns} | pl.DataFrame" if has_table else function.returns
        definition = _definition(
            f'@public("{module}")\n',
            signature(name, own, returns),
            docstring(function, "NumPy", own, 1),
            f"return {_alias(function.home)}.{name}({table_name}.{function.__name__}(locals()))",
        )
        overloads = _overloads_of_labels(function, own) if has_table else []
        definitions.append("\n".join([*overloads, definition]))
    names, homes = [*map(name_of, functions), *more], [own.home for own in functions]
    return _module(f"The {table_name} of `{module}`.", definitions, names, homes)


def _overloads_of_labels(function: Function, own: list[Parameter]) -> list[str]:
    """With `labels`, an analysis gives a table in place of its result."""
    variants = [
        ({"type": "Literal[False]"}, function.returns),
        ({"type": "Literal[True]", "default": None}, "pl.DataFrame"),
        ({}, f"{function.returns} | pl.DataFrame"),
    ]
    found = []
    for changes, returns in variants:
        changed = [p._replace(**changes) if p.name == "labels" else p for p in own]  # type: ignore[arg-type]
        found.append(f"@overload\n{signature(name_of(function), changed, returns)}: ...")
    return found


def _class(name: str, base: str, module: str) -> str:
    (function,) = (own for own in table("objects") if own.__name__ == name)
    own = parameters(function)
    head = signature("__init__", own, "None", is_method=True)
    constructor = f"\n{head}:\n{indented('self._set_up(others(locals()))')}"
    documentation = docstring(function, "NumPy", own, 1)
    definition = _definition(
        f'@public("{module}")\n', f"class {name}({base})", documentation, constructor
    )
    return _module(f"The class `{module}.{name}`.", [definition], [name])


def _typed_options() -> str:
    definitions = []
    for name, options in _TYPED_OPTIONS.items():
        own = list(map(option, options))
        summary = "Keyword arguments, for a typed program that passes them on."
        fields = "".join(f"\n{field.name}: {field.type}" for field in own)
        head = f"class {name}(TypedDict, total=False)"
        definitions.append(
            _definition("", head, quoted([summary, listed("Attributes", own, 1)]), fields)
        )
    return _module("Groups of options as typed dictionaries.", definitions, list(_TYPED_OPTIONS))


def _index() -> str:
    lazy = dict.fromkeys([*map(name_of, table("analyses")), *_RESULT_CLASSES], "analyses")
    lazy |= {"Stream": "stream"} | dict.fromkeys(_TYPED_OPTIONS, "typed_options")
    entries = "".join(f'    "{name}": "gpe._generated.{home}",\n' for name, home in lazy.items())
    return (
        f'"""The signatures and docstrings of all front ends.\n\n{NOTICE}\n"""\n\n'
        f"#: The names of `gpe` that load on first use, each with its module.\n"
        f"LAZY = {{\n{entries}}}\n"
    )


def modules() -> dict[str, str]:
    """The text of each, by its name."""
    namespaces = [
        _methods("ExprMethods", "Polars", "pl.Expr"),
        _methods("SeriesMethods", "Polars", "Any"),
    ]
    for_xarray = _methods("Methods", "xarray", "xr.DataArray | xr.Dataset")
    return {
        "__init__": _index(),
        "functions": _functions("NumPy"),
        "polars": _functions("Polars"),
        "namespaces": _module(
            "The methods in Polars.", namespaces, ["ExprMethods", "SeriesMethods"]
        ),
        "pandas": _module(
            "The methods in pandas.", [_methods("Methods", "pandas", "Any")], ["Methods"]
        ),
        "xarray": _module("The methods in xarray.", [for_xarray], ["Methods"]),
        "analyses": _implemented("analyses", "gpe", _RESULT_CLASSES),
        "plots": _implemented("plots", "gpe.plot", []),
        "stream": _class("Stream", "StreamBase", "gpe"),
        "sklearn": _class("OrdinalFeatures", "TransformerBase", "gpe.sklearn"),
        "typed_options": _typed_options(),
    }
