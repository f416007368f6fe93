"""The option of each command that can bring a new pile into the record."""

from typing import Annotated

from cyclopts import Parameter

AllowSimilar = Annotated[
    bool, Parameter(help="Take a new pile although its name is nearly that of a known one.")
]
PlannedProject = Annotated[
    str | None, Parameter(help="In an office: the project, by its id on the rigs.")
]
