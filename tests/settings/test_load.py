import pytest

from logger.errors import InputError
from logger.settings import load_settings
from tests.running import rammlog
from tests.sites import SITE, write_site


def test_the_example_site_loads_in_si(tmp_path):
    settings = load_settings(write_site(tmp_path, SITE))
    assert settings.hammers["drop-6t"].ram == 6000
    assert settings.pile_types["c35"].section == pytest.approx(0.1225)
    assert settings.criteria.required == 1.5e6
    assert settings.record.path == tmp_path / "site.db"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "efficiency",
            "efficency",
            'line 16: hammers.drop-6t.efficency: unknown key: did you mean "efficiency"',
        ),
        (
            '"6000 kg"',
            "6000",
            'line 14: hammers.drop-6t.ram: 6000 has no unit: write it like "6000 kg"',
        ),
        ('"6000 kg"', '"6000"', "hammers.drop-6t.ram: 6000 has no unit"),
        ('"6000 kg"', '"-6000 kg"', "hammers.drop-6t.ram: -6000 kg is impossible"),
        ('"16 m"', '"16 kg"', 'pile_types.c35.length: "kg" is no unit for this'),
        (
            '"1500 kN"',
            '"25.500 kN"',
            'criteria.required_resistance: "25.500" can mean 25.5 or 25500',
        ),
        ("restitution = 0.25", "restitution = 1.25", "restitution: 1.25 is above 1"),
        ('port = "/dev/ttyUSB0"', "", r"line 34: gauges\[1\].port: this key is missing"),
        ('hammer = "drop-6t"', 'hammer = "d30"', r"no \[hammers.d30\]; the hammers are: drop-6t"),
        ('"square"', '"pipe"', 'pile_types.c35: the shape "pipe" needs wall'),
        ('"kafka"', '"kafak"', "criteria.formula: \"kafak\" is none of 'kafka'"),
        ("efficiency = 0.8", "efficiency = 0,8", "line 16.*decimal point"),
        ("[criteria]", "[kriterien]", "kriterien: unknown key"),
        ('path = "site.db"', "", "record: give either path"),
    ],
)
def test_a_bad_setting_is_named_with_its_mend(tmp_path, old, new, message):
    path = write_site(tmp_path, SITE.replace(old, new))
    with pytest.raises(InputError, match=message) as caught:
        load_settings(path)
    assert str(caught.value).startswith(str(path))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_the_same(tmp_path, encoding):
    path = tmp_path / "site.toml"
    path.write_bytes(SITE.replace("Nord", "Süd").replace("\n", "\r\n").encode(encoding))
    assert load_settings(path).project.name == "Kaimauer Süd"


def test_no_break_spaces_from_a_copied_text_are_blanks(tmp_path):
    settings = load_settings(write_site(tmp_path, SITE.replace(" ", "\xa0")))
    assert (settings.hammers["drop-6t"].ram, settings.project.name) == (6000, "Kaimauer\xa0Nord")


def test_a_pile_type_may_have_criteria_of_its_own(tmp_path):
    extra = '[pile_types.c35.criteria]\nworking_load = "500 kN"\nsafety_factor = 2\nseries = 20'
    criteria = load_settings(write_site(tmp_path, extra=extra)).criteria_for("c35")
    assert (criteria.required, criteria.series, criteria.series_required) == (1e6, 20, 3)


def test_the_file_is_found_by_environment_then_in_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(write_site(tmp_path / "here", id='"here"').parent)
    monkeypatch.setenv("RAMMLOG_CONFIG", str(write_site(tmp_path / "there", id='"there"')))
    assert load_settings().project.id == "there"
    monkeypatch.delenv("RAMMLOG_CONFIG")
    assert load_settings().project.id == "here"


def test_a_missing_or_huge_file_gets_a_plain_message(tmp_path):
    missing = rammlog("status", config=tmp_path / "site.toml")
    assert missing.status == 2 and "rammlog init" in missing.err
    (tmp_path / "site.toml").write_bytes(b"#" * 2_000_000)
    assert "larger than the limit" in rammlog("status", config=tmp_path / "site.toml").err


def test_init_writes_a_site_that_works_and_never_overwrites_it(tmp_path):
    config = tmp_path / "new site" / "site.toml"
    assert rammlog("init", config.parent).status == 0
    assert rammlog("pile", "start", "P1", "--type", "c35", config=config).status == 0
    config.write_text("mine")
    assert rammlog("init", config.parent).status == 2
    assert config.read_text() == "mine"
