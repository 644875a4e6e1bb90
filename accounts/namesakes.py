"""Whether two names or addresses are the same one, written a little differently."""

import re
import unicodedata

from accounts.models import Company

_LEGAL_FORMS = re.compile(
    r"the|and|ltd|limited|llc|inc|incorporated|corp|corporation|co|company|plc|pte|pty|sa|sas|sarl|"
    r"srl|spa|bv|nv|gmbh|ag|as|ab|oy|ltda|lda|sl|cv|kk|fze|fzco|dmcc"
)
_TITLES = re.compile(r"capt|captain|cpt|capitan|master|mr|mrs|ms|sr|sra|dr|eng|ing")
_RANKS = re.compile(r"(?i)\b([c23]/[oe]|(chief|second|third) (officer|mate))\b")
# Accents, Hebrew and Arabic vowel points, and variation selectors. In Indic scripts, Thai and
# kana a mark is part of the spelling.
_OPTIONAL_MARKS = re.compile(
    "[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff"
    "\ufe00-\ufe0f\ufe20-\ufe2f\U000e0100-\U000e01ef]"
)
# Cyrillic and Greek letters that print like Latin ones.
_LOOK_ALIKES = str.maketrans("авекмнорстухіѕјαβεζηικμνορτυχ", "abekmhopctyxisjabezhikmnoptyx")
# Unicode does not take these apart into a letter and its accent.
_STROKED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def same_person(name: str, other: str) -> bool:
    """In any order of given name and surname, run together or not, with or without a title.

    >>> same_person("C/O José Núñez", "Chief Officer Nunez, Jose")
    True
    """
    bare = (_words(_RANKS.sub("", one)) for one in (name, other))
    ours, theirs = ([word for word in words if not _TITLES.fullmatch(word)] for words in bare)
    return bool(ours) and (sorted(ours) == sorted(theirs) or "".join(ours) == "".join(theirs))


def same_mailbox(address: str, other: str) -> bool:
    """
    >>> same_mailbox("Mate+surveys@example.com", "mate@example.com."), same_mailbox("", "")
    (True, False)
    """
    return "@" in address and _mailbox(address) == _mailbox(other)


def company_key(name: str) -> str:
    """
    >>> company_key("Ácme Surveys, S.A.") == company_key("acme-surveys Ltd")
    True
    """
    words = _words(name.replace(".", ""))
    # A legal form in single letters: S A, A/S.
    words = re.sub(r"(?<= \w) (?=\w( \w)*$)", "", " ".join(words)).split()
    # Two letters at the start are initials: "AB Inspections" is not "AG Inspections".
    initials = [word for word in words[:1] if len(word) == 2]
    rest = [word for word in words[len(initials) :] if not _LEGAL_FORMS.fullmatch(word)]
    return "".join([*initials, *rest] or words) or name


def company_named(name: str, but: int = 0) -> Company | None:
    """The oldest company of that name in which someone can still sign in."""
    key = company_key(name)
    staffed = Company.objects.filter(people__is_active=True).exclude(pk=but).distinct()
    return next((one for one in staffed.order_by("pk") if company_key(one.name) == key), None)


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_LOOK_ALIKES | _STROKED)
    shown = (c for c in _OPTIONAL_MARKS.sub("", letters) if unicodedata.category(c) != "Cf")
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in shown).split()


def _mailbox(address: str) -> tuple[str, str]:
    local, _at, domain = address.strip().rstrip(".").casefold().rpartition("@")
    local = local.partition("+")[0]
    if domain in ("gmail.com", "googlemail.com"):
        return local.replace(".", ""), "gmail.com"
    return local, domain
