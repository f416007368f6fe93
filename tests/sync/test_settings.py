from pathlib import Path

import pytest

from logger.errors import InputError
from logger.settings import load_settings
from logger.sync.mqtt.credentials import password, warn_if_exposed


def settings_with(folder, lines):
    file = folder / "office.toml"
    file.write_text(f'[record]\npath = "office.db"\n[mqtt]\n{lines}\n')
    return load_settings(file)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("", (False, 1883)),
        ("tls = true", (True, 8883)),
        ("port = 8883", (True, 8883)),
        ('ca_file = "ca.crt"\nport = 443', (True, 443)),
    ],
)
def test_tls_and_its_port_imply_each_other(tmp_path, lines, expected):
    mqtt = settings_with(tmp_path, f'host = "broker"\n{lines}').mqtt
    assert (mqtt.tls, mqtt.port) == expected


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('host = "mqtt://rig:secret@broker"', "name or address alone"),
        ('host = "broker:1883"', "name or address alone"),
        ('host = "b"\npassword = "secret"', "use password_file or password_env"),
        ('host = "b"\npassword_env = "P"', "needs its username"),
        ('host = "b"\ntls = false\nca_file = "ca.crt"', "need tls = true"),
        ('host = "b"\nkey_file = "a.key"', "needs its cert_file"),
    ],
)
def test_a_fault_is_named_without_the_secret(tmp_path, lines, message):
    with pytest.raises(InputError, match=message) as raised:
        settings_with(tmp_path, lines)
    assert "secret" not in str(raised.value).replace(str(tmp_path), "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_password_file_is_read_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "word").write_bytes("größer als\r\n".encode(encoding))
    mqtt = settings_with(tmp_path, 'host = "b"\nusername = "u"\npassword_file = "word"').mqtt
    assert password(mqtt) == "größer als"


def test_a_link_with_no_tls_is_warned_of_unless_it_stays_on_the_computer(tmp_path, caplog):
    for lines in ('host = "127.0.0.1"', 'host = "b"\ntls = true', 'host = "b"'):
        assert not caplog.text
        warn_if_exposed(settings_with(tmp_path, lines).mqtt)
    assert "in the clear" in caplog.text


def test_the_example_office_loads():
    settings = load_settings(Path(__file__).parents[2] / "configs" / "office.toml")
    assert (settings.mqtt.port, settings.mqtt.username, settings.rig) == (8883, "office", None)
