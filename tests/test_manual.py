"""The manual points only at what exists, and leaves nothing out of reach."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def targets(page):
    return re.findall(r"\]\((?!https?:)([^)#\s]+)", prose(page))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_pictures_exist(page):
    assert [target for target in targets(page) if not (page.parent / target).exists()] == []


def headings(page):
    """As the anchors that GitHub gives them."""
    titles = re.findall(r"^#+ (.+)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_headings_that_exist(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#([^)]+)\)", prose(page))
    assert [(file, anchor) for file, anchor in links if anchor not in headings(page.parent / (file or page.name))] == []


def test_the_readme_lists_every_page():
    listed = {ROOT / target for target in targets(ROOT / "README.md")}
    assert [page for page in PAGES if page not in listed] == [ROOT / "README.md"]


def test_every_picture_is_shown():
    shown = {(page.parent / target).resolve() for page in PAGES for target in targets(page)}
    assert [picture for picture in (ROOT / "docs").rglob("*.png") if picture.resolve() not in shown] == []
