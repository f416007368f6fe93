"""One known schedule, card and log in many layouts: the same record or a refusal, never another."""

import random
from itertools import accumulate

import pytest

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.logs.from_table import log_from
from logger.exchange.imports.logs.to_steps import course_of
from logger.exchange.imports.schedule_rows import read_piles
from logger.exchange.imports.tabular.sheets import read_sheet
from logger.words import Words
from tests.exchange.imports.layouts import WORKBOOKS, Grid, write_csv

LAYOUTS = 150
LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
# Name, ground level, toe level and kN. The toes lie above the datum, where a depth would fit too.
PILES = [("P 01", 32.4, 18.0, 2600), ("P 02", 32.5, 18.0, 2600), ("P 03", 31.9, 17.25, 1800)]
# Blows, drop and penetration.
SERIES = [(10, 0.5, 0.075), (10, 0.5, 0.06), (10, 0.3, 0.05), (10, 0.3, 0.048)]
COUNTS = [(10.25, 12), (10.5, 15), (10.75, 13), (11.0, 19), (11.25, 24), (11.5, 22)]


def column(pick, names, values, units=LENGTHS, words=""):
    """A heading, a cell for the row of units, and the cells."""
    name, unit = pick.choice(names), pick.choice(list(units))
    cells = [round(value / units[unit], 6) for value in values]
    written = f"{unit} {words}".strip()
    match pick.randrange(5):
        case 0:
            return [name, written, *cells]
        case 1:
            return [name, None, *(f"{cell:g} {written}" for cell in cells)]
        case 2:
            return [f"{name} {words} ({unit})", None, *cells]
    return [f"{name} [{written}]", None, *cells]


def grid_of(pick, columns, *, may_stack):
    pick.shuffle(columns)
    header, units, *rows = (list(row) for row in zip(*columns, strict=True))
    header = [pick.choice([str, str.upper, str.lower])(heading) for heading in header]
    top = [header, units] if any(units) else [header]
    if may_stack and pick.random() < 0.3:
        half, blank = (len(rows) + 1) // 2, [None] * len(header)
        top = [[*row, None, *row] for row in top]
        rows = [[*a, None, *b] for a, b in zip(rows[:half], [*rows[half:], blank], strict=False)]
    return top, rows


def saved_somehow(pick, folder, top, rows, *, may_merge=()):
    titles = pick.choice([[], [["Kaimauer Nord"], []], [["# checked"]]])
    grid = Grid([*titles, *top, *rows])
    if pick.random() < 0.5:
        separator, mark = pick.choice([",.", ";,", "\t.", "|.", ",,"])
        return write_csv(folder, grid, separator, mark, pick.choice(["utf-8", "utf-16", "cp1252"]))
    first = len(grid.rows) - len(rows)
    for left, value in enumerate(rows[0]):
        if value in may_merge and rows[1][left : left + 1] == [value]:
            rows[1][left] = None
            grid.merges.append((first, first + 1, left))
    if pick.random() < 0.15:
        grid.hidden.add(first)
    if pick.random() < 0.15:  # A row that was replaced.
        grid.struck.add(len(grid.rows))
        grid.rows.append([2 * each if isinstance(each, float) else each for each in rows[-1]])
    return pick.choice(WORKBOOKS)(folder, grid)


def a_schedule(pick, folder):
    names, grounds, toes, loads = zip(*PILES, strict=True)
    depths = [ground - toe for ground, toe in zip(grounds, toes, strict=True)]
    values, words = pick.choice(
        [(toes, each) for each in ("", "NHN", "ü. NN", "above MSL", "AOD")]
        + [(depths, each) for each in ("u. GOK", "below ground", "bgl", "sous TN", "-mv")]
    )
    forces = ["Required resistance", "Erf. Widerstand", "Required capacity", "Résistance requise"]
    columns = [
        [pick.choice(["Pile", "Pfahl-Nr.", "Name"]), None, *names],
        column(pick, ["GOK", "Ground level"], grounds, {"m": 1.0}),
        column(pick, ["Toe level", "Pfahlfuß", "Tip elevation"], values, {"m": 1.0}, words),
        column(pick, forces, loads, {"kN": 1.0, "MN": 1000.0}),
    ]
    top, rows = grid_of(pick, columns, may_stack=True)
    rows += pick.choice([[], [["Stand: Mai"]], top])
    return saved_somehow(pick, folder, top, rows, may_merge=(2600, 2.6, "2600 kN"))


