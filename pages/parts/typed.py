"""Values as they are typed and shown on a page: shares in percent, either decimal mark."""

import re
import unicodedata
from contextlib import suppress
from typing import Any

from engine import InputError, Project
from engine.readers import numbers
from engine.support.declarations import MONEY, SHARE, Declaration, declarations_of, in_words
from engine.support.formatting import currency_sign

_READS_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE_RANGES = re.compile(r"\d\d?( ?[-–] ?\d\d?)?( ?[,;] ?\d\d?( ?[-–] ?\d\d?)?)*")
_CLOCK_TIMES = re.compile(r"(\d\d?):00 ?(?:[-–]|to) ?([01]?\d|2[0-4]):00")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = re.compile(rf"\b({'|'.join(_MONTHS)})[a-z]*", re.IGNORECASE)
_NEAR = 15  # times; the other reading is then over 60 times off
_BEARING = re.compile(
    r"([\d.,]+) ?(?:[°º] ?(?:([\d.,]+) ?['′’] ?(?:([\d.,]+) ?(?:\"|″|”|''))?)?)? ?([NSEW])",
    re.IGNORECASE,
)
_MULTIPLES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
# Where these words are used, a dot stands between thousands.
_WITH_DOTS = {"mil": 1e3, "mio": 1e6, "millones": 1e6, "milhões": 1e6, "milioni": 1e6}
_MULTIPLES |= {"millions": 1e6} | _WITH_DOTS
_MAJOR_SHARES = ("plan.goals.min_renewable_share", "plan.goals.confidence", "finance.subsidy")
_IN_SHORT = re.compile(rf"(.*\d) ?({'|'.join(_MULTIPLES)})", re.IGNORECASE)


def declarations() -> dict[str, Declaration]:
    return declarations_of(Project)


def label_of(declaration: Declaration, currency: str) -> str:
    unit = (
        "%"
        if declaration.unit == SHARE
        else declaration.unit.replace(MONEY, currency_sign(currency))
    )
    return f"{declaration.label} ({unit})" if unit else declaration.label


def scale_of(declaration: Declaration) -> int:
    return 100 if declaration.unit == SHARE else 1


def _figure(value: float) -> str:
    """Spaces between thousands, since a comma there would read two ways when typed back."""
    return f"{value:,.12g}".replace(",", " " if abs(value) >= 1e4 else "")


