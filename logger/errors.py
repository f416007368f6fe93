"""The faults that a user can fix. Commands and screens show them without a traceback."""


class RammlogError(Exception):
    """A message for the user. Its values stay apart from its wording, so it can be translated."""

    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__(template.format(**values) if values else template)
        self.template = template
        self.values = values


class InputError(RammlogError, ValueError):
    """Bad input, or a step that the record's state forbids. Exit status 2."""


class CheckError(RammlogError):
    """A check failed, or the record could not be reached. Exit status 1."""
