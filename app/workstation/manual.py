"""The technician's and the supervisor's guides, cut into sections by their `<!-- help: topic -->` marks."""

import re

from resources import FOLDER
from resources.i18n import current_language

GUIDES = ("technician.md", "supervisor.md")
_MARK = re.compile(r"<!-- help: (.*?) -->")


def _source() -> str:
    installed = FOLDER / "manual"  # the wheel carries the guides; a checkout has them in docs/
    folder = installed if installed.is_dir() else FOLDER.parent / "docs"
    folder = folder / "ru" if current_language() == "ru" else folder
    return "\n".join("<!-- help:  -->\n" + (folder / name).read_text(encoding="utf-8") for name in GUIDES)


def _plain(markdown: str) -> str:
    """Without pictures and links: the window itself is in view, and the other pages are not installed."""
    return re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", re.sub(r"!\[[^]]*\]\([^)]*\)", "", _MARK.sub("", markdown)))


def sections() -> dict[str, str]:
    _before, *pieces = _MARK.split(_source())
    return {
        topic: _plain(body) for topics, body in zip(pieces[::2], pieces[1::2], strict=True) for topic in topics.split()
    }


def guide_section(topics: tuple[str, ...]) -> str:
    """The sections on these topics, in this order."""
    known = sections()
    return "\n".join(dict.fromkeys(known[topic] for topic in topics if topic in known)) or whole_guides()


def whole_guides() -> str:
    return _plain(_source())
