"""The commented site.toml, with a user's answers in the place of its examples."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from logger.words import Measure, Words

TEMPLATE = Path(__file__).parent / "templates" / "site.toml"
_HEADER = re.compile(r"^(?=\[|# \[)", re.MULTILINE)
_COMMENT_COLUMN = 29


def filled_template(answers: Mapping[str, Any], words: Words) -> str:
    """The answers are those of the form for a new site, with quantities in SI."""

    def quantity(key: str, measure: Measure) -> str | None:
        if answers[key] is None:
            return None
        figure = f"{round(words.convert(answers[key], measure), 4):.10g}"
        # Three digits after the point could be read as thousands.
        padding = "0" if len(figure.partition(".")[2]) == 3 else ""
        return f"{figure}{padding} {words.symbol(measure)}"

    hammer = answers["kind"]
    gauge = {"protocol": answers["protocol"], "port": answers["port"] or ""}
    if answers["protocol"] != "lines":
        gauge |= {"baud": None, "columns": None}
    tables: dict[str, dict[str, object]] = {
        "[project]": {"id": answers["project"], "name": answers["project"]},
        "[rig]": {"id": answers["rig"], "hammer": hammer},
        "[hammers.drop-6t]": {
            "kind": answers["kind"],
            "ram": quantity("ram", Measure.MASS),
            "drop": quantity("drop", Measure.LENGTH),
            "efficiency": answers["efficiency"],
            "helmet": quantity("helmet", Measure.MASS),
            "drop_from": answers["drop_from"],
        },
        "[pile_types.c35]": {
            "material": answers["material"],
            "shape": answers["shape"],
            "width": quantity("width", Measure.WIDTH),
            "wall": quantity("wall", Measure.WIDTH),
            "length": quantity("length", Measure.LENGTH),
            "modulus": quantity("modulus", Measure.MODULUS),
            "mass": None,
        },
        "[criteria]": {
            "formula": answers["formula"],
            "required_resistance": quantity("required", Measure.FORCE),
        },
        "[[gauges]]": {**gauge, "range": quantity("range", Measure.WIDTH)},
        "[display]": {"language": words.language, "units": words.units},
    }
    headers = {
        "[hammers.drop-6t]": f"[hammers.{hammer}]",
        "[pile_types.c35]": f"[pile_types.{_toml(answers['pile_type'])}]",
    }
    parts = []
    for part in _HEADER.split(TEMPLATE.read_text(encoding="utf-8")):
        header = part.split(maxsplit=1)[0] if part else ""
        if header != "[[gauges]]" or answers["protocol"]:
            filled = _with_values(part, tables.get(header, {}))
            parts.append(filled.replace(header, headers.get(header, header), 1))
    return "".join(parts)


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _with_values(table: str, values: Mapping[str, object]) -> str:
    """Each line keeps its comment. None removes a key, and a new key comes last."""
    lines, left = [], dict(values)
    for line in table.rstrip("\n").split("\n"):
        key = line.partition(" = ")[0]
        if key not in left:
            lines.append(line)
        elif (value := left.pop(key)) is not None:
            stated, comment = f"{key} = {_toml(value)}", line.partition("  # ")[2]
            lines.append(f"{stated:{_COMMENT_COLUMN - 1}}  # {comment}" if comment else stated)
    lines += [f"{key} = {_toml(value)}" for key, value in left.items() if value is not None]
    return "\n".join(lines) + "\n\n"
