"""pydantic's findings as plain messages that name the key and how to fix it."""

from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from logger.errors import InputError

Place = tuple[str | int, ...]


def faults(
    error: ValidationError, root: type[BaseModel] | None = None
) -> list[tuple[Place, InputError]]:
    found = []
    for detail in error.errors():
        place = detail["loc"]
        cause = _cause(detail, root)
        key = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in place).lstrip(".")
        found.append((place, InputError("{key}: {cause}", key=key, cause=cause) if key else cause))
    return found


@contextmanager
def plain_faults() -> Iterator[None]:
    """Turns a failed validation inside the block into the first of its plain messages."""
    try:
        yield
    except ValidationError as error:
        raise faults(error)[0][1] from None


def quoting(error: ValidationError, written: str) -> InputError:
    """The fault of one value, with what the person wrote in place of its SI value."""
    return _cause({**error.errors()[0], "input": written}, None)


def _cause(detail: ErrorDetails, root: type[BaseModel] | None) -> InputError:
    context, given = detail.get("ctx", {}), detail["input"]
    match detail["type"]:
        case "value_error":
            inner = context["error"]
            return inner if isinstance(inner, InputError) else InputError(str(inner))
        case "missing":
            return InputError("this key is missing: add it")
        case "extra_forbidden":
            known = _keys_at(root, detail["loc"][:-1])
            if close := get_close_matches(str(detail["loc"][-1]), known, n=1):
                return InputError('unknown key: did you mean "{close}"?', close=close[0])
            return InputError("unknown key: the keys here are {known}", known=", ".join(known))
        case "greater_than" | "greater_than_equal":
            least = context["gt"] if "gt" in context else context["ge"]
            if least == 0 and "ge" in context:
                return InputError("{given} is below zero: give zero or more", given=given)
            if least >= 0 and not _is_positive(given):
                return InputError("{given} is impossible: give more than zero", given=given)
            return InputError("{given} is too small: check value and unit", given=given)
        case "less_than" | "less_than_equal":
            most = context.get("lt", context.get("le"))
            if most == 1 and not isinstance(given, str):
                return InputError("{given} is above 1: give a share from 0 to 1", given=given)
            return InputError("{given} is too large: check value and unit", given=given)
        case "literal_error" | "enum":
            return InputError(
                '"{given}" is none of {known}', given=given, known=context["expected"]
            )
        case "model_type" | "dict_type":
            return InputError("this must be a [table] of keys")
        case "float_type" | "int_type" if isinstance(given, str):
            return InputError("this is a plain number: write it without quotes or unit")
        case "string_type":
            return InputError("this is text: put it in quotes")
    return InputError(detail["msg"].replace("Input should", "this should"))


def _is_positive(given: object) -> bool:
    text = str(given).strip()
    return not text.startswith(("-", "−", "–")) and any(
        digit in text.split()[0] for digit in "123456789"
    )


def _keys_at(root: type[BaseModel] | None, place: Place) -> list[str]:
    models = [root] if root else []
    for part in place:
        fields = [
            m.model_fields[part] for m in models if isinstance(part, str) and part in m.model_fields
        ]
        if fields:  # Otherwise the part is an index, or a name that the user chose.
            models = [model for field in fields for model in _models_in(field.annotation)]
    return sorted({name for model in models for name in model.model_fields})


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
