"""Whether two names or addresses are the same one, written a little differently."""

import re
import unicodedata

from accounts.models import Company

_LEGAL_FORMS = re.compile(
    r"the|ltd|limited|llc|inc|incorporated|corp|corporation|co|company|plc|pte|pty|sa|sas|sarl|"
    r"srl|spa|bv|nv|gmbh|ag|as|ab|oy|ltda|lda|sl|cv|kk|fze|fzco|dmcc"
)
_TITLES = re.compile(r"capt|captain|cpt|capitan|master|mr|mrs|ms|sr|sra|dr|eng|ing")
_RANKS = re.compile(r"(?i)\b([c23]/[oe]|(chief|second|third) (officer|mate))\b")
# Cyrillic and Greek letters that print like Latin ones.
_LOOK_ALIKES = str.maketrans("авекмнорстухіѕјαβεζηικμνορτυχ", "abekmhopctyxisjabezhikmnoptyx")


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
    return "".join([word for word in words if not _LEGAL_FORMS.fullmatch(word)] or words) or name


def company_named(name: str, but: int = 0) -> Company | None:
    """The oldest company of that name in which someone can still sign in."""
    key = company_key(name)
    staffed = Company.objects.filter(people__is_active=True).exclude(pk=but).distinct()
    return next((one for one in staffed.order_by("pk") if company_key(one.name) == key), None)


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_LOOK_ALIKES)
    plain = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.findall(r"[^\W_]+", plain)


def _mailbox(address: str) -> tuple[str, str]:
    local, _at, domain = address.strip().rstrip(".").casefold().rpartition("@")
    local = local.partition("+")[0]
    if domain in ("gmail.com", "googlemail.com"):
        return local.replace(".", ""), "gmail.com"
    return local, domain
