"""The [report] table."""

from logger.settings.paths import SettingsPath
from logger.validation.base import Model, Name


class ReportSettings(Model):
    """What heads every page of a PDF. docs/exports.md describes it."""

    firm: Name | None = None
    logo: SettingsPath | None = None
