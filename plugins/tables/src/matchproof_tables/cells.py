"""What the text of one cell means: a name, a number, or nothing."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from matchproof.wording import listing, quote, suggest

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_PLAIN_MARKS = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2011\u2013\u2014", "''\"\"----")
_WHOLE_FLOAT = re.compile(r"(-?[0-9]+)[.,]00?").fullmatch
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]").match
_NUMBER = re.compile(r"[-+]?(\d+([ '.,]\d+)*|[.,]\d+)([eE][-+]?\d{1,3})? ?%?", re.ASCII).fullmatch
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII).fullmatch
_RATIO = re.compile(r"(-?)(?:(\d{1,999}) )?(\d{1,999})/([1-9]\d{0,999})", re.ASCII).fullmatch
_SPELT = [
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
]
ORDINAL = rf"\d{{1,6}} ?(?:st|nd|rd|th)|{'|'.join(_SPELT)}"
CHOICE = "choice|choix|preference|pref|pick|wish|wahl|wunsch|opci[oó]n|keuze|option|rank|priority"
_RANK = re.compile(rf"({ORDINAL})(?: (?:{CHOICE}))?|(?:(?:{CHOICE}) ?#?|#)(\d{{1,6}})").fullmatch
_WORDS = re.compile(r"\w+").findall
NOTHING = frozenset(["-", "--", "n/a", "na", "none", "null", "nan"])
_MOST_SUGGESTIONS = 20  # Each one compares a name with every other.


def tidy(text: str) -> str:
    """Return a name without stray spaces, and with `1` for a spreadsheet's `1.0`."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    text = " ".join(text.split())
    whole = _WHOLE_FLOAT(text) if text[-1:] == "0" else None
    return text if whole is None else whole[1]


def key_of(name: str) -> str:
    """Return what two spellings of one tidy name have in common."""
    if name.isascii():
        return name.lower()
    return unicodedata.normalize("NFKC", name).casefold().translate(_PLAIN_MARKS)


def escaped(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA(text) else text


def unescaped(text: str) -> str:
    """Undo `escaped`."""
    return text[1:] if text[:1] == "'" and _FORMULA(text) else text


def ordinal(key: str) -> int | None:
    """Read `2nd`, `second choice` or `choice 2`."""
    found = _RANK(key)
    if found is None:
        return None
    word = found[1] or found[2]
    return _SPELT.index(word) + 1 if word in _SPELT else int(word.rstrip("stndrh "))


def is_number(key: str) -> bool:
    """Say whether text is a number, in any convention."""
    return _NUMBER(key.replace("\u2212", "-")) is not None


def decimal_marks(key: str) -> set[str]:
    """Return the marks that could be a number's decimal mark: both, for `1,234` or `12`."""
    marks = [each for each in key if each in ".,"]
    if not marks or _GROUPED(key.rstrip("% ")):
        return {".", ","}
    return {".", ","} - {marks[-1]} if marks.count(marks[-1]) > 1 else {marks[-1]}


def ungrouped(key: str) -> str:
    """Return `1200` for a count written `1,200` or `1.200`. `1.000` could be 1, and is left."""
    return re.sub("[.,]", "", key) if _GROUPED(key) and not key.endswith("000") else key


def number(key: str, mark: str) -> float | None:
    """Read a number. `mark` is the decimal mark wherever the text alone leaves that open."""
    if not is_number(key):
        return None
    try:
        return float(_digits(key, mark)) / (100 if key.endswith("%") else 1)
    except ValueError:
        return None


def fraction(key: str, mark: str) -> Fraction | None:
    """Do as `number`, exactly, and read `2/3` and `1 2/3` too."""
    ratio = _RATIO(key.replace("\u2212", "-"))
    if ratio:
        sign, whole, above, below = ratio.groups()
        return (int(whole or 0) + Fraction(int(above), int(below))) * (-1 if sign else 1)
    if not is_number(key):
        return None
    try:
        return Fraction(_digits(key, mark)) / (100 if key.endswith("%") else 1)
    except ValueError:
        return None


def _digits(key: str, mark: str) -> str:
    possible = decimal_marks(key)
    if len(possible) == 1:
        (mark,) = possible
    grouping = re.escape(",. '".replace(mark, ""))
    digits = re.sub(rf"[{grouping}](?=\d{{3}}(?!\d))", "", key.replace("\u2212", "-").rstrip("% "))
    return digits.replace(mark, ".")


class Directory:
    """Known names, found despite stray spaces and letter case."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        self._exact = dict(zip(self.names, range(len(self.names)), strict=True))
        self._loose: dict[str, int] | None = None
        self._suggestions = 0

    def find(self, name: str) -> int:
        """Return a name's number, or -1 if it is unknown or fits two names."""
        found = self._exact.get(name)
        if found is not None:
            return found
        if self._loose is None:
            self._loose = {}
            for at, known in enumerate(self.names):
                key = key_of(tidy(known))
                self._loose[key] = -1 if key in self._loose else at
        return self._loose.get(key_of(tidy(name)), -1)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.find(name) >= 0

    def unknown(self, name: str) -> str:
        """Word the cause and remedy for a name that was not found."""
        self._suggestions += 1
        remedy = self._nearest(name) if self._suggestions <= _MOST_SUGGESTIONS else "Correct it."
        return f"{quote(name)} is not a known name. {remedy}"

    def _nearest(self, name: str) -> str:
        """Offer all who have these words in their names, as for a first name alone."""
        words = set(_WORDS(key_of(name)))
        fuller = [quote(each) for each in self.names if words <= set(_WORDS(key_of(each)))]
        if words and fuller:
            return f"Did you mean {listing(fuller, 'or', most=4)}?"
        return suggest(name, self.names)
