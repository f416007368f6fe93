"""The office enters its plan, and a rig's screen tells of it."""

import asyncio

import pytest

from logger.presentation.live.banner import Signal
from tests.dashboard.driver import dashboard
from tests.sync.planned_job import HEAD, Job
from tests.verdicts.job import SIGNED

SIGNS = {"by": "SE", "reason": "ok"}  # Each key takes time.


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


async def test_a_stricter_requirement_rings_and_stays_until_it_is_seen(job, monkeypatch):
    job.plan("P1,c35,1500")
    job.carry(job.one)
    job.one.run("sync seen")
    job.one.run("pile start P1 --depth '13 m'")
    job.one.series(80)
    with job.one.open() as record:
        async with dashboard(record) as user:
            await user.sees("Plan 1, 0 min old")
            rings = []
            monkeypatch.setattr(user.app, "bell", lambda: rings.append(user.signal))
            job.office.run(f"revise --all-piles --required-resistance '1800 kN' {SIGNED}")
            await asyncio.to_thread(job.carry, job.one)
            await user.sees("N: Requirement of the project revised", "1,800 kN", "Plan 2")
            assert rings == [Signal.DRIVE]
            await user.enter("N")
            await user.until(lambda: "N: Requirement" not in user.text)


@pytest.mark.slow
async def test_the_office_imports_calibrates_and_orders_a_restrike(job):
    job.one.drive("P1", 35)
    job.carry(job.one)
    job.office.run("calibrate load-test P1 --resistance '1600 kN'")
    job.office.config.with_name("r.csv").write_text(f"{HEAD}\nP2,c35,1500")
    with job.office.open() as record:
        async with dashboard(record) as user:
            await user.sees("0 of 1")
            await user.press("2", "l")
            await user.type(file="r.csv")
            await user.press("enter")
            await user.sees("1 added")
            await user.enter("")
            await user.open_pile("P1")
            await user.enter("O", **SIGNS)
            await user.press("L")
            await user.type(how=1, **SIGNS)
            await user.press("enter")
            await user.sees("site factor")
            await user.enter("")
    told = job.carry(job.one)
    assert all(text in told for text in ("Calibration", "P1: Restrike ordered", "schedule: P2"))
