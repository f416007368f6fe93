"""DXF, LandXML and GeoJSON as pile schedules."""

import io
import json

import ezdxf
import pytest

from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Hints
from logger.exchange.imports.schedules import import_schedule
from logger.exchange.imports.setting_out import points
from tests.exchange.imports.files import saved

PILES = {"K1": (400100.125, 5900200.5), "K2": (400102.625, 5900200.5), "Süd 3": (400100, 5900203)}
UTM = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}


def drawing(draw, version="R2010", units=6, piles=PILES, binary=False):
    document = ezdxf.new(version, units=units)
    document.blocks.new("PILE").add_circle((0, 0), 0.2)
    for name, (x, y) in piles.items():
        draw(document.modelspace(), name, x, y)
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode(document.output_encoding)


def write(space, text, x, y, layer="NAMES"):
    space.add_text(text, height=0.2, dxfattribs={"insert": (x + 0.3, y + 0.2), "layer": layer})


def labelled(space, name, x, y):
    space.add_point((x, y, 2.4), dxfattribs={"layer": "PILES"})
    write(space, name, x, y)


def circled(space, name, x, y):
    space.add_point((x, y))
    space.add_circle((-x, y), 0.2, dxfattribs={"extrusion": (0, 0, -1)})  # mirrored
    space.add_mtext(rf"{{\C1;{name}}}\P35/35", dxfattribs={"insert": (x, y + 0.4)})
    write(space, "Piling plan", 0, 0)


def with_height(space, name, x, y):
    labelled(space, name, x, y)
    write(space, "2.40", x, y - 0.4)


def block(space, name, x, y):
    inserted = space.add_blockref("PILE", (x, y))
    inserted.add_attrib("TYPE", "c35")
    inserted.add_attrib("PILE_NO", name)


def landxml(piles=PILES, units='<Metric linearUnit="meter"/>', more=""):
    rows = "".join(
        f'<CgPoint name="{name}">{y} {x} 2.4</CgPoint>' for name, (x, y) in piles.items()
    )
    return (
        '<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2">'
        f'<Units>{units}</Units><CgPoints name="Piles">{rows}</CgPoints>{more}</LandXML>'
    )


def geojson(piles=PILES, crs=UTM, more=()):
    features = [
        {
            "type": "Feature",
            "id": number,
            "properties": {"name": name, "type": "c35", "X": x},
            "geometry": {"type": "Point", "coordinates": [x, y]},
        }
        for number, (name, (x, y)) in enumerate(piles.items())
    ]
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": [*features, *more]})


@pytest.fixture
def planned(record, tmp_path):
    def read(content, hints=None):
        done = import_schedule(record, saved(tmp_path, content, "points"), hints, dry_run=True)
        return {row["pile"]: (round(row["x"], 4), round(row["y"], 4)) for row in done.preview.rows}

    return read


def choices(planned, content, question):
    with pytest.raises(AmbiguityError, match=question) as asked:
        planned(content)
    return {str(choice.label): choice.hints for choice in asked.value.choices}


FILES = {
    "points with texts": lambda: drawing(labelled),
    "old code page": lambda: drawing(labelled, "R2000"),
    "binary": lambda: drawing(labelled, binary=True),
    "blanks at line ends": lambda: drawing(labelled).replace(b"\n", b" \r\n"),
    "circles": lambda: drawing(circled),
    "heights beside the names": lambda: drawing(with_height),
    "blocks": lambda: drawing(block),
    "millimetres": lambda: drawing(
        lambda space, name, x, y: block(space, name, 1000 * x, 1000 * y), units=4
    ),
    "landxml": landxml,
    "landxml in utf-16": lambda: landxml().encode("utf-16"),
    "geojson": geojson,
}


@pytest.mark.parametrize("file", FILES)
def test_each_format_gives_the_same_piles(planned, file):
    assert planned(FILES[file]()) == PILES


def test_attributes_and_a_named_height_are_stored(record, tmp_path):
    import_schedule(record, saved(tmp_path, geojson()))
    import_schedule(record, saved(tmp_path, landxml()), Hints(columns={"z": "ground_level"}))
    with record.read() as view:
        plans = [pile.plan for pile in view.register()]
    assert [(plan.pile_type, plan.ground_level) for plan in plans] == [("c35", 2.4)] * 3


