"""From a drive's inputs to what the wave model needs of them."""

import math

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.wave.layout import Setup
from logger.validation.units import GRAVITY

# Metres. A target is usually fixed this far below the helmet.
GAUGE_BELOW_HEAD = 0.8
# A steel pipe or H section fills about this share of the square around it.
_FILLED_BY_STEEL = 1 / 12


def setup_of(inputs: DriveInputs, depth: float) -> Setup:
    pile, hammer = inputs.pile, inputs.hammer
    filled = _FILLED_BY_STEEL if pile.material == "steel" else 1.0
    gauge = pile.gauge_below_head
    return Setup(
        material=pile.material,
        length=pile.length,
        area=pile.section,
        taper=pile.toe_width / pile.width if pile.toe_width and pile.width else 1.0,
        width=pile.toe_width or pile.width or math.sqrt(pile.section / filled),
        mass=pile.whole_mass,
        modulus=pile.modulus,
        depth=round(depth, 2),
        ram=hammer.ram,
        helmet=hammer.struck_mass,
        gravity=round(GRAVITY * math.cos(inputs.rake), 5),
        gauge_below_head=GAUGE_BELOW_HEAD if gauge is None else gauge,
        diesel=hammer.kind == "diesel",
        hammer_cushion=hammer.cushion_stiffness,
        hammer_restitution=hammer.cushion_restitution,
        pile_cushion=pile.cushion_stiffness,
        pile_restitution=pile.cushion_restitution,
    )
