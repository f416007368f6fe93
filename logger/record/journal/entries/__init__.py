"""What the journal's entries say. These shapes are stored: a field may be added, never changed."""

import json

from logger.errors import InputError

# By star, so that a new kind needs no line here.
from logger.record.journal.entries.base import *  # noqa: F403
from logger.record.journal.entries.base import BODIES, Body
from logger.record.journal.entries.corrections import *  # noqa: F403
from logger.record.journal.entries.driving import *  # noqa: F403
from logger.record.journal.entries.driving import STEP_KINDS, StepTaken
from logger.record.journal.entries.fits import *  # noqa: F403
from logger.record.journal.entries.gauges import *  # noqa: F403
from logger.record.journal.entries.piles import *  # noqa: F403
from logger.record.journal.entries.relaying import *  # noqa: F403


def encode(body: Body) -> str:
    return body.model_dump_json(exclude_none=True)


def decode(kind: str, text: str) -> Body:
    """Raises ValueError for a body that this release cannot read."""
    if kind in BODIES:
        return BODIES[kind].model_validate_json(text)
    if kind not in STEP_KINDS:
        raise InputError(f"entries of the kind {kind!r} need a newer rammlog")
    fields = json.loads(text)
    if not isinstance(fields, dict):
        raise InputError(f"an entry of the kind {kind!r} is no JSON object")
    step = STEP_KINDS[kind].model_validate(fields.get("step"))
    return StepTaken.model_validate({**fields, "step": step})
