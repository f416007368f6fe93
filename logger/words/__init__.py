"""The product's words and figures, in German or English and in SI or US units."""

from logger.words.catalog import Language, translatable
from logger.words.formatting import Words
from logger.words.measures import Measure, Units

__all__ = ["Language", "Measure", "Units", "Words", "translatable"]
