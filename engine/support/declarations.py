"""How a parameter is declared, once, for validation, widgets, `--set` and the reference."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, TypeVar, Union, cast, get_args, get_origin

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic.fields import FieldInfo

SHARE = "share"  # a fraction in files, a percentage on pages
MONEY = "¤"  # stands for the project's currency in a unit

_Table = TypeVar("_Table", bound="Parameters")
_Value = TypeVar("_Value")
Rating = Annotated[float, Field(ge=0.01, le=1e7)]


def parameter(
    default: Any,
    label: str,
    unit: str,
    help: str,
    is_span: bool = False,
    if_empty: str = "automatic",
    counts: Literal["hours", "months", ""] = "",
    **bounds: Any,
) -> Any:
    """Declare a parameter. A default of None means "derived"; `help` says from what.

    A span is a list of one figure, or of the two ends of a range. An empty box shows `if_empty`.
    A list that `counts` hours of the day or months may be typed as clock times or names.
    """
    extra: dict[str, Any] = {"unit": unit, "is_span": is_span, "if_empty": if_empty}
    extra["counts"] = counts
    return Field(default, title=label, description=help, json_schema_extra=extra, **bounds)


class Parameters(BaseModel):
    """A table of a project file: frozen, so that it can key a cache."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    # Setting a key clears these others, which a preset or an earlier setting may have left.
    replaces: ClassVar[dict[str, tuple[str, ...]]] = {}

    @model_validator(mode="before")
    @classmethod
    def _no_truth_value_as_number(cls, values: Any) -> Any:
        """One check for the table: one for each field would slow the import by a twentieth."""
        for name, value in values.items() if isinstance(values, dict) else ():
            if (
                isinstance(value, bool)
                and (own := declared(cls).get(name))
                and own.kind is not bool
            ):
                cause = {"error": ValueError("true or false makes no sense here")}
                fault: Any = {"type": "value_error", "loc": (name,), "input": value, "ctx": cause}
                raise ValidationError.from_exception_data(cls.__name__, [fault])
        return values

    def part(self, base: type[_Table]) -> _Table:
        """The keys of a base table alone, so that a cache keyed on them ignores the others."""
        return base.model_construct(**{name: getattr(self, name) for name in base.model_fields})

    def refuse_replaced_keys(self, table: str) -> None:
        """Raise if one table holds two keys of which one would be ignored."""
        for name, others in self.replaces.items():
            for other in others:
                if getattr(self, name) is not None and getattr(self, other) is not None:
                    raise ValueError(f"Give {table}.{name} or {table}.{other}, not both.")


def scaled(table: _Table, factor: float, *names: str) -> _Table:
    """With these of its figures multiplied, where they are given."""
    values = {name: getattr(table, name) for name in names}
    return table.model_copy(update={n: factor * v for n, v in values.items() if v is not None})


def filled(table: _Table, values: Mapping[str, Any], as_given: bool) -> _Table:
    """With these nested values, unchecked, wherever the table has been given none."""
    update = {}
    for name, value in values.items():
        if isinstance(value, Mapping):
            update[name] = filled(getattr(table, name), value, as_given)
        elif name not in table.model_fields_set:
            update[name] = value
    if as_given:
        return table.model_copy(update=update)
    copy = table.model_copy()
    vars(copy).update(update)
    return copy


@dataclass(frozen=True)
class Declaration:
    """What one field says about itself."""

    label: str
    unit: str
    help: str
    default: Any
    kind: type  # of the value or, for a list, of its items
    is_list: bool
    is_span: bool
    if_empty: str
    counts: str
    choices: tuple[str, ...]
    words: tuple[str, ...]  # that a number may be replaced by
    lowest: float | None
    highest: float | None

    @property
    def is_table(self) -> bool:
        return issubclass(self.kind, Parameters)

    @property
    def is_money(self) -> bool:
        """Or has money in it, as a table or a list of rows."""
        return MONEY in self.unit or (
            self.is_table and any(inner.is_money for inner in declared(self.kind).values())
        )


