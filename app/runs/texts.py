"""Messages as the archive holds them."""

from functools import cache
from typing import Any

from pydantic import TypeAdapter

from resources.i18n import Text


@cache
def _adapter() -> TypeAdapter[Text]:
    return TypeAdapter(Text)


def load_text(data: Any) -> Text:
    return _adapter().validate_python(data)
