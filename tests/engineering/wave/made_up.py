"""Made-up piles with their true figures, from a wave model that the fit knows nothing of.

Unlike the fit's model, it has cushions that stiffen, hyperbolic soil springs, a shaft of random
layers, damping by one of three laws, damping in the pile, and the stress of the blows before.
"""

from typing import NamedTuple

import numpy as np

from logger.engineering.wave.layout import Setup
from logger.engineering.wave.mean_trace import Line

G = 9.80665
NODES = 20
EFFICIENCY = 0.8
GAUGE_BELOW_HEAD = 0.8
# Area, modulus, density, and the range of length, of resistance over area, and of ram over pile.
KINDS = {
    "concrete": ((0.06, 0.2), 36e9, 2450, (8, 27), (9e6, 20e6), (0.6, 2.6)),
    "steel": ((0.009, 0.03), 210e9, 7850, (15, 32), (80e6, 170e6), (1.0, 3.0)),
    "timber": ((0.05, 0.1), 11e9, 650, (6, 14), (5e6, 10e6), (2.5, 5.5)),
}
# Found over true, on piles that move: the least and the greatest mean, and the greatest scatter.
LIMITS = {
    "resistance": (0.92, 1.05, 0.10),
    "impact": (0.92, 1.05, 0.10),
    "transferred": (0.92, 1.05, 0.06),
    "compression": (0.92, 1.08, 0.07),
}


class MadeUp(NamedTuple):
    setup: Setup
    drop: float  # as stated
    slack: bool
    true: dict[str, float]  # by the names of a match
    set: float
    blow: Line

    @property
    def stated(self):
        return EFFICIENCY * self.setup.ram * G * self.drop

    def lines(self, blows=10, rate=1000, noise=2e-5, seed=0):
        """What a gauge sees of so many blows."""
        random = np.random.default_rng(seed)
        times = [
            np.arange(-0.02, 0.2, 1 / rate) + random.uniform(0, 1 / rate) for _ in range(blows)
        ]
        return [
            Line(
                t,
                np.interp(t, *self.blow) * random.normal(1, 0.02) + random.normal(0, noise, len(t)),
            )
            for t in times
        ]


def piles(count, seed):
    """Every fourth has a slack hammer."""
    random = np.random.default_rng(seed)
    plans = [_plan(random, list(KINDS)[index % 3], index % 4 == 3) for index in range(count)]
    columns = {key: np.array([plan[key] for *_, plan in plans]).T for key in plans[0][-1]}
    time, head, true, sets = _drive(**columns)
    return [
        MadeUp(
            *plan[:3],
            {name: values[index] for name, values in true.items()},
            sets[index],
            _brought_to_rest(time[:, index], head[:, index], sets[index]),
        )
        for index, plan in enumerate(plans)
    ]