def shown(declaration: Declaration, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if declaration.kind is str:
        return ", ".join(value)
    if declaration.kind is bool:
        return "yes" if value else "no"
    if declaration.is_list:
        joint = "–" if declaration.is_span else ", "
        return joint.join(_figure(scale_of(declaration) * item) for item in value) or "none"
    return _figure(scale_of(declaration) * value)


def if_empty(declaration: Declaration, taken: Any) -> str:
    """What an empty box stands for: the value that was taken, or else the rule."""
    if declaration.if_empty != "automatic":
        return declaration.if_empty
    if taken is None:
        rule = re.search(
            r"If empty, (?:and in a search, )?([^,;]*?)(?:[,;]|\.(?!\d))", declaration.help
        )
        return rule[1].removeprefix("there is ") if rule else "not given"
    if isinstance(taken, float):
        taken = round(taken) if abs(taken) >= 1000 else float(f"{taken:.3g}")
    return f"automatic: {shown(declaration, taken)}"


def number_from(text: str, label: str, near: float = 0.0) -> float:
    """A browser's own number box would turn 1,20 into 120 without a word.

    A figure such as 4,500 or 1.250 takes the reading that is `near`, and the box then shows which.
    Failing that, a figure that ends in three zeros has thousands.
    """
    text = text.strip()
    if _READS_TWO_WAYS.fullmatch(text):
        either = re.sub("[.,]", "", text), text.replace(",", ".")
        for value in map(float, either):
            if near and 1 / _NEAR < value / near < _NEAR:
                return value
        if text.endswith("000") and not near:
            return float(either[0])
        if "," in text:
            readings = f"Type {either[0]} or {float(either[1]):g}"
            raise InputError(f"{label}: '{text}' reads two ways. {readings}.")
    if not numbers.is_number(text) or re.search(r"\d \d{1,2}\b|\d \d{4}", text):
        raise InputError(f"{label}: '{text:.40}' is not a number.")
    return float(numbers.parse_numbers([text], numbers.decimal_mark([text]) or ".")[0])


def _whole_numbers(declaration: Declaration, text: str, label: str) -> list[int]:
    """A range that runs backwards passes the end of the day or the year, as in months 11-2."""
    numbers: list[int] = []
    for item in re.split("[,;]", text):
        ends = [int(_number(declaration, end, label)) for end in re.split("[-–]", item)]
        first, last = ends[0], ends[-1]
        if first <= last:
            numbers += range(first, last + 1)
        else:
            numbers += range(first, int(declaration.highest or first) + 1)
            numbers += range(int(declaration.lowest or 0), last + 1)
    return numbers


def _hours_within(times: re.Match[str]) -> str:
    """19:00-21:00 is the hours 19 and 20."""
    return f"{int(times[1])}-{(int(times[2]) - 1) % 24}"


def stored(declaration: Declaration, text: str, label: str, near: Any = None) -> Any:
    """What was typed, as the project holds it. Bounds are explained in the page's units."""
    if not text.strip():
        return None
    if declaration.kind is str:
        return [name.strip() for name in text.split(",")] if declaration.is_list else text
    if declaration.kind is bool:
        return text == "yes"
    if text.strip().lower() in declaration.words:
        return text.strip().lower()
    if declaration.counts == "hours":
        text = _CLOCK_TIMES.sub(_hours_within, text)
    if declaration.counts == "months":
        text = _MONTH_NAME.sub(lambda name: str(_MONTHS.index(name[1].lower()) + 1), text)
        text = text.replace(" to ", "-")
    if declaration.is_list and declaration.kind is int and _WHOLE_RANGES.fullmatch(text.strip()):
        return _whole_numbers(declaration, text, label)
    if declaration.is_list:
        items = [] if text.strip().lower() == "none" else re.split(r";|, ", text.strip(" ,;[]"))
        if declaration.is_span:
            items = re.split(r"(?<=[\d%]) ?(?:[-–;]|to|, )", text)
            if len(items) > 2:
                raise InputError(
                    f"{label}: '{text:.40}' must be one figure, or a range as in 10–20."
                )
        return [_number(declaration, item, label) for item in items]
    if (
        declaration.unit == "°"
        and (declaration.lowest or 0) < 0
        and (bearing := _BEARING.fullmatch(text.strip()))
    ):
        parts = (float(own.replace(",", ".")) for own in bearing.groups("0")[:3])
        with suppress(ValueError):  # the text as it stands is then refused
            degrees = sum(part / 60**at for at, part in enumerate(parts))
            text = f"{-degrees if bearing[4].upper() in 'SW' else degrees:.5f}"
    return _number(declaration, text, label, near if isinstance(near, int | float) else 0.0)


def _with_unit(unit: str) -> re.Pattern[str]:
    """A figure in this unit, which for kW and kWh may have another prefix."""
    spelt = f"[kMG]{unit[1:]}" if unit in ("kW", "kWh") else re.escape(unit)
    return re.compile(rf"(.*(?:\d|thousand|million)) ?({spelt})", re.IGNORECASE)


def _times_the_unit(typed: str, unit: str) -> float:
    return 1000.0 ** "kmg".index(typed[0].lower()) if unit in ("kW", "kWh") else 1.0


def _number(declaration: Declaration, text: str, label: str, near: float = 0.0) -> float:
    scale, figure, times = scale_of(declaration), text.strip(), 1.0
    if declaration.unit and (in_unit := _with_unit(declaration.unit).fullmatch(figure)):
        figure, times = in_unit[1], _times_the_unit(in_unit[2], declaration.unit)
    if MONEY in declaration.unit:
        figure = "".join(own for own in figure if unicodedata.category(own) != "Sc").strip()
    short = _IN_SHORT.fullmatch(figure)
    # Outside money, a lone k or M may be the start of a unit.
    if short and (MONEY in declaration.unit or len(short[2]) > 1):
        figure, times = short[1], times * _MULTIPLES[short[2].lower()]
        if short[2].lower() in _WITH_DOTS and _READS_TWO_WAYS.fullmatch(figure):
            figure = figure.replace(".", "") if "." in figure else figure.replace(",", ".") + "0"
    value = round(
        times
        * number_from(figure.removesuffix("%" if scale > 1 else ""), label, near * scale / times)
        / scale,
        12,
    )
    value = value if times == 1 else float(f"{value:.15g}")
    is_major = any(declaration is declarations()[key] for key in _MAJOR_SHARES)
    if is_major and 0 < value < 0.01 and not figure.endswith("%"):
        raise InputError(
            f"{label}: '{figure}' reads two ways. Type {_figure(1e4 * value)}, or {figure}%."
        )
    lowest, highest = declaration.lowest, declaration.highest
    if lowest is not None and highest is not None and not lowest <= value <= highest:
        allowed = f"from {_figure(scale * lowest)} to {_figure(scale * highest)}"
        raise InputError(f"{label} must be {allowed}, not {text}.")
    if declaration.kind is int and value % 1:
        raise InputError(f"{label} must be a whole number, not {text}.")
    return value


def in_page_words(message: str) -> str:
    return in_words(message, Project)
