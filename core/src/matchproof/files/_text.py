"""Bytes to text: the one place where encodings are settled."""

import codecs
import re

from matchproof._errors import InputError
from matchproof.wording import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
_FENCE = re.compile(r"\s*(`{3,}|~{3,})[ \w-]*(?=[\r\n])").match
# What other code pages look like when read as the Western one: a run of accented letters, or a
# sign or a misplaced accented capital inside a word.
_SIGN = "[\u00a1-\u00a9\u00ac-\u00af\u00b1-\u00b3\u00b5-\u00b9\u00bc-\u00bf\u00d7\u00f7\u0192\u02c6\u02dc\u2020\u2021\u2030\u201a]"  # noqa: E501
_ACCENTED = "[\u00c0-\u00ff\u0152\u0153\u0160\u0161\u017d\u017e]"
_NOT_WESTERN = (
    f"{_ACCENTED}{{4}}|[^\\W\\d]{_SIGN}|(?![\u00a1\u00bf]){_SIGN}[^\\W\\d]"
    "|[a-z][\u00c0-\u00de\u0152\u0160\u017d]"
)


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Return the text and its encoding.

    A byte-order mark decides, then the user, then UTF-8. What is left is read as Windows-1252,
    unless that gives something that no Western language would.
    """
    encoding = _marked(data) or encoding or _unmarked_utf16(data)
    if encoding is not None:
        text = _decode_as(data, encoding)
    else:
        try:
            text = data.decode()
            encoding = "utf-8"
        except UnicodeDecodeError:
            text = _decode_western(data)
            encoding = WESTERN
    if "\0" in text:
        raise InputError("this is not a text file. Save it as CSV or JSON, in UTF-8.")
    return _unfenced(text.lstrip("\ufeff")), encoding


def sample_word(text: str) -> str:
    """Return the first word with a letter outside ASCII, for a person to judge the decoding by."""
    found = re.search(r"[^\0-\x7f]", text)
    return "" if found is None else _word_at(text, found.start())


def _unfenced(text: str) -> str:
    """Blank a Markdown fence around the whole text, so that each line keeps its number."""
    opening = _FENCE(text)
    if opening is None or not (body := text.rstrip()).endswith(opening[1]):
        return text
    return text[: opening.start(1)] + body[opening.end() :].removesuffix(opening[1])


def _word_at(text: str, at: int) -> str:
    breaks = r'[\s,;"]'
    return (
        re.split(breaks, text[max(0, at - 30) : at])[-1]
        + text[at]
        + (re.split(breaks, text[at + 1 : at + 30])[0])
    )


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    even = data[0:400:2].count(0)
    odd = data[1:400:2].count(0)
    if max(even, odd) <= min(len(data), 400) // 8 or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not valid {encoding}. Save the file as UTF-8, or name its encoding "
            "with --read encoding=NAME."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"there is no encoding {quote(encoding)}. Use a name such as utf-8, cp1250 or gbk."
        ) from None


def _decode_western(data: bytes) -> str:
    text = data.decode(WESTERN, errors="replace")
    if "\0" not in text and (odd := re.search(f"\ufffd|{_NOT_WESTERN}", text)):
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(
            f"line {line}: the file is not UTF-8, and Windows-1252 would give "
            f"{quote(_word_at(text, odd.start()))}. Save it as UTF-8, or name its encoding: "
            "--read encoding=cp1250 (Central European), cp1251 (Cyrillic), mac-roman, shift-jis "
            "or another."
        )
    return text
