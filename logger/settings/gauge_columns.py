"""The `columns` of a `lines` gauge: each is named by its role and its unit."""

from collections import Counter

from logger.validation.units import FOOT, INCH

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_MILLIMETRES = {"mm": 1.0, "um": 1e-3, "cm": 10.0, "m": 1000.0, "in": 1e3 * INCH, "ft": 1e3 * FOOT}
_LENGTHS = ("position", "set", "rebound", "peak", "drop")
_PLAIN = ("counter", "errors", "ignore")
_OF_POSITIONS = {"time", "position", "errors", "ignore"}
_OF_BLOWS = {"time", "set", "rebound", "peak", "drop", "counter", "ignore"}


def column_scale(name: str, count_m: float | None) -> tuple[str, float]:
    """A column's role, and its factor to seconds or millimetres."""
    role, _, unit = name.partition("_")
    if name in _PLAIN:
        return name, 1.0
    if role == "time" and unit in _SECONDS:
        return role, _SECONDS[unit]
    if role in _LENGTHS and unit in _MILLIMETRES:
        return role, _MILLIMETRES[unit]
    if role in _LENGTHS and unit == "counts":
        if count_m is None:
            raise ValueError(f'column "{name}" needs `scale`, the length of one count: "0.05 mm"')
        return role, count_m * 1000
    raise ValueError(
        f'`columns` has "{name}", which is unknown. Use time_ with {", ".join(_SECONDS)}; '
        f"set_, rebound_, peak_, drop_ or position_ with {', '.join(_MILLIMETRES)} or counts; "
        f"or one of {', '.join(_PLAIN)}"
    )


def check_roles(roles: list[str], *, has_rate: bool) -> None:
    if doubled := [role for role, n in Counter(roles).items() if n > 1 and role != "ignore"]:
        raise ValueError(f'`columns` has {doubled[0]} twice: name the spare one "ignore"')
    if "position" not in roles and "set" not in roles:
        raise ValueError(
            '`columns` needs a position, such as "position_mm", or each blow\'s set: "set_mm"'
        )
    lead, fitting = ("position", _OF_POSITIONS) if "position" in roles else ("set", _OF_BLOWS)
    if stray := [role for role in roles if role not in fitting]:
        raise ValueError(f'`columns`: {stray[0]} does not go with {lead}; name it "ignore"')
    if "rebound" in roles and "peak" in roles:
        raise ValueError('`columns` has both rebound and peak: name one of them "ignore"')
    if lead == "position" and "time" not in roles and not has_rate:
        raise ValueError('`columns` has no time: add one, or state `rate`, such as "2 kHz"')
