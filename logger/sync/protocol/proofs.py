"""A message's signature. It is the first key of its JSON, which an earlier release passes over."""

import base64
import hashlib
import re
from dataclasses import dataclass

from logger.errors import InputError
from logger.record.signing.keys import Key, is_signed
from logger.sync.protocol.topics import RigKey

_SIGNED = re.compile(rb'\{"signed":"([A-Za-z0-9+/]{128})",')
_KEY_BYTES = 32


@dataclass(frozen=True, slots=True)
class Proof:
    key: bytes
    signature: bytes
    digest: bytes  # of the message without it


def signed(message: bytes, key: Key | None, rig: RigKey, level: str) -> bytes:
    """`message` begins with a JSON object. The signature holds for this rig and topic alone."""
    if key is None:
        return message
    signature = key.sign(_statement(hashlib.sha256(message).digest(), rig, level))
    return b'{"signed":"%s",%s' % (base64.b64encode(key.public + signature), message[1:])


def proof_of(message: bytes) -> Proof | None:
    if (found := _SIGNED.match(message)) is None:
        return None
    both = base64.b64decode(found[1])
    digest = hashlib.sha256(b"{" + message[found.end() :]).digest()
    return Proof(both[:_KEY_BYTES], both[_KEY_BYTES:], digest)


def signer(proof: Proof | None, rig: RigKey, level: str) -> bytes | None:
    """The key that signed the message, or None for an unsigned one. Refuses a false signature."""
    if proof and not is_signed(proof.key, proof.signature, _statement(proof.digest, rig, level)):
        raise InputError("its signature is false: it was changed, or is meant for another rig")
    return proof.key if proof else None


def _statement(digest: bytes, rig: RigKey, level: str) -> bytes:
    return f"rammlog message\n{rig.topic(level)}\n{digest.hex()}".encode()