@pytest.mark.parametrize(
    "file",
    [
        lambda: drawing(labelled, "R12", units=0),
        lambda: landxml(units=""),
        lambda: geojson(crs=None),
        lambda: drawing(labelled, units=4),  # drawn in metres on a template in millimetres
    ],
)
def test_a_missing_or_impossible_unit_is_asked_for(planned, file):
    offered = choices(planned, file(), "unit")
    assert planned(file(), offered["metres"]) == PILES
    assert planned(file(), offered["feet"])["K1"][0] == pytest.approx(400100.125 * 0.3048)


def test_other_points_are_not_taken_for_piles(planned):
    content = landxml(more='<CgPoints><CgPoint name="BM" code="FIX">1 2</CgPoint></CgPoints>')
    offered = choices(planned, content, "which layer or code")
    assert planned(content, offered["Piles: 3 of the points"]) == PILES
    assert planned(content, offered["all points are piles"]) == {**PILES, "BM": (2, 1)}


def test_a_feature_that_is_no_point_stops_the_import(planned):
    content = geojson(more=[{"geometry": {"type": "Polygon", "coordinates": []}}])
    (hints,) = choices(planned, content, "feature 4 is no point").values()
    assert planned(content, hints) == PILES


def test_of_two_layers_of_names_the_user_chooses(planned):
    def numbered(space, name, x, y):
        labelled(space, name, x, y)
        write(space, f"10{name[-1]}", x, y - 0.4, "SURVEY")

    offered = choices(planned, drawing(numbered), "which layer has a name")
    assert planned(drawing(numbered), offered['names such as "K1"']) == PILES
    assert list(planned(drawing(numbered), offered['names such as "101"'])) == ["101", "102", "103"]


def test_heights_do_not_become_names_where_a_name_is_missing(planned):
    def one_unnamed(space, name, x, y):
        space.add_point((x, y))
        write(space, f"2.4{name[-1]}", x, y, "HEIGHTS")
        write(space, name if name != "K2" else "", x, y)

    with pytest.raises(AmbiguityError, match="which layer has a name"):
        planned(drawing(one_unnamed))


def shifted(space, name, x, y):
    space.add_point((x, y))
    write(space, name, x + 1.7, y)  # nearer to the next pile of the row


DEGREES = {"K1": (9.99001, 53.55001), "K2": (9.99004, 53.55001)}
WEB_MAP = {"properties": {"name": "EPSG:3857"}}
REFUSED = {
    "geojson in degrees": (lambda: geojson(DEGREES, None), "degrees"),
    "one point in degrees": (lambda: geojson({"K1": (1, 2)}, None), "degrees"),
    "landxml in degrees": (lambda: landxml(DEGREES), "degrees"),
    "drawing in degrees": (lambda: drawing(block, piles=DEGREES), "degrees"),
    "web map": (lambda: geojson(crs=WEB_MAP), "web map"),
    "no label": (lambda: drawing(lambda s, _, x, y: s.add_point((x, y))), "has no label"),
    "labels by the neighbour": (lambda: drawing(shifted), "has no label|cannot tell the name"),
    "cut drawing": (lambda: drawing(labelled)[:-2000], "no whole DXF"),
    "cut geojson": (lambda: geojson()[:-9], "no whole JSON"),
    "cut landxml": (lambda: landxml()[:-9], "no whole XML"),
    "dwg": (lambda: b"AC1032\0\0\0\0\0", "save it as DXF"),
    "entities": (lambda: '<!DOCTYPE LandXML [<!ENTITY a "b">]>' + landxml(), "entities"),
    "other xml": (lambda: "<kml/>", "no LandXML"),
    "other json": (lambda: '{"piles": []}', "no GeoJSON"),
    "no points": (lambda: landxml({}), "holds no points"),
    "no number": (lambda: geojson({"K1": (float("nan"), 2)}), "no usable coordinates"),
    "decimal comma": (lambda: landxml().replace("2.4", "2,4"), "not a number"),
    "one name twice": (lambda: landxml().replace("K2", "K1"), 'pile "K1" is in'),
    "too large": (lambda: landxml() + " " * 10_000_000, "limit of 10 MB"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_that_cannot_be_trusted_is_refused(planned, case):
    file, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        planned(file())


def test_too_many_points_are_refused(planned, monkeypatch):
    monkeypatch.setattr(points, "MOST_POINTS", 2)
    with pytest.raises(InputError, match="limit of 2 points"):
        planned(landxml())
