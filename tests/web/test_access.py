import re
import signal

import pytest

from logger.web.access import Access, needs_token, stored_token
from tests.running import process, rammlog, wait_for
from tests.sites import write_site
from tests.web.parts import Web, web_view


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:1", 200),
        ("127.0.0.1", 200),
        ("piles.example.org", 421),
        ("127.0.0.1.example.org", 421),
        ("piles.example.org@127.0.0.1", 421),
        ("127.0.0.1:x", 421),
        ("", 421),
    ],
)
def test_it_answers_only_to_its_own_names(web, host, status):
    assert web.get("/", Host=host).status == status


def test_every_answer_forbids_foreign_and_inline_code(web):
    for path in ("/", "/nothing", "/static/live.js", "/live/cab"):
        policy = web.get(path).headers["content-security-policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy


def test_another_site_may_link_to_it_but_not_load_from_it(web):
    assert web.get("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document").status == 200
    assert web.get("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="image").status == 403


def test_a_proxy_cannot_publish_it_without_a_token(web):
    assert web.get("/", X_Forwarded_For="192.0.2.7").status == 403


@pytest.mark.parametrize(
    ("address", "names", "needed"),
    [
        ("127.0.0.1", (), False),
        ("::1", (), False),
        ("0.0.0.0", (), True),
        ("192.168.4.1", (), True),
        ("127.0.0.1", ("piles.example.org",), True),
    ],
)
def test_any_other_address_needs_the_token(address, names, needed):
    assert needs_token(address, names) is needed


def test_the_token_moves_from_the_link_into_a_cookie_until_it_is_renewed(site, tmp_path):
    file = tmp_path / "token"
    token = stored_token(file)
    assert file.stat().st_mode & 0o007 == 0
    with web_view(site.config, Access(frozenset({"piles.example.org"}), file)) as web:
        for path in ("/", "/live/cab", "/download?format=csv", "/?token=", "/?token=%C3%A4"):
            assert web.get(path).status == 401
        onward = web.get(f"/register?token={token}&lang=de", Host="piles.example.org")
        assert (onward.status, onward.headers["location"]) == (303, "/register?lang=de")
        cookie, _, attributes = onward.headers["set-cookie"].partition(";")
        assert "HttpOnly" in attributes
        assert web.get("/", Cookie=cookie).status == 200
        assert web.get("/", Authorization=f"Bearer {token}").status == 200
        stored_token(file, renew=True)
        assert web.get("/", Cookie=cookie).status == 401


def test_the_command_keeps_its_token_out_of_the_log_and_stops_cleanly(tmp_path):
    config, log = write_site(tmp_path), tmp_path / "web.log"
    options = ("--port", 0, "--name", "piles.example.org")
    with process("web", *options, "--config", config, log=log) as running:
        port = wait_for(lambda: re.search(r"127\.0\.0\.1, port (\d+)", log.read_text()))[1]
        shown = rammlog("web", *options, "--show-link", config=config).out
        token = re.search(r"https://piles\.example\.org/\?token=(\S+)", shown)[1]
        assert "█" in shown
        assert Web(int(port)).get(f"/?token={token}").status == 303
        taken = rammlog("web", "--port", port, config=config)
        assert (taken.status, "cannot be used" in taken.err) == (2, True)
        running.send_signal(signal.SIGTERM)
        assert running.wait(30) == 0
    assert token not in log.read_text()
