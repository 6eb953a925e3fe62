"""Bring the Russian catalogue up to date with the source, compile it, and list what is still to be translated.

Run it, fill in the empty `msgstr` lines of kelvinbench.po, run it again, and commit both the .po and the .mo.

Results stored in archives hold their English templates and are translated when shown. Rewording a stored message
therefore makes old runs show it in English, unless its old entry is kept: move that entry to retired.po, beside
kelvinbench.po. That file is kept by hand and goes into the .mo only.
"""

import ast
import io
import sys
from datetime import UTC, datetime
from pathlib import Path

from babel.messages import Catalog, mofile, pofile

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("app", "instruments", "methods", "resources", "storage", "ui")
KEYWORDS = ("_", "N_", "text")
FOLDER = ROOT / "resources" / "locale" / "ru" / "LC_MESSAGES"
PO, MO, RETIRED = FOLDER / "kelvinbench.po", FOLDER / "kelvinbench.mo", FOLDER / "retired.po"
HEADER_DATE = datetime(2026, 1, 1, tzinfo=UTC)  # fixed, so that the same entries always give the same bytes


def marked_strings(source: str) -> set[str]:
    """From the syntax tree: before Python 3.12, Babel's own extractor does not see calls inside f-strings."""
    return {
        node.args[0].value
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) in KEYWORDS
        and node.args
        and isinstance(node.args[0], ast.Constant)
        and node.args[0].value
    }


def source_strings() -> dict[str, list[str]]:
    """Each marked string, with the files that use it."""
    found: dict[str, list[str]] = {}
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    for name in sorted(path.relative_to(ROOT).as_posix() for path in paths):
        for english in marked_strings((ROOT / name).read_text(encoding="utf-8")):
            found.setdefault(english, []).append(name)
    return found


def translations(path: Path) -> dict[str, str]:
    """The finished entries of a .po file: a fuzzy one counts as untranslated."""
    with path.open("rb") as file:
        entries = pofile.read_po(file, abort_invalid=True)
    return {entry.id: entry.string for entry in entries if entry.id and entry.string and not entry.fuzzy}


def _catalogue(entries: dict[str, str], files: dict[str, list[str]]) -> Catalog:
    catalogue = Catalog(
        locale="ru",
        project="Kelvinbench",
        header_comment="# Kelvinbench in Russian, translated by a language model. Updated by scripts/translations.py.",
        version="ru",
        msgid_bugs_address="none",
        last_translator="none",
        language_team="none",
        creation_date=HEADER_DATE,
        revision_date=HEADER_DATE,
        fuzzy=False,
    )
    for english in sorted(entries):
        message = catalogue.add(english, entries[english], [(name, None) for name in files.get(english, [])])
        message.flags.clear()  # Babel takes "95 % for" to be a printf format
    return catalogue


def compiled(entries: dict[str, str]) -> bytes:
    retired = translations(RETIRED) if RETIRED.exists() else {}
    output = io.BytesIO()
    mofile.write_mo(output, _catalogue(retired | entries, {}))
    return output.getvalue()


def main() -> int:
    files, known = source_strings(), translations(PO)
    entries = {english: known.get(english, "") for english in files}
    with PO.open("wb") as file:
        pofile.write_po(file, _catalogue(entries, files), width=0, include_lineno=False)
    MO.write_bytes(compiled(translations(PO)))

    for english in sorted(known.keys() - files.keys()):
        print(f"dropped: {english!r} = {known[english]!r}")
    missing = [english for english in sorted(entries) if not entries[english]]
    for english in missing:
        print(f"untranslated in {files[english][0]}: {english!r}")
    print(f"{len(entries) - len(missing)} of {len(entries)} strings are translated")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # a Windows pipe would refuse Ω and Cyrillic
    sys.exit(main())
