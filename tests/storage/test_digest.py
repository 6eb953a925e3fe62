"""A digest is the hash of plain JSON, however it is worked out: stored seals depend on that."""

import hashlib
import json

import pytest

from storage.trail import digest

LONG = 'Ω"\\\n\x01😀 ' * 30_000


@pytest.mark.parametrize("fields", [[], [""], [LONG], [1, None, '"]', LONG], [LONG, "short"], [LONG, LONG]])
def test_long_texts_are_hashed_as_short_ones_are(fields):
    whole = json.dumps(fields, ensure_ascii=False, separators=(",", ":"))
    assert digest(fields) == hashlib.sha256(whole.encode()).hexdigest()
