"""From a file's bytes to its text."""

import codecs
import re

from resources.errors import InputError
from resources.i18n import _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1251", "cp866", "cp1252")  # a tie goes to the first
_SAMPLE_BYTES = 65536
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_WORD = re.compile(r"[^\W\d_]+|[^\x00-\x7f]")
_RUSSIAN = re.compile(r"[А-ЯЁ]*[а-яё]*|[кмМ]+[А-Я][а-я]?|[RUIT][а-я]+")  # the last two: кОм, Rгор
_WESTERN = re.compile(r"[A-Za-zÀ-ÿµ]*[A-Za-z][A-Za-zÀ-ÿ]*")
_SIGNS = "°µ№±«»–—“”\u00a0"


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its code page if that had to be guessed."""
    encoding = _marked_encoding(data) or _unmarked_utf16(data) or _utf8_or_code_page(data)
    try:
        content = data.decode(encoding).rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            _("row {row} is not valid {encoding} text: save the file again", row=line, encoding=encoding.upper())
        ) from None
    if control := _CONTROL.search(content):
        raise InputError(
            _(
                "row {row} holds the control character {code}: the file is damaged, or neither text nor a workbook",
                row=content.count("\n", 0, control.start()) + 1,
                code=f"U+{ord(control[0]):04X}",
            )
        )
    return content, encoding.upper() if encoding in _CODE_PAGES else ""


def _marked_encoding(data: bytes) -> str:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")


def _unmarked_utf16(data: bytes) -> str:
    """Digits and separators leave a zero in every other byte."""
    sample = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even = sample[::2].count(0)
    odd = sample[1::2].count(0)
    if max(even, odd) <= len(sample) / 16:
        return ""
    return "utf-16-be" if even > odd else "utf-16-le"


def _utf8_or_code_page(data: bytes) -> str:
    if data.isascii():
        return "utf-8"
    content = data.decode("utf-8", "replace")
    broken = content.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(content) - len(content.encode("ascii", "ignore")) - broken
    if broken <= sound / 2:  # damaged UTF-8 is refused, since a code page would garble all of it
        return "utf-8"
    first_high = re.search(rb"[\x80-\xff]", data)
    start = max(0, first_high.start() - 20) if first_high else 0
    sample = data[start : start + _SAMPLE_BYTES]
    return max(_CODE_PAGES, key=lambda page: _likeness_to_words(sample.decode(page, "replace")))


def _likeness_to_words(content: str) -> int:
    """Statistical detectors need more letters than a table of numbers has, so the few words are judged by spelling."""
    score = 0
    for word in set(_WORD.findall(content)):
        high = sum(not letter.isascii() for letter in word)
        is_russian = _RUSSIAN.fullmatch(word) and word[0] not in "ъыьЪЫЬ"
        if word in _SIGNS:
            score += 2
        elif is_russian or (len(word) < 40 and _WESTERN.fullmatch(word)):
            score += high
        else:
            score -= 2 * high
    return score
