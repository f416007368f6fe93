"""`rammlog dashboard`"""

from typing import Annotated, Literal

from cyclopts import Parameter

from logger.cli.common.options import Config, open_record


def dashboard(
    *,
    config: Config = None,
    lang: Annotated[Literal["de", "en"] | None, Parameter(help="The language.")] = None,
    units: Annotated[Literal["si", "us"] | None, Parameter(help="The units.")] = None,
    theme: Annotated[Literal["dark", "light"] | None, Parameter(help="Light for sunlight.")] = None,
) -> None:
    """The live screen, the register and the plan, on a site's or an office's record.

    Language, units and theme default to the settings' display table. Press ? for the keys.
    """
    from logger.dashboard import run_dashboard

    with open_record(config) as record:
        run_dashboard(record, language=lang, units=units, theme=theme)
