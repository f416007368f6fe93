"""Whatever happened on the rig, every format can be written."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from logger.engineering.dynamic.formulas import Formula
from logger.engineering.judging import steps
from logger.record.journal import entries, traces
from logger.record.operations import driving, recording
from logger.record.writer import Writer
from tests.exchange.exports.reading import csv_rows, pdf_text
from tests.exchange.exports.records import Rig, pencil_line
from tests.sites import blow

pytestmark = pytest.mark.slow

TRACES = [
    None,
    pencil_line(3, 10),
    traces.pack(traces.Trace(-0.04, 0.002, np.full(50, math.nan))),
    traces.pack(traces.Trace(-0.04, 0.002, np.array([0, math.nan, -0.02] * 30))),
]
readings = st.sampled_from([None, -3.0, 0.0, 0.001, 3.5, 10.0, 900.0])
runs = st.tuples(
    st.builds(blow, readings, readings, period=st.sampled_from([None, 0.0, 1.0, 500.0]))
    | st.builds(steps.Gap, cause=st.just("no_target"), distance=st.sampled_from([None, -2.0, 1.0]))
    | st.builds(
        steps.ManualCount,
        blows=st.sampled_from([0, 1, 10, 5000]),
        penetration=st.sampled_from([0.0, 0.25]),
        increment=st.just(True),
    ),
    st.sampled_from([1, 10, 30]),
    st.sampled_from(TRACES),
)


@settings(max_examples=12)
@given(st.lists(runs, max_size=4), st.sampled_from(Formula), st.booleans())
def test_any_drive_can_be_exported(tmp_path_factory, drive, formula, finished):
    folder = tmp_path_factory.mktemp("any")
    rig = Rig(folder, formula=f'"{formula}"')
    with rig.record:
        rig.start("P1", depth=0.0)
        for what, count, trace in drive:
            if isinstance(what, steps.ManualCount):
                with rig.record.write() as writer:  # Unchecked, as an older record may hold it.
                    Writer.append(
                        writer, entries.StepTaken(drive=writer.view.open_drive_ref(), step=what)
                    )
            elif isinstance(what, steps.Gap):
                recording.store(rig.record, [rig.store(what)])
            else:
                recording.store(rig.record, [rig.store(what, trace) for _ in range(count)])
        if finished:
            driving.finish(rig.record)
        summary = rig.pile("P1").summary
        for format_ in ("xlsx", "json", "diggs"):
            assert rig.export(format_, folder / format_).stat().st_size
        assert int(csv_rows(rig.export("csv", folder / "csv"))[0]["Blows"]) == summary.blow_count
        text = pdf_text(rig.export("pdf", folder / "pdf", pile="P1"))
    assert ("Criteria met" in text) == (finished and summary.verdict.state == "met")


@pytest.mark.parametrize("criteria", [{"series": 200}, {"series": 2, "series_required": 80}])
def test_unusual_series_lose_no_row(tmp_path, criteria):
    rig = Rig(tmp_path, **criteria)
    rig.start("P1", depth=10.0)
    rig.strike(600, traced=True)
    with rig.record.write():  # There, finishing does not wait for the fits of 80 series.
        driving.finish(rig.record)
    text = pdf_text(rig.export("pdf", tmp_path / "a.pdf", pile="P1"))
    assert text.count(" judged") == criteria.get("series_required", 3)