def _declaration(field: FieldInfo) -> Declaration:
    kind: Any = field.annotation
    is_list, choices, words = False, (), ()
    bounds = list(field.metadata)
    while origin := get_origin(kind):
        if origin is Annotated:  # a list's items have bounds of their own
            bounds += get_args(kind)[1].metadata
        if origin is Literal:
            kind, choices = str, get_args(kind)
        elif origin in (Union, UnionType):
            kind, *others = (member for member in get_args(kind) if member is not NoneType)
            words = get_args(others[0]) if others and get_origin(others[0]) is Literal else ()
        else:
            kind, is_list = get_args(kind)[0], is_list or origin is tuple
    extra = field.json_schema_extra
    return Declaration(
        label=field.title or "",
        unit=str(extra["unit"]) if isinstance(extra, dict) else "",
        help=field.description or "",
        default=... if field.is_required() else field.default,
        kind=kind,
        is_list=is_list,
        is_span=isinstance(extra, dict) and bool(extra["is_span"]),
        if_empty=str(extra["if_empty"]) if isinstance(extra, dict) else "",
        counts=str(extra["counts"]) if isinstance(extra, dict) else "",
        choices=choices,
        words=words,
        lowest=next((bound.ge for bound in bounds if hasattr(bound, "ge")), None),
        highest=next((bound.le for bound in bounds if hasattr(bound, "le")), None),
    )


@cache
def declared(table: type[Parameters]) -> dict[str, Declaration]:
    """A table's own fields, by name."""
    return {name: _declaration(field) for name, field in table.model_fields.items()}


def walk(table: type[Parameters], prefix: str = "") -> Iterator[tuple[str, Declaration]]:
    """Every dotted key that takes a value, through nested tables."""
    for name, declaration in declared(table).items():
        if declaration.is_table and not declaration.is_list:
            yield from walk(declaration.kind, f"{prefix}{name}.")
        else:
            yield prefix + name, declaration


@cache
def declarations_of(table: type[Parameters]) -> dict[str, Declaration]:
    return dict(walk(table))


def converted(value: _Value, rate: float) -> _Value:
    """An amount, a list of them or a table, with all its money times `rate`."""
    result: Any = value
    if isinstance(value, Parameters):
        names = (name for name, inner in declared(type(value)).items() if inner.is_money)
        result = value.model_copy(update={n: converted(getattr(value, n), rate) for n in names})
    elif isinstance(value, tuple):
        result = tuple(converted(item, rate) for item in value)
    elif isinstance(value, int | float) and rate != 1:
        result = float(f"{value * rate:.12g}")  # so that it is what a page shows and takes back
    return cast(_Value, result)


@cache
def _controls(table: type[Parameters]) -> dict[str, str]:
    """What a page calls each key, and each range of a search."""
    labels = {key: declaration.label for key, declaration in walk(table)}
    names = {key: f"“{label}”" for key, label in labels.items() if "." in key or "_" in key}
    # A row's key goes by its column's label, where all tables agree on that.
    columns: dict[str, set[str]] = {}
    for rows in (own for _, own in walk(table) if own.is_table):
        for name, column in declared(rows.kind).items():
            columns.setdefault(name, set()).add(column.label)
    names |= {n: f"“{min(own)}”" for n, own in columns.items() if "_" in n and len(own) == 1}
    for key in labels:
        if match := re.fullmatch(r"(\w+)\.search\.(\w+)\.min", key):
            size = labels.get(f"{match[1]}.{match[2]}")
            names[key.removesuffix(".min")] = f"the search's range for “{size}”"
    return names


def in_words(message: str, table: type[Parameters]) -> str:
    """Messages name keys, which the reader of a page or a report knows by their labels."""
    names = _controls(table)
    # Where a sentence has said which range it means, the key in brackets adds nothing.
    message = re.sub(r" \(\w+\.search\.[\w.\[\]]+\)", "", message)
    key = r"“[^”]*”|(?<!')\b[a-z_]+(\.[a-z0-9_]+)*"
    return re.sub(key, lambda match: names.get(match[0], match[0]), message)