def _plan(random, material, slack):
    between = random.uniform
    areas, modulus, density, lengths, stresses, rams = KINDS[material]
    area, length = between(*areas), between(*lengths)
    mass, resistance = area * length * density, area * between(*stresses)
    ram = mass * between(*rams)
    drop = min(max(resistance * between(0.018, 0.03) / (ram * G), 0.3), 1.3)
    helmet, depth = ram * between(0.06, 0.16), length - between(1.5, 2.5)
    width = (area * (12 if material == "steel" else 1)) ** 0.5
    setup = Setup(
        material, length, area, 1.0, width, mass, modulus, depth, ram, helmet, G, GAUGE_BELOW_HEAD
    )
    modulus *= 1.0 if material == "steel" else between(0.8, 1.2)
    below = (np.linspace(0, length, NODES) - (length - depth)).clip(0)
    layers = np.repeat(between(0.4, 1.6, 4), NODES // 4) * below ** between(0.1, 1.5)
    on_shaft = between(0.1, 0.85)
    share = between(0.2, 0.5) if slack else between(0.85, 1.15)
    on_pile = between(120e6, 600e6) * area / between(0.06, 0.25)
    stiffness = modulus * area * (NODES - 1) / length
    cushioned = material == "concrete"
    return setup, drop, slack, {
        "masses": [ram, helmet, *(mass / (NODES - 1) * np.r_[0.5, np.ones(NODES - 2), 0.5])],
        "stiffness": stiffness,
        "cushions": [ram * between(0.6e5, 5e5), on_pile if cushioned else stiffness],
        "restitutions": [between(0.65, 0.92), between(0.4, 0.75) if cushioned else 0.9],
        "limits": resistance * np.r_[on_shaft * layers / layers.sum(), 1 - on_shaft],
        "quakes": [*[between(0.0015, 0.0035)] * NODES, max(width / between(50, 130), 0.002)],
        "dampings": [*[between(0.15, 0.7)] * NODES, between(0.25, 0.65)],
        "law": random.integers(3),
        "speed": (2 * G * drop * EFFICIENCY * share) ** 0.5,
        "area": area,
        "gauge": GAUGE_BELOW_HEAD / length * (NODES - 1),
    }  # fmt: skip


def _drive(
    masses, stiffness, cushions, restitutions, limits, quakes, dampings, law, speed, area, gauge
):
    """Two blows on each pile. The first leaves its stress in the ground for the second."""
    step = 0.45 * np.sqrt(masses[3] / stiffness)
    steps, columns = int(0.085 / step.min()), np.arange(len(speed))
    impedance = np.sqrt(masses[3] * stiffness)
    way, strain = np.zeros_like(masses), np.zeros_like(limits)
    for _ in range(2):
        way[:2] = way[2]
        start, velocity, most = way.copy(), np.zeros_like(masses), np.zeros_like(cushions)
        velocity[0] = speed
        head, work, gone = [], np.zeros_like(speed), np.zeros_like(speed, bool)
        true = {"transferred": 0.0, "compression": 0.0}
        for index in range(steps):
            squeeze = way[:-1] - way[1:]
            force = stiffness * squeeze + 0.03 * impedance * (velocity[:-1] - velocity[1:])
            pressed = squeeze[:2].clip(0)
            most = np.maximum(most, pressed)
            loading = cushions * most * (0.7 + 0.6 * most / (most + 0.003))
            force[:2] = loading * (pressed / (most + 1e-12)) ** (2 / restitutions**2 - 1)
            gone |= (velocity[0] < 0) & (pressed[0] == 0)
            force[0] *= ~gone

            soil_speed = np.vstack([velocity[2:], velocity[-1]])
            strain = np.minimum(strain + soil_speed * step / quakes, 1)
            strain[:-1] = strain[:-1].clip(-1)
            static = limits * 1.5 * strain / (1 + 0.5 * abs(strain))
            static[-1] = static[-1].clip(0)
            by_power = abs(static) * (abs(soil_speed) + 0.05) ** -0.5
            dashpot = dampings * np.choose(law, [abs(static), limits * (static != 0), by_power])

            net = masses * G
            net[:-1] -= force
            net[1:] += force
            net[2:] -= static[:-1]
            net[-1] -= static[-1]
            dashpot[-2] += dashpot[-1]
            velocity += net / masses * step
            velocity[2:] /= 1 + dashpot[:-1] / masses[2:] * step
            if index > 0.8 * steps:
                velocity *= 0.97  # Brings all to rest for the next blow.
            way += velocity * step

            work += force[1] * velocity[2] * step
            true["transferred"] = np.maximum(true["transferred"], work)
            true["compression"] = np.maximum(true["compression"], force[1:].max(axis=0) / area)
            moved, row = way - start, 2 + gauge.astype(int)
            head.append(
                moved[row, columns] * (1 - gauge % 1) + moved[row + 1, columns] * (gauge % 1)
            )
    true |= {"impact": masses[0] * speed**2 / 2, "resistance": limits.sum(axis=0)}
    return np.arange(1, steps + 1)[:, None] * step, np.array(head), true, head[-1].clip(0)


def _brought_to_rest(time, way, set_):
    return Line(np.r_[0.0, time, time[-1] + 0.01], np.r_[0.0, way, set_])
