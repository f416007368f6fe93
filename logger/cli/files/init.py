"""`rammlog init`."""

import shlex
from pathlib import Path

from logger.wholefile import whole_file

TEMPLATE = Path(__file__).parent / "templates" / "site.toml"


def init(folder: Path, /) -> None:
    """Write a commented site.toml to start from. One that exists is left as it is."""
    path = folder / "site.toml"
    with whole_file(path) as draft:
        draft.write_bytes(TEMPLATE.read_bytes())
    print(f"Wrote {path}. Put in your hammer, piles, criteria and gauge. Then:")
    print(f"  cd {shlex.quote(str(folder))}")
    print("  rammlog doctor      # tries the gauge")
    print("  rammlog run         # records; leave it running")
    print("  rammlog dashboard   # in another terminal")
