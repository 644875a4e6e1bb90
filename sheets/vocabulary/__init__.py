"""The words that the readers know, as data: a TOML file for each language.

A file has a section for each subject, and in it the phrases that mean each idea, between commas.
Case, accents and punctuation do not count. `word*` takes any ending, `^phrase` must start the
text, and `=phrase` must be all of it. The longest phrase wins, and may mean several ideas.
"""

import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from sheets.grid import words_of

_MOST_WORDS = 80


@dataclass(frozen=True, slots=True)
class Term:
    """A stretch of a text, with no ideas if the vocabulary does not have it."""

    words: str
    ideas: frozenset[str]


@dataclass(frozen=True, slots=True)
class _Phrase:
    idea: str
    # Each word, and whether it takes any ending.
    words: tuple[tuple[str, bool], ...]
    anchor: str

    def starts_at(self, words: list[str], start: int) -> bool:
        end = start + len(self.words)
        if end > len(words) or (self.anchor and start) or (self.anchor == "=" and end < len(words)):
            return False
        return all(
            found.startswith(word) if is_stem else found == word
            for (word, is_stem), found in zip(self.words, words[start:end], strict=True)
        )

    @property
    def length(self) -> tuple[int, int]:
        return len(self.words), sum(len(word) for word, _is_stem in self.words)


@lru_cache(maxsize=2**14)
def terms(subject: str, text: str) -> tuple[Term, ...]:
    """
    >>> [(term.words, *term.ideas) for term in terms("log", "Bill of Lading xyz")]
    [('bill of lading', 'bill'), ('xyz',)]
    """
    words, index = words_of(text[:1000])[:_MOST_WORDS], _index(subject)
    found, start = [], 0
    while start < len(words):
        fitting = [
            phrase
            for length in range(1, len(words[start][:40]) + 1)
            for phrase in index.get(words[start][:length], ())
            if phrase.starts_at(words, start)
        ]
        longest = max((phrase.length for phrase in fitting), default=(1, 0))
        meant = frozenset(phrase.idea for phrase in fitting if phrase.length == longest)
        found.append(Term(" ".join(words[start : start + longest[0]]), meant))
        start += longest[0]
    return tuple(found)


@lru_cache(maxsize=2**14)
def ideas(subject: str, text: str) -> frozenset[str]:
    return frozenset(idea for term in terms(subject, text) for idea in term.ideas)


def subjects() -> set[str]:
    return {subject for subject, _idea, _phrase in _entries()}


@cache
def _index(subject: str) -> dict[str, list[_Phrase]]:
    """By first word."""
    index = defaultdict(list)
    for own, idea, text in _entries():
        if own == subject:
            words = tuple(
                (word, part.endswith("*") and position == len(split))
                for part in text.split()
                for split in [words_of(part)]
                for position, word in enumerate(split, start=1)
            )
            index[words[0][0]].append(_Phrase(idea, words, text[0] if text[0] in "^=" else ""))
    return dict(index)


def _entries() -> Iterator[tuple[str, str, str]]:
    for language in _languages():
        for subject, section in language.items():
            for idea, phrases in section.items():
                for phrase in filter(None, map(str.strip, phrases.split(","))):
                    yield subject, idea, phrase


@cache
def _languages() -> list[dict[str, dict[str, str]]]:
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]
