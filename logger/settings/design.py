"""The [design] table."""

from logger.engineering.site.design import DesignFactors


class DesignSettings(DesignFactors):
    """The factors from driven piles to a design resistance. docs/verdict.md describes them."""
