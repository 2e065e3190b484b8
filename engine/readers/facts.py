"""Each fact of a reading is stated by the file, set by the user, or guessed."""

import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, cast

from engine.readers.units import NOUNS, Quantity
from engine.support.formatting import listed


class Alarm(str):
    """A warning that the answer is likely to be wrong. It stands beside the answer."""

    __slots__ = ()


_USUAL_GUESS = re.compile(
    rf".*' (was .*)\. That is a guess: set ({'|'.join(NOUNS)})\.confirmed if it is right\."
)


class Fact(NamedTuple):
    key: str  # of the series' table, such as "unit"
    value: Any
    basis: Literal["file", "user", "guess"]
    guess: str = ""  # the end of a sentence about the series
    is_usual: bool = False  # a guess that nothing in the file speaks against


def settled(
    key: str, given: Any, stated: Any, guess: Any, words: str, is_usual: bool = False
) -> Fact:
    """The user's word goes before the file's, and a guess comes last."""
    if given is not None:
        return Fact(key, given, "user")
    if stated is not None:
        return Fact(key, stated, "file")
    return Fact(key, guess, "guess", words, is_usual)


def guess_sentences(facts: Iterable[Fact], subject: str, table: str, usual: bool) -> list[str]:
    """One for each doubtful guess, or one for all the usual ones."""
    guesses = [fact for fact in facts if fact.basis == "guess" and fact.is_usual == usual]
    if not usual:
        return [
            f"{subject} {fact.guess}. That is a guess: set {table}.{fact.key}." for fact in guesses
        ]
    if not guesses:
        return []
    words = listed([fact.guess for fact in guesses])
    return [f"{subject} {words}. That is a guess: set {table}.confirmed if it is right."]


def with_guesses_joined(notes: Iterable[str]) -> list[str]:
    """For a page or a report: series that share their usual guesses share one sentence."""
    shared: dict[str, list[str]] = {}
    others = []
    for note in dict.fromkeys(notes):
        if match := _USUAL_GUESS.fullmatch(note):
            shared.setdefault(match[1], []).append(NOUNS[cast(Quantity, match[2])])
        else:
            others.append(note)
    return [
        f"The data on {listed(nouns)} {words}. That is a guess, until you confirm it."
        for words, nouns in shared.items()
    ] + others
