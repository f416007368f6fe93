"""The manual's links lead somewhere, its commands exist, and its German is the product's."""

import re
from pathlib import Path

import pytest

from tests.released.surface import arguments

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture(scope="module")
def options_by_command():
    return {
        command: {"--help", *(name for argument in found for name in argument.names)}
        for command, found in arguments().items()
    }


def anchors(page):
    prose = FENCED.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.+)$", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def command_lines(page):
    """What follows `rammlog` in each code span and in each line of an indented example."""
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    spans = re.findall(r"`rammlog\s([^`]+)`", text)
    examples = re.findall(r"^ {4}rammlog ([^#\n]+)", text, re.MULTILINE)
    return [" ".join(line.split()) for line in spans + examples]


@each_page
def test_every_relative_link_and_anchor_resolves(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+://)([^)]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


@each_page
def test_every_command_and_its_options_exist(page, options_by_command):
    groups = {command.split()[0] for command in options_by_command if " " in command}
    unknown = []
    for line in command_lines(page):
        words = line.split()
        if line in ("…", "sync 1"):  # a table's heading, and the first line of a stick's file
            continue
        if words[0] in groups and words[1:] in ([], ["…"]):
            continue
        command = " ".join(words[:2]) if words[0] in groups else words[0]
        options = set(re.findall(r"--[a-z-]+", line))
        if command not in options_by_command or not options <= options_by_command[command]:
            unknown.append(line)
    assert unknown == []


def test_the_glossary_has_the_german_of_the_product():
    catalogues = (ROOT / "logger" / "words" / "locale" / "de").glob("*.po")
    german = " ".join(each.read_text(encoding="utf-8") for each in catalogues)
    glossary = (ROOT / "docs" / "glossary.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| [^|]+ \| ([^|]+) \|", glossary, re.MULTILINE)
    terms = {term for cell in cells for term in cell.split(", ")} - {"German"}
    assert "Hitze" in terms
    assert {term for term in terms if term not in german} == set()
