"""The Ed25519 key of a rig or an office: a file beside its record, made when first needed.

cryptography is loaded only then, so that the service starts without it.
"""

import hashlib
import logging
import os
import re
import secrets
import stat
from pathlib import Path

from logger.errors import InputError
from logger.wholefile import sync_folder

log = logging.getLogger(__name__)

_FINGERPRINT_DIGITS = 24
_LARGEST_FILE = 1000


class Key:
    def __init__(self, pem: bytes) -> None:
        from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
        from cryptography.hazmat.primitives.serialization import load_pem_private_key

        private = load_pem_private_key(pem, password=None)
        if not isinstance(private, Ed25519PrivateKey):
            raise TypeError("it is no Ed25519 key")
        self._private = private
        self.public = private.public_key().public_bytes_raw()

    @classmethod
    def new(cls) -> "Key":
        return cls(_new_pem())

    def sign(self, message: bytes) -> bytes:
        return self._private.sign(message)


def is_signed(public: bytes, signature: bytes, message: bytes) -> bool:
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        Ed25519PublicKey.from_public_bytes(public).verify(signature, message)
    except (InvalidSignature, ValueError):
        return False
    return True


def fingerprint(public: bytes) -> str:
    return _grouped(hashlib.sha256(public).hexdigest()[:_FINGERPRINT_DIGITS])


def read_fingerprint(text: str) -> str:
    digits = re.sub(r"[\s:-]", "", text)
    if not re.fullmatch(rf"[0-9A-Fa-f]{{{_FINGERPRINT_DIGITS}}}", digits):
        raise InputError(
            f'"{text[:80]}" is no fingerprint: write it like 1A2B-3C4D-5E6F-7A8B-9C0D-1E2F'
        )
    return _grouped(digits)


def _grouped(digits: str) -> str:
    return "-".join(digits[start : start + 4] for start in range(0, len(digits), 4)).upper()


def key_file(home: Path) -> Path:
    """Beside a record's `home`. An installed office cannot write beside its settings."""
    folder = home.parent
    if folder.parts[-2:] == ("etc", "rammlog"):
        folder = folder.parents[1] / "var" / "lib" / "rammlog"
    return folder / f"{home.name}.key"


class KeyFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._key: Key | None = None
        self._warned = False

    def key(self) -> Key | None:
        """None, with a warning, where it cannot be had: nothing is lost for want of a key."""
        try:
            self._key = self._key or self._read()
        except InputError as error:
            if not self._warned:
                log.warning("Nothing is signed. %s", error)
            self._warned = True
        return self._key

    def _read(self) -> Key:
        try:
            if not self.path.exists():
                _create(self.path)
            with self.path.open("rb") as file:
                return Key(file.read(_LARGEST_FILE))
        except OSError as error:
            raise InputError(f"The key {self.path} cannot be used: {error.strerror}") from None
        except (ValueError, TypeError):
            raise InputError(
                f"The key {self.path} is damaged. Put its copy back, or remove it to get a new one."
            ) from None


def _new_pem() -> bytes:
    from cryptography.hazmat.primitives import serialization as formats
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    return Ed25519PrivateKey.generate().private_bytes(
        formats.Encoding.PEM, formats.PrivateFormat.PKCS8, formats.NoEncryption()
    )


def _create(path: Path) -> None:
    """Only its owner may read it, and the group where the folder is made for sharing."""
    path.parent.mkdir(parents=True, exist_ok=True)
    mode = 0o640 if path.parent.stat().st_mode & stat.S_ISGID else 0o600
    draft = path.with_name(f".rammlog-{secrets.token_hex(6)}.part")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(_new_pem())
            file.flush()
            os.fsync(file.fileno())
        try:
            os.link(draft, path)  # Unlike a rename, this keeps the key of a quicker process.
        except OSError:
            if not path.exists():  # Some file systems have no links.
                draft.replace(path)
        sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)
