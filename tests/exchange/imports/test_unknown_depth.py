from tests.exchange.imports.commands import SITE_FILES, new_site
from tests.exchange.imports.files import saved
from tests.running import rammlog

CARD = ("import", "log", SITE_FILES / "card.csv", "--pile", "K1", "--hammer", "drop-6t", "--json")


def shown(site):
    return rammlog("pile", "show", "K1", "--json", config=site).json


def test_a_card_with_no_depth_proves_its_resistance_at_an_unknown_depth(tmp_path):
    site = new_site(tmp_path)
    done = rammlog(*CARD, "--type", "c35", "--ground-level", "2 m", config=site).json
    pile = shown(site)
    assert (done["verdict"], done["depth_m"], pile["toe_level_m"]) == ("met", None, None)
    rows = [pile, *pile["drives"], *pile["series"], *pile["increments"]]
    assert {row["depth_m"] for row in rows} == {None}
    for kind, name in (("pdf", "pile.pdf"), ("diggs", "pile.xml")):
        export = ("export", kind, "--pile", "K1", "--out", tmp_path / name)
        assert rammlog(*export, config=site).status == 0


def test_no_depth_criterion_is_met_until_the_depth_is_given(tmp_path):
    site = new_site(tmp_path)
    rows = "Pile,Type,Min depth [m]\nK1,c35,0.5"
    rammlog("import", "piles", saved(tmp_path, rows), config=site)
    long_card = "Blows,Penetration [mm],Rebound [mm]\n10,900,1\n10,38,8\n10,35,8\n10,31,8"
    rammlog("import", "log", saved(tmp_path, long_card), *CARD[3:], config=site)
    assert (shown(site)["verdict"], shown(site)["depth_m"]) == ("not_met", None)
    assert "its depth is not known" in rammlog("pile", "show", "K1", config=site).out
    why = ("--by", "Site engineer", "--reason", "Read off the pile")
    assert rammlog("fix", "inputs", "K1", "--depth", "12 m", *why, config=site).status == 0
    assert (shown(site)["verdict"], shown(site)["depth_m"]) == ("met", 13.004)
    assert rammlog("verify", config=site).status == 0


def test_a_later_drive_goes_on_from_the_unknown_depth(tmp_path):
    site = new_site(tmp_path)
    rammlog(*CARD, "--type", "c35", config=site)
    assert rammlog("pile", "start", "K1", "--again", config=site).status == 0
    assert shown(site)["depth_m"] is None
    assert rammlog("pile", "depth", "14 m", config=site).status == 0
    assert shown(site)["depth_m"] == 14
