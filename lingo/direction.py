"""Keeping right-to-left text from reordering what stands beside it.

After an Arabic or Hebrew word, Unicode lays out figures and punctuation from right to left as
well, up to the next Latin letter: "NAME, 2011-10-30" shows as "30-10-2011 ,NAME". A left-to-right
mark after the word stops that. Sentences arrive here already composed, and their words also go to
programs and into signed data, so the marks are placed on the way out, by punctuation.
"""

import re
import unicodedata

from lingo.characters import showable

MARK = "\u200e"
_RANGES = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
RIGHT_TO_LEFT = re.compile(f"[{_RANGES}]")
_WORD = re.compile(f"([{_RANGES}][{_RANGES}\u0300-\u036f\u200c\u200d]*)")
# What we put between values, and what prose has too.
_DIVIDER = re.compile("([·→|])")
_PUNCTUATION = re.compile(r"[,;:.]\s|\s[–—]\s|[()\[\]“”«»]")
_DIGIT = re.compile(r"\d")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
# A name's own number, as in "NAME-12/3" or "NAME 2".
_NUMBER = re.compile(r"(?:[-/]?\d+)*(?: \d{1,3}(?=\s*(?:$|[)”»]|[,;:.](?!\d))))?")


def contained(text: str, *, is_followed: bool = False) -> str:
    """`text` made showable, with a mark wherever a right-to-left run could reach further.

    `is_followed` says that the line goes on with something unknown.
    """
    *parts, last = _DIVIDER.split(showable(text))
    return "".join(_marked(part, True) for part in parts) + _marked(last, is_followed)


def contained_lines(text: str) -> str:
    """For mail, terminals and cells, which take each line's direction from its first letter."""
    return "\n".join(_led_from_the_left(contained(line)) for line in showable(text).split("\n"))


def _marked(text: str, is_followed: bool) -> str:
    start, *rest = _WORD.split(text)
    if not rest:
        return text
    is_sentence = any(map(_is_left_to_right, text.replace(MARK, "")))
    pieces, depth = [start], 0
    for index in range(0, len(rest), 2):
        word, gap = rest[index : index + 2]
        is_last = index + 2 == len(rest)
        if not is_last and _is_within_a_run(gap, is_sentence):
            depth = max(0, depth + gap.count("(") - gap.count(")"))
        else:
            own = _own_part(gap, depth, is_sentence)
            if _would_be_drawn_in(gap[own:], is_followed or not is_last):
                gap = gap[:own] + MARK + gap[own:]
            depth = 0
        pieces += word, gap
    return "".join(pieces)


def _is_within_a_run(gap: str, is_sentence: bool) -> bool:
    if any(map(_is_left_to_right, gap)):
        return False
    # With no Latin letter in the whole text, it is someone's own prose, figures and all.
    figure = _DIGIT if is_sentence else _DATE
    return not (figure.search(gap) and _PUNCTUATION.search(gap))


def _own_part(gap: str, open_brackets: int, is_sentence: bool) -> int:
    """How much of what follows a run's last word still belongs to it."""
    if not is_sentence and not _PUNCTUATION.search(gap) and not _DATE.search(gap):
        return len(gap.rstrip())
    number = _NUMBER.match(gap)
    end = number.end() if number else 0
    while open_brackets and gap.startswith(")", end):
        end, open_brackets = end + 1, open_brackets - 1
    return end


def _would_be_drawn_in(text: str, is_followed: bool) -> bool:
    for character in text:
        if _is_left_to_right(character):
            return False
        if character.isdigit():
            return True
    return is_followed


def _led_from_the_left(line: str) -> str:
    first = RIGHT_TO_LEFT.search(line)
    if not first or any(map(_is_left_to_right, line[: first.start()])):
        return line
    return MARK + line if any(map(_is_left_to_right, line)) else line


def _is_left_to_right(character: str) -> bool:
    return unicodedata.bidirectional(character) == "L"
