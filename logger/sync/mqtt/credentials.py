"""Password and certificates, read anew for each connection. No message holds a secret."""

import logging
import os
import ssl
from pathlib import Path

from logger.errors import InputError
from logger.settings.mqtt import MqttSettings
from logger.textfile import decode, read_bytes

log = logging.getLogger(__name__)

_LONGEST_PASSWORD = 10_000
_LARGEST_CERTIFICATES = 5_000_000


def warn_if_exposed(mqtt: MqttSettings) -> None:
    local = mqtt.host in ("localhost", "127.0.0.1", "::1")
    if not (mqtt.tls or local):
        log.warning(
            "With no TLS, record and password travel in the clear: set tls = true in [mqtt]"
        )


def password(mqtt: MqttSettings) -> str | None:
    if mqtt.password_env:
        found = os.environ.get(mqtt.password_env, "")
        source = f"the environment variable {mqtt.password_env}"
    elif mqtt.password_file:
        found = decode(read_bytes(mqtt.password_file, _LONGEST_PASSWORD), mqtt.password_file)
        source = str(mqtt.password_file)
    else:
        return None
    found = found.strip("\n")
    if not found or not found.isprintable() or len(found) > _LONGEST_PASSWORD:
        raise InputError(f"{source} must hold the broker's password, as one line")
    return found


def tls_context(mqtt: MqttSettings) -> ssl.SSLContext:
    """It always checks the broker's certificate and name: by `ca_file`, or else as the system."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if mqtt.ca_file:
        _trust(context, mqtt.ca_file)
    else:
        context.load_default_certs()
    if mqtt.cert_file:
        _identify(context, mqtt.cert_file, mqtt.key_file or mqtt.cert_file)
    return context


def _trust(context: ssl.SSLContext, ca_file: Path) -> None:
    read_bytes(ca_file, _LARGEST_CERTIFICATES)  # OpenSSL does not say which file it lacks, or why.
    try:
        context.load_verify_locations(ca_file)
    except OSError:
        raise InputError(f"{ca_file} holds no certificate in PEM form") from None


def _identify(context: ssl.SSLContext, cert_file: Path, key_file: Path) -> None:
    for file in (cert_file, key_file):
        read_bytes(file, _LARGEST_CERTIFICATES)
    try:
        # With no password given, OpenSSL would ask for one on the terminal and wait.
        context.load_cert_chain(cert_file, key_file, password="")
    except OSError:
        raise InputError(
            f"{cert_file} and {key_file} must be a certificate and its key, "
            "in PEM form and with no pass phrase"
        ) from None
