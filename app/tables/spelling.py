"""Comparing words whatever their letter case, punctuation and look-alike letters."""

import re
import unicodedata

_LOOK_ALIKES = str.maketrans("авеёкмнорстухі", "abeekmhopctyxi")
_PUNCTUATION = re.compile(r"[^\w%#]|_")


def folded(typed: str) -> str:
    """`Зав. №` and `ЗАВ №` fold alike, as do Latin `T` and Cyrillic `Т`, or `R₁` and `r_1`."""
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", typed).casefold().translate(_LOOK_ALIKES))
