"""`rammlog init`."""

import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from logger.cli.files.site_template import TEMPLATE, filled_template
from logger.errors import InputError
from logger.wholefile import whole_file
from logger.words import Words


def init(
    folder: Path,
    /,
    *,
    ask: bool = False,
    lang: Literal["de", "en"] = "en",
    units: Literal["si", "us"] = "si",
) -> None:
    """Write a commented site.toml to start from. One that exists is left as it is.

    Parameters
    ----------
    ask
        Ask for hammer, pile, criterion and gauge in a form.
    lang
        With --ask: the language of the form and of the site.
    units
        With --ask: the units of the form and of the site.
    """
    path = folder / "site.toml"
    if not ask:
        with whole_file(path) as draft:
            draft.write_bytes(TEMPLATE.read_bytes())
        print(f"Wrote {path}. Put in your hammer, piles, criteria and gauge. Then:")
    elif _ask(path, Words(lang, units)):
        print(f"Wrote {path}. Check its other criteria, such as series and refusal. Then:")
    else:
        print("Nothing is written.")
        return
    print(f"  cd {shlex.quote(str(folder))}")
    print("  rammlog doctor      # tries the gauge")
    print("  rammlog run         # records; leave it running")
    print("  rammlog dashboard   # in another terminal")


def _ask(path: Path, words: Words) -> bool:
    if path.exists():
        raise InputError(f"{path} exists already. Edit it, or name another folder.")
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("--ask needs a terminal. Over SSH, use: ssh -t")
    from logger.dashboard.setup import Setup

    return Setup(words, lambda answers: write_answers(path, answers, words)).run() is not None


def write_answers(path: Path, answers: Mapping[str, Any], words: Words) -> str:
    """Writes the settings only if they pass every check that reading them makes."""
    from logger.settings import load_settings

    with whole_file(path) as draft:
        draft.write_text(filled_template(answers, words), encoding="utf-8")
        try:
            load_settings(draft)
        except InputError as error:
            causes = (
                line.partition(": ")[2] for line in str(error).replace(str(draft), "").split("\n")
            )
            raise InputError("; ".join(causes)) from None
    return str(path)
