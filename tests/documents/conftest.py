import pytest

from tests.documents.making import open_lab


@pytest.fixture
def lab(tmp_path):
    opened = open_lab(tmp_path)
    yield opened
    opened.close()
