import re
from pathlib import Path

import pytest

from targetlens import limits
from targetlens.workspace.configuration import Configuration
from tests.support.memory_host import MemoryHost

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.+)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)", read(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in read(PAGES[0])] == []


def test_every_bound_is_documented():
    stated = re.findall(r"\| ([\d,.]+)( MiB)?[ a-z]* \|$", read(ROOT / "docs" / "limits.md"), re.MULTILINE)
    numbers = [float(digits.replace(",", "")) * (1 << 20 if mebibytes else 1) for digits, mebibytes in stated]
    # This one only chooses among importers, and gives no diagnostic.
    names = {name for name in vars(limits) if name.isupper()} - {"IMPORTERS_WHILE_TYPING"}
    assert sorted(numbers) == sorted(getattr(limits, name) for name in names)


def test_the_sample_configuration_is_valid():
    (sample,) = re.findall(r"```toml\n(.*?)```", read(ROOT / "docs" / "configuration.md"), re.DOTALL)
    found = Configuration(MemoryHost({"targetlens.toml": sample}), "/project/targetlens.toml")
    assert (found.problems, found.properties["build.dir"]) == ([], "out")
