"""The text in a file's bytes, in whichever encoding they are."""

import codecs
import re
from itertools import islice

import charset_normalizer

from lingo import gettext as _
from lingo.characters import encodable
from sheets import vocabulary
from sheets.grid import words_of
from sheets.problems import Remark, Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")
_USUAL_LETTERS = set("áéíóúñüçãõâêôàèäöåøæßÁÉÍÓÚÑÜÇÅØÄÖ°ºª³\xa0")
# Where several show as many known words, the earlier is taken.
_CODE_PAGES = (
    *("cp1252", "cp1254", "cp1250", "cp1251", "koi8-r", "cp866", "cp1253", "iso8859-7", "cp737"),
    *("gb18030", "big5", "cp950", "cp850", "cp857", "mac_roman", "mac_cyrillic"),
    *("cp932", "cp949"),
)
# Labels that stand for a wider encoding, as the WHATWG Encoding Standard has them.
_WIDER = {"iso8859-1": "cp1252", "iso8859-9": "cp1254", "gb2312": "gb18030", "gbk": "gb18030"}
_MOST_PHRASES = 150
_PHRASE = re.compile(rb"[^\r\n\t;,<>\"]+")
_LETTERS = re.compile(r"[\u3400-\u9fff]|[^\W\d_\u3400-\u9fff]+")


def decode(content: bytes, encoding: str = "", declared: str = "") -> tuple[str, str]:
    """The text, and the encoding's name if it had to be guessed.

    `encoding` is the user's word. `declared` is the file's own, which is often wrong.
    """
    encoding = encoding or _evident_encoding(content) or _if_it_fits(declared, content)
    guessed = "" if encoding else _likely_encoding(content)
    try:
        text = content.decode(encoding or guessed)
    except (ValueError, LookupError):
        raise Unreadable(
            _("The file cannot be read as %(encoding)s text.") % {"encoding": encoding or guessed}
        ) from None
    text = text.rstrip("\0")
    if text.startswith("%PDF") or text.count("\0") > 5:
        raise not_a_spreadsheet()
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise Unreadable(Remark(_("There is a NUL character here: the file is damaged."), row))
    # UTF-7 and the escape codecs can spell half a character.
    return encodable(text).lstrip("\ufeff"), guessed


def not_a_spreadsheet() -> Unreadable:
    return Unreadable(_("This is not a spreadsheet. Save it as xlsx, xls, ods or CSV."))


def _if_it_fits(label: str, content: bytes) -> str:
    try:
        name = codecs.lookup(label).name
        name = _WIDER.get(name, name)
        content.decode(name)
    except (ValueError, LookupError):
        return ""
    # Had it been Unicode, that would have been evident.
    return "" if name.startswith("utf") or "escape" in name else name


def _likely_encoding(content: bytes) -> str:
    """The code page in which most known words appear, else the one that its letters suggest."""
    found = (phrase for phrase in _PHRASE.findall(content[:500_000]) if not phrase.isascii())
    phrases = [phrase[:200] for phrase in islice(dict.fromkeys(found), _MOST_PHRASES)]
    subjects, fallback = vocabulary.subjects(), _encoding_by_letters(content)
    scores = {
        name: sum(_known_letters(one.decode(name, "replace"), subjects) for one in phrases)
        for name in (fallback, *_CODE_PAGES)
    }
    ranked = sorted(scores, key=lambda name: -scores[name])
    return next((name for name in ranked if scores[name] and _if_it_fits(name, content)), fallback)


def _known_letters(text: str, subjects: set[str]) -> int:
    """How much of the text is in known words that a wrong code page would have spoilt."""
    telling = set()
    for word in _LETTERS.findall(text):
        # A stem takes any ending, even one that is rubbish.
        stem = re.split(r"[^\x00-\x7f]", word)[0]
        if stem != word and not (
            len(stem) > 2 and any(vocabulary.ideas(s, stem) for s in subjects)
        ):
            telling.update(words_of(word))
    known = {
        term.words
        for subject in (subjects if telling else ())
        for term in vocabulary.terms(subject, text)
        # One character, or two letters, turn up by chance.
        if term.ideas and len(term.words) > 2
    }
    return sum(len(word) for words in known for word in words.split() if word in telling)


def _evident_encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:2000]
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) // 4:
            return name
    try:
        content.decode()
    except UnicodeError:
        return ""
    return "utf-8"


def _encoding_by_letters(content: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", content[:500_000])
    # Western text has lone accents, too few for a detector; other scripts have whole words.
    if sum(len(run) > 2 for run in runs) * 3 > len(runs):
        best = charset_normalizer.from_bytes(content[:500_000]).best()
        return best.encoding if best else "latin-1"
    accents = b"".join(runs)
    return max(
        _WESTERN,
        key=lambda name: sum(char in _USUAL_LETTERS for char in accents.decode(name, "replace")),
    )
