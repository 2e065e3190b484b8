"""The card in a page's corner: refusals, what a change replaced, questions, and work under way."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from engine import Project
from engine.project.currency import currency_code
from engine.readers.units import NOUNS, QUANTITIES
from engine.support.declarations import MONEY
from engine.support.formatting import currency_sign, first_few, listed
from pages.parts import actions, change_words, currency_change, display, island_data, jobs
from pages.parts.project_bar import reset, what_reset_takes
from pages.parts.state import workspace
from pages.parts.typed import declarations, shown


class _Message(NamedTuple):
    key: str
    lines: list[str]
    replies: Mapping[str, Callable[[], object]]
    is_question: bool = True  # its first reply stands out


def _offers() -> Iterator[_Message]:
    space = workspace()
    offers = {q: space.island.offers[q] for q in QUANTITIES if q in space.island.offers}
    if not offers:
        return
    swaps = {
        quantity: (file.name, change_words.users_data(space.project, quantity) or "an example")
        for quantity, file in offers.items()
    }
    lines = [
        f"Take the {nouns} from '{new}', in place of {old}?"
        for (new, old), nouns in change_words.grouped(swaps).items()
    ]
    replies = {"Replace": partial(island_data.answer_offers, list(offers))}
    if len(offers) > 1:
        replies |= {f"Only the {NOUNS[q]}": partial(island_data.answer_offers, [q]) for q in offers}
    yield _Message("offers", lines, replies | {"Keep mine": partial(island_data.answer_offers, [])})


def _price(key: str, project: Project, code: str) -> str:
    declaration = declarations()[key]
    unit = declaration.unit.replace(MONEY, currency_sign(code))
    return f"{shown(declaration, project.value(key))} {unit}"


def _settle_currency(converts: bool) -> None:
    space = workspace()
    converted = currency_change.converted_project(space.island.now.typed_in, space.project)
    with space.step():
        if converts and converted:
            space.take(converted)
        space.island.edit(typed_in={})


def _conversion() -> Iterator[_Message]:
    project, typed_in = workspace().project, workspace().island.now.typed_in
    if not (prices := currency_change.unconverted(typed_in, project)):
        return
    code, converted = currency_code(project), currency_change.converted_project(typed_in, project)
    parts = []
    for key, money in prices.items():
        words = f"“{declarations()[key].label}”"
        if not declarations()[key].is_table:
            words += f" of {_price(key, project, money.code)}"
            words += f" to {_price(key, converted, code)}" if converted else ""
        parts.append(words)
    keep = {f"They are in {code} already": partial(_settle_currency, False)}
    olds = listed(list(dict.fromkeys(money.code for money in prices.values())))
    if converted:
        lines = [f"Convert what you typed in {olds}? That takes {first_few(parts)}."]
        yield _Message("currency", lines, {"Convert": partial(_settle_currency, True)} | keep)
        return
    has_rates = all(money.rate for money in prices.values())
    remedy = f"Give the exchange rate of {code} to convert" if has_rates else "Type anew"
    lines = [f"{remedy} what you typed in {olds}: {first_few(parts)}."]
    yield _Message("currency", lines, keep, is_question=False)


def _set(name: str, value: Any) -> Callable[[], None]:
    return partial(setattr, workspace(), name, value)


def _messages() -> Iterator[_Message]:
    space = workspace()
    if space.notice:
        ways = {"undo": {"Take it back": space.undo}, "redo": {"Redo": space.redo}, None: {}}
        replies = ways[space.notice.way_back] | {"Close": _set("notice", None)}
        yield _Message("notice", space.notice.lines, replies, is_question=False)
    if space.asks_to_reset:
        lines = [f"Reset will take away {listed(what_reset_takes())}. Undo brings it all back."]
        yield _Message(
            "reset", lines, {"Yes, reset": reset, "Keep it": _set("asks_to_reset", False)}
        )
    yield from _offers()
    yield from _conversion()
    for key, job in jobs.of_this_island().items():
        cancel = partial(space.jobs.pop, key, None)
        yield _Message(f"job-{key}", [job.doing], {"Cancel": cancel}, is_question=False)


def show() -> None:
    space, messages = workspace(), list(_messages())
    space.refusal_shown, space.refusal = space.refusal or space.refusal_shown, None
    if not (messages or space.refusal_shown):
        st.empty()  # so that the last card goes at once, and not when the script ends
        return
    with st.container(key="messages", gap="xsmall"):
        for key, lines, replies, is_question in messages:
            with st.container(key=f"message-{key}", gap="xsmall"):
                display.notes(lines, "status")
                with st.container(horizontal=True, gap="xsmall"):
                    for at, (label, act) in enumerate(replies.items()):
                        kind = "primary" if is_question and not at else "secondary"
                        actions.button(label, act, f"reply.{key}.{label}", type=kind)
        if space.refusal_shown:
            with st.container(key="message-refusal", gap="xsmall"):
                display.notes([space.refusal_shown, "The project is as it was before."], "refusal")
                actions.button("Close", _set("refusal_shown", None), "reply.refusal.Close")
        if jobs.of_this_island():
            jobs.watch()
