"""The tables. A change here needs a migration."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()

# SQLite keeps rows in key order only where the key is an INTEGER.
Id = BigInteger().with_variant(Integer(), "sqlite")
# Stands for "no drive" in a key, where NULL cannot.
UNASSIGNED = ""
# How urgently a drive needs a fit: of a series that its verdict rests on, or of another.
JUDGED_FIT, OTHER_FIT = 2, 1

journal = Table(
    "journal",
    metadata,
    Column("id", Id, primary_key=True, autoincrement=False),  # the order of arrival here
    Column("origin", Text, nullable=False),
    Column("seq", BigInteger, nullable=False),
    Column("time_ms", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("previous", LargeBinary, nullable=False),
    Column("hash", LargeBinary, nullable=False),
    Index("journal_by_origin", "origin", "seq", unique=True),
)
traces = Table(
    "traces",
    metadata,
    Column("entry", Id, primary_key=True, autoincrement=False),
    Column("data", LargeBinary, nullable=False),
)
signatures = Table(
    "signatures",
    metadata,
    Column("entry", BigInteger, primary_key=True, autoincrement=False),  # the last that it covers
    Column("role", Text, primary_key=True),
    Column("key", LargeBinary, primary_key=True),
    Column("first", BigInteger, nullable=False),
    Column("time_ms", BigInteger, nullable=False),
    Column("value", LargeBinary, nullable=False),
)

# What belongs to this copy of the record alone.

local = Table(
    "local",
    metadata,
    Column("key", Text, primary_key=True),
    Column("value", Text, nullable=False),
)
acknowledged = Table(
    "acknowledged",
    metadata,
    Column("origin", Text, primary_key=True),
    Column("seq", BigInteger, nullable=False),  # the office has stored all up to here
)
traces_acknowledged = Table(
    "traces_acknowledged",
    metadata,
    Column("origin", Text, primary_key=True),
    Column("seq", BigInteger, nullable=False),  # the office has the traces up to here
)
known_keys = Table(
    "known_keys",
    metadata,
    Column("holder", Text, primary_key=True),  # a rig's id, or empty for a rig's office
    Column("key", LargeBinary, primary_key=True),
    Column("trusted", Boolean, nullable=False),
    Column("seen_ms", BigInteger, nullable=False),  # when it first came
)

# What an office knows besides the journal.

rigs = Table(
    "rigs",
    metadata,
    Column("project", Text, primary_key=True),
    Column("rig", Text, primary_key=True),
    Column("online", Boolean),
    Column("contact_ms", BigInteger),
    Column("measuring", Boolean),
    Column("open_pile", Text),
    Column("behind", BigInteger),
    Column("refused", BigInteger),
    Column("refusal", Text),  # the last one's cause
    Column("plan_revision", BigInteger),
)
renames = Table(
    "renames",
    metadata,
    Column("rig", Text, primary_key=True),
    Column("former", Text, primary_key=True),
)
conflicts = Table(
    "conflicts",
    metadata,
    Column("branch", LargeBinary, primary_key=True),  # the hash of the first entry that differs
    Column("origin", Text, nullable=False),
    Column("seq", BigInteger, nullable=False),
    Column("project", Text, nullable=False),
    Column("rig", Text, nullable=False),
    Column("settled", Boolean, nullable=False),
)
set_aside = Table(
    "set_aside",
    metadata,
    Column("origin", Text, nullable=False),
    Column("seq", BigInteger, nullable=False),
    Column("time_ms", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("previous", LargeBinary, nullable=False),
    Column("hash", LargeBinary, primary_key=True),
    Column("branch", LargeBinary, nullable=False),
    Index("set_aside_by_branch", "branch", "seq"),
)

# Derived from the journal, in the transaction that appends to it.

origins = Table(
    "origins",
    metadata,
    Column("origin", Text, primary_key=True),
    Column("project", Text),
    Column("rig", Text),
    Column("seq", BigInteger, nullable=False),
    Column("hash", LargeBinary, nullable=False),
    Column("time_ms", BigInteger, nullable=False),
    Column("simulated", Boolean, nullable=False),
)
projects = Table(
    "projects",
    metadata,
    Column("project", Text, primary_key=True),
    Column("summary", Text, nullable=False),
)
piles = Table(
    "piles",
    metadata,
    Column("project", Text, primary_key=True),
    Column("pile", Text, primary_key=True),
    Column("rank", BigInteger, nullable=False),
    Column("revision", BigInteger, nullable=False),  # the id of the last entry that touched it
    Column("summary", Text, nullable=False),
    # Similar names are equal in one of these two.
    Column("spelling", Text),
    Column("look", Text),
    Index("piles_by_revision", "revision"),
    Index("piles_by_spelling", "spelling"),
    Index("piles_by_look", "look"),
)
drives = Table(
    "drives",
    metadata,
    Column("drive", Text, primary_key=True),
    Column("entry", BigInteger, nullable=False),
    Column("origin", Text, nullable=False),
    Column("project", Text, nullable=False),
    Column("pile", Text, nullable=False),
    Column("open", Boolean, nullable=False),
    Column("revision", BigInteger, nullable=False),
    Column("summary", Text, nullable=False),
    Column("evidence", Text),
    Column("fit_rank", Integer),
    Column("next_fit", Integer),  # the number of that series
    Index("drives_by_fit_rank", "fit_rank", "entry"),
    Index("drives_by_pile", "project", "pile"),
    Index("drives_by_open", "open", "origin"),
)
blows = Table(
    "blows",
    metadata,
    Column("entry", Id, primary_key=True, autoincrement=False),
    Column("drive", Text, nullable=False),
    Column("number", Integer),
    Column("struck_out", Boolean, nullable=False),
    Column("time_ms", BigInteger, nullable=False),
    Column("period", Double),
    Column("set", Double),
    Column("rebound", Double),
    Column("series", Integer),
    Column("depth", Double),
    Column("drop", Double),
    Column("energy", Double),
    Column("resistance", Double),
    Column("flags", Text, nullable=False),
    Index("blows_by_drive", "drive", "entry"),
)
series = Table(
    "series",
    metadata,
    Column("drive", Text, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("summary", Text, nullable=False),
)
# Each blow of each fit, by the ids of their entries.
fitted = Table(
    "fitted",
    metadata,
    Column("blow", BigInteger, primary_key=True, autoincrement=False),
    Column("fit", BigInteger, primary_key=True, autoincrement=False),
)
# Every entry but blows, fits and sites, once for each drive that it touches.
events = Table(
    "events",
    metadata,
    Column("entry", BigInteger, primary_key=True, autoincrement=False),
    Column("drive", Text, primary_key=True),
    Column("project", Text),
    Column("pile", Text),
    Column("kind", Text, nullable=False),
    Column("struck_out", Boolean, nullable=False),
    Column("effect", Text),
    Index("events_by_drive", "drive", "entry"),
    Index("events_by_pile", "project", "pile", "drive"),
)

APPEND_ONLY = (journal, traces)
DERIVED = (origins, blows, fitted, series, events, drives, piles, projects)
