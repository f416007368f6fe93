"""Where each message goes. A name is percent-encoded, so that it stays one level of a topic."""

from typing import NamedTuple
from urllib.parse import quote, unquote

from logger.errors import InputError
from logger.settings import Settings
from logger.validation.base import clean_name

ROOT = "rammlog/v1"
LONGEST_EVERYWHERE = 256  # bytes; AWS IoT Core hangs up on a longer topic

STATUS = "status"
PILES = "piles"
PUBLISHED = "published"
ECHO = "echo"
JOURNAL = "journal"
ACK = "ack"
REQUEST = "request"
PLAN = "plan"


class RigKey(NamedTuple):
    project: str
    rig: str

    @classmethod
    def of(cls, settings: Settings) -> "RigKey":
        project, rig = settings.site()
        return cls(project.id, rig.id)

    def topic(self, *levels: str) -> str:
        return "/".join([ROOT, *(quote(level, safe="") for level in (*self, *levels))])


def is_long(topic: str) -> bool:
    return len(topic.encode()) > LONGEST_EVERYWHERE


def of_every_rig(level: str) -> str:
    return f"{ROOT}/+/+/{level}"


def split_topic(topic: str) -> tuple[RigKey, str]:
    """Only one spelling is taken, or a name could get round the broker's access rules."""
    project, rig, level = topic.removeprefix(f"{ROOT}/").split("/")
    key = RigKey(clean_name(unquote(project)), clean_name(unquote(rig)))
    if key.topic(level) != topic:
        raise InputError("its names are not percent-encoded in the usual way")
    return key, level
