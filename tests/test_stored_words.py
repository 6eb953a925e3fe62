"""A message raised in one language is stored so that it reads in the other."""

import copy
import json
from dataclasses import asdict

from app.runs.texts import load_text
from resources.errors import UserError
from resources.i18n import _, as_text, language, sentences


def stored(message):
    return load_text(json.loads(json.dumps(asdict(as_text(message)))))


def fault():
    cause = UserError(_("The reference reads {found:.3f} K instead of {wanted:.3f} K", found=4.5, wanted=4.2))
    return UserError(
        _("{instrument} may still be on. Switch it off by hand. ({cause})", instrument=_("Bath"), cause=cause)
    )


def test_an_english_error_reads_in_russian_with_all_that_it_quotes():
    kept = stored(sentences(fault(), "", "{as typed}"))
    assert str(kept) == f"{fault()} {{as typed}}"
    with language("ru"):
        assert str(kept) == f"{fault()} {{as typed}}"
        assert "4,500" in str(kept)


def test_other_words_are_kept_as_they_are():
    assert str(stored(OSError("{no} such port"))) == "{no} such port"
    assert sentences("", "") == ""
    assert copy.deepcopy(_("Bath")) == "Bath"
