"""Each fact of a reading is stated by the file, set by the user, or guessed."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from engine.readers.units import NOUNS, Quantity
from engine.support.formatting import listed


class Alarm(str):
    """A warning that the answer is likely to be wrong. It stands beside the answer."""

    __slots__ = ()


class UsualGuess(str):
    """A sentence with one series' usual guesses. It keeps its parts, so that it can be joined."""

    quantity: Quantity
    words: str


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


def guess_sentences(facts: Iterable[Fact], subject: str, table: Quantity, usual: bool) -> list[str]:
    """One for each doubtful guess, or one for all the usual ones."""
    guesses = [fact for fact in facts if fact.basis == "guess" and fact.is_usual == usual]
    if not usual:
        return [
            f"{subject} {fact.guess}. That is a guess: set {table}.{fact.key}." for fact in guesses
        ]
    if not guesses:
        return []
    words = listed([fact.guess for fact in guesses])
    note = UsualGuess(f"{subject} {words}. That is a guess: set {table}.confirmed if it is right.")
    note.quantity, note.words = table, words
    return [note]


def shared_guesses(notes: Iterable[str]) -> dict[str, list[Quantity]]:
    """Each set of usual guesses among the notes, as the rest of a sentence, with its series."""
    shared: dict[str, list[Quantity]] = {}
    for note in dict.fromkeys(notes):
        if isinstance(note, UsualGuess):
            shared.setdefault(note.words, []).append(note.quantity)
    return {
        f"data on {listed([NOUNS[name] for name in names])} {words}": names
        for words, names in shared.items()
    }


def with_guesses_joined(notes: Sequence[str]) -> list[str]:
    """For a page or a report: series that share their usual guesses share one sentence."""
    joined = [f"The {own}. That is a guess, until you confirm it." for own in shared_guesses(notes)]
    return joined + [note for note in dict.fromkeys(notes) if not isinstance(note, UsualGuess)]
