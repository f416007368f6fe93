"""The dashboard shows a schedule before it stores it."""

from types import SimpleNamespace

import pytest

from logger.dashboard import import_tasks
from logger.dashboard.forms.importing import Attempt
from logger.dashboard.import_tasks import Answer, Request
from logger.errors import InputError
from logger.exchange.imports.hints import Hints
from logger.exchange.imports.logs.enter import Given, import_log
from tests.dashboard.driver import dashboard
from tests.exchange.imports.files import entry_count, saved

CARD = "blows,penetration_mm,rebound_mm\n10,35,8\n10,33,8\n10,30,8\n"
STRICTER = "Pile;Type;Length [ft];Required resistance [MN];Colour\nK1;c35;50;9;red\n"


def request(path, *answers):
    return Request(import_tasks.schedule, path, {"allow_similar": False}, answers, "en", "si")


def look(record, path, *answers):
    return import_tasks.look(record, None, request=request(path, *answers))


def drive_k1(record, folder):
    import_log(record, saved(folder, CARD), "K1", Given(pile_type="c35", hammer="drop-6t", depth=9))


def plans(record):
    with record.read() as view:
        return {pile.pile: pile.plan for pile in view.register()}


def test_the_look_gives_columns_rows_and_verdicts_and_stores_nothing(record, tmp_path):
    drive_k1(record, tmp_path)
    before = entry_count(record)
    review = look(record, saved(tmp_path, STRICTER))
    assert ("Length [ft]", "Pile length [m]", ["15.24"]) in review.columns
    assert ("Required resistance [MN]", "Required resistance [kN]", ["9000"]) in review.columns
    assert ("Colour", "not read", []) in review.columns
    assert review.effects[0] == "met → not met: K1"
    assert entry_count(record) == before


@pytest.mark.parametrize("change", ["file", "record"])
def test_only_what_was_shown_is_stored(record, tmp_path, change):
    rows = STRICTER + "".join(f"A{number};c35;50;2;\n" for number in range(9))
    path = saved(tmp_path, rows, "piles.csv")
    shown = look(record, path)
    if change == "file":
        saved(tmp_path, rows.replace("A8;c35;50", "A8;c35;60"), "piles.csv")
    else:
        drive_k1(record, tmp_path)
    with pytest.raises(InputError, match="changed meanwhile"):
        import_tasks.store(record, None, request=request(path), shown=shown)
    assert not any(plans(record).values())


def test_an_unclear_encoding_is_decided_by_a_word(record, tmp_path):
    path = saved(tmp_path, "Pile;Type\nŁódź;c35\n", encoding="cp1250")
    (answer,) = [each for each in look(record, path).answers if each.label == "Łódź"]
    assert look(record, path, answer).columns[0].values == ["Łódź"]


@pytest.mark.slow
async def test_an_ambiguity_is_decided_in_german_and_then_shown_and_stored(record, tmp_path):
    saved(tmp_path, "Pfahl;Typ;x [m];y [m]\n[b]A1;c35;16.500;2\n", "a.csv")
    async with dashboard(record, language="de") as user:
        await user.press("l")
        await user.type(file="a.csv")
        await user.press("enter")
        await user.sees("16500", "bedeuten", "Mit ← → wählen")
        await user.press("enter", "right", "right", "enter")
        await user.sees("Gelesen als", "[b]A1", "16500,00", "Gewählt:")
        assert not record.exists
        await user.press("enter")
        await user.until(lambda: not user.in_form)
    assert plans(record)["[b]A1"].x == 16500


@pytest.mark.slow
def test_after_a_refusal_the_questions_are_asked_again(record, tmp_path):
    saved(tmp_path, "Pile;Type;Length [m]\nA1;c35;16\n", "a.csv")
    attempt = Attempt(SimpleNamespace(record=record, words=record.words()), import_tasks.schedule)
    values = {"file": "a.csv", "allow_similar": False}
    attempt.look(values)
    attempt.answers.append(Answer("in feet", Hints(units={"length": "ft"})))
    with pytest.raises(InputError, match="not in ft"):
        attempt.look(values)
    assert (attempt.answers, attempt.found) == ([], None)
