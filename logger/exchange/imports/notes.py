"""What an import tells its user, in a form that can be translated."""

from typing import Self

from logger.errors import InputError
from logger.words import Words

_LONGEST_VALUE = 1000


class Note(str):
    """An English sentence that keeps its template and values."""

    message: InputError

    def __new__(cls, template: str, /, **values: object) -> Self:
        return cls.of(InputError(template, **values))

    @classmethod
    def of(cls, message: InputError) -> Self:
        message = harmless(message)
        note = str.__new__(cls, message)
        note.message = message
        return note


def note_text(note: str, words: Words) -> str:
    """A note or a choice's label in the reader's language."""
    return words.error(note.message) if isinstance(note, Note) else note


def printable(text: str) -> str:
    """Escapes line breaks and terminal codes, so that a cell's text cannot act in a message."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def harmless(message: InputError) -> InputError:
    """The message with every text in it printable, and cut to a length that can be read."""

    def cleaned(value: object) -> object:
        if isinstance(value, Note):
            return value.message
        if isinstance(value, InputError):
            return harmless(value)
        return printable(value[:_LONGEST_VALUE]) if isinstance(value, str) else value

    values = {name: cleaned(value) for name, value in message.values.items()}
    return InputError(printable(message.template), **values)
