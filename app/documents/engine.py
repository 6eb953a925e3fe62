"""The one place that calls Typst."""

import json
from functools import cache
from typing import Any

from resources import FOLDER

TEMPLATES = FOLDER / "templates"


class Refused(Exception):
    """Typst could not make a PDF/A of it."""


@cache
def _fonts(with_system_fonts: bool) -> Any:
    import typst

    return typst.Fonts(include_system_fonts=with_system_fonts)


def compile_pdf(template: str, data: Any, with_system_fonts: bool = False) -> bytes:
    import typst  # slow to load, and most commands make no document

    try:
        compiler = typst.Compiler(
            str(TEMPLATES / template),
            root=str(TEMPLATES),
            font_paths=_fonts(with_system_fonts),
            ignore_system_fonts=not with_system_fonts,
            sys_inputs={"data": json.dumps(data, ensure_ascii=False, allow_nan=False)},
        )
        pdf = compiler.compile(format="pdf", pdf_standards=["a-2b"], pdf_tags=False)
    except typst.TypstError as error:
        raise Refused(error.message) from error
    assert isinstance(pdf, bytes)
    return pdf