def a_card(pick, folder):
    blows, drops, lengths = zip(*SERIES, strict=True)
    is_total, has_drops = pick.random() < 0.2, pick.random() < 0.4
    columns = [
        [pick.choice(["Blows", "Schläge"]), None, *(accumulate(blows) if is_total else blows)],
        pick.choice(
            [
                column(pick, ["Penetration", "Eindringung"], lengths),
                column(pick, ["Set per blow", "Mean set"], [each / 10 for each in lengths]),
            ]
        ),
        *[["Hitze", None, 1, 2, 3, 4]] * pick.randrange(2),
        *[column(pick, ["Drop", "Fallhöhe", "Actual stroke"], drops)] * has_drops,
    ]
    top, rows = grid_of(pick, columns, may_stack=False)
    if not has_drops:
        line = pick.choice(["Drop: {} cm", "Fallhöhe {} cm", "# drop = {} cm", "Caduta {} cm"])
        rows.insert(2, [line.format(30)])
        top.insert(0, [line.format(50)])
    if pick.random() < 0.4:
        line = pick.choice(["Pile: {}", "Pfahl {}", "Pieu {}"])
        rows += [[line.format("K2")], *pick.choice([top, []]), *map(list, rows[:2])]
        top.insert(0, [line.format("K1")])
    return saved_somehow(pick, folder, top, rows, may_merge=(0.5, "0.5 m"))


def a_log(pick, folder):
    depths, counts = zip(*COUNTS, strict=True)
    totals, rates = list(accumulate(counts)), [4 * count for count in counts]
    heading, figures = pick.choice(
        [(each, counts) for each in ("Blows", "Schläge je 25 cm", "Blow count")]
        + [(each, totals) for each in ("Blows", "Cumulative blows", "Blows (total)")]
        + [(each, rates) for each in ("Blows per m", "Schläge/m", "blows_per_length [m]")]
    )
    unused = pick.choice([[], [11.75, 12.0]])
    depths = [*depths, *unused]
    ends = pick.choice(
        [
            column(pick, ["Depth", "Tiefe"], depths, words=pick.choice(["", "below ground"])),
            column(pick, ["Elevation", "Kote"], [2 - depth for depth in depths]),
            column(pick, ["Depth", "Kote"], [d - 2 for d in depths], {"m": 1.0}, "unter NN"),
            ["Depth [m]", None, *(f"{depth - 0.25:g}-{depth:g}" for depth in depths)],
        ]
    )
    columns = [ends, [heading, None, *figures, *[None] * len(unused)]]
    return saved_somehow(pick, folder, *grid_of(pick, columns, may_stack=True))


def piles_in(path, settings):
    piles, _ = read_piles(read_sheet(path, vocabulary.SCHEDULE), settings)
    keys = ("ground_level", "toe_level", "required_resistance")
    figures = {name: [pile.stated.get(key) or 0 for key in keys] for name, pile in piles.items()}
    return [(name, round(a, 6), round(b, 6), round(c / 1e3)) for name, (a, b, c) in figures.items()]


def steps_in(path):
    log = log_from(read_sheet(path, vocabulary.LOG), "K1")
    return course_of(log, start=None, ground_level=2.0, rake=0.0, words=Words()).steps


def series_in(path, _):
    return [(s.blows, s.drop and round(s.drop, 6), round(s.penetration, 6)) for s in steps_in(path)]


def counts_in(path, _):
    steps = steps_in(path)
    assert {round(step.penetration, 6) for step in steps} == {0.25}
    return [(round(step.depth, 6), step.blows) for step in steps]


@pytest.mark.parametrize(
    ("write", "read", "known"),
    [(a_schedule, piles_in, PILES), (a_card, series_in, SERIES), (a_log, counts_in, COUNTS)],
)
def test_a_layout_gives_the_same_record_or_a_refusal(record, tmp_path, write, read, known):
    refused = 0
    for seed in range(LAYOUTS):
        path = write(random.Random(seed), tmp_path)
        try:
            assert read(path, record.settings) == known, seed
        except InputError:
            refused += 1
    assert refused < 2 / 3 * LAYOUTS  # Many layouts are ambiguous on purpose.
