"""Every text that a screen or a document can show has its German."""

import ast
import re
import string
from collections import defaultdict
from pathlib import Path

from babel.messages.pofile import read_po

import logger
from logger.words.catalog import LOCALES, translations

SOURCE = Path(logger.__file__).parent
ERRORS = {"InputError", "CheckError", "RecordUnavailableError", "NotFoundError"}
# Their faults reach the dashboard. Those of commands and services are in English alone.
SHOWN_FAULTS = (
    "record/operations",
    "record/view.py",
    "record/service_link/health.py",
    "record/storage/database.py",
    "dashboard",
    "exchange/imports",
    *("web/links.py", "web/visit.py", "web/downloads.py", "web/pile_pages.py", "web/live_parts.py"),
)


def texts_of_templates():
    for path in (SOURCE / "webpages/templates").glob("*.html"):
        for text in re.findall(r'say\("([^"]+)"', path.read_text(encoding="utf-8")):
            yield path.name, text


def marked_texts():
    yield from texts_of_templates()
    for path in SOURCE.rglob("*.py"):
        place = path.relative_to(SOURCE).as_posix()
        names = {"say", "translatable", "Note", *(ERRORS if place.startswith(SHOWN_FAULTS) else ())}
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
                called = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
                if called in names:
                    yield place, node.args[0].value
                elif called == "plural":
                    yield from ((place, text.value) for text in node.args[:2])


def catalogue():
    for path in sorted((LOCALES / "de").glob("*.po")):
        with path.open("rb") as file:
            yield from (
                (path.name, m.id, m.string) for m in read_po(file, abort_invalid=True) if m.id
            )


def fields(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_every_marked_text_is_translated():
    german = translations("de")
    assert [(place, text) for place, text in marked_texts() if text not in german] == []


def test_the_imports_keep_a_messages_values_apart_from_its_wording():
    formatted = [
        (path.name, node.lineno)
        for path in (SOURCE / "exchange/imports").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in {"Note", *ERRORS}
        if node.args and isinstance(node.args[0], ast.JoinedStr)
    ]
    assert formatted == []


def test_a_translation_keeps_its_placeholders():
    assert [each for each in catalogue() if fields(each[1]) != fields(each[2])] == []


def test_a_text_has_one_translation():
    found = defaultdict(dict)
    for name, english, german in catalogue():
        found[english][german] = name
    assert {english: each for english, each in found.items() if len(each) > 1} == {}


def test_no_translation_is_left_over():
    constants = {
        node.value
        for path in SOURCE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant)
    }
    constants |= {text for _, text in texts_of_templates()}
    assert [(name, english) for name, english, _ in catalogue() if english not in constants] == []
