"""Fills the templates. Every value is escaped, so users' text stays text."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from logger.presentation.tone import Tone
from logger.words import Words


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("logger.webpages"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["tone"] = tone_class
    return environment


def tone_class(tone: Tone) -> str:
    return tone.name.lower()


def render(template: str, words: Words, **values: object) -> str:
    return "".join(render_in_parts(template, words, **values))


def render_in_parts(template: str, words: Words, **values: object) -> Iterator[str]:
    """For a page that is too long to hold in memory."""
    return _environment().get_template(template).generate(words=words, say=words.say, **values)


@cache
def static_file(name: str) -> str:
    return files("logger.webpages").joinpath("static", name).read_text(encoding="utf-8")
