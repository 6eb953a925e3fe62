"""Cyrillic letters that look like Latin ones. People type either for the other."""

_LOOK_ALIKES = str.maketrans("авекмнорстухё", "abekmhopctyxe")


def folded(words: str) -> str:
    """The same for any letter case and either alphabet. The search index stores it, so it never changes."""
    return words.casefold().translate(_LOOK_ALIKES)
