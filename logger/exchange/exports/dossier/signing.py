"""A dossier's signatures: those on its journal, and its maker's on the whole."""

import re
from collections.abc import Iterable, Iterator

from logger.errors import CheckError
from logger.exchange.exports.dossier import contents
from logger.record.signing.keys import Key, fingerprint, is_signed
from logger.record.signing.signatures import Signature, keep_signatures, stored_signatures
from logger.record.view import View

SIGNATURES = "signatures.jsonl"
_SIGNED = re.compile(rb'\A\{\s*"signed": ?"([0-9a-f]{192})",')


def signature_lines(source: View, replayed: View) -> Iterator[bytes]:
    """Those on the entries that the dossier holds. They are stored in `replayed` too."""
    found = stored_signatures(source.connection)
    absent = set(keep_signatures(replayed.connection, found))
    return (each.model_dump_json().encode() + b"\n" for each in found if each not in absent)


def receive_signatures(lines: Iterable[bytes], view: View) -> None:
    for number, text in enumerate(lines, 1):
        try:
            unfit = keep_signatures(view.connection, [Signature.model_validate_json(text)])
        except ValueError:
            raise CheckError(f"{SIGNATURES}, line {number}: is no signature") from None
        for each in unfit:
            raise CheckError(
                f"{SIGNATURES}, line {number}: the entries up to "
                f"{each.origin}:{each.seq} are not what was signed"
            )


def signed_manifest(manifest: contents.Manifest, key: Key | None) -> bytes:
    """The manifest has every file's hash. The signature covers its text, but for its own line."""
    text = manifest.model_dump_json(indent=1).encode()
    if key is None:
        return text
    value = (key.public + key.sign(_statement(text))).hex()
    return b'{\n "signed": "%s",%s' % (value.encode(), text[1:])


def without_signature(manifest: bytes) -> bytes:
    return _SIGNED.sub(b"{", manifest)


def maker(manifest: bytes) -> str | None:
    """The fingerprint of the key that signed this manifest."""
    if (found := _SIGNED.match(manifest)) is None:
        return None
    both = bytes.fromhex(found[1].decode())
    if not is_signed(both[:32], both[32:], _statement(without_signature(manifest))):
        raise CheckError(f"{contents.MANIFEST} is not what the dossier's maker signed")
    return fingerprint(both[:32])


def _statement(manifest: bytes) -> bytes:
    return b"rammlog dossier\n" + manifest
