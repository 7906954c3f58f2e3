"""The two signature schemes: Ed25519 of spec/wire-format.md, and the optional `ideal` one."""

import struct

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from wire import require


class Ed25519:
    def check_key(self, key: bytes) -> None:
        p = 2**255 - 19
        d = -121665 * pow(121666, -1, p)
        y = int.from_bytes(key, "little") % 2**255
        require(y < p, "not-canonical")
        xx = (y * y - 1) * pow(d * y * y + 1, -1, p) % p
        # x = 0 at orders 1 and 2, y = 0 at order 4, and x² + y² = 0 at order 8.
        require(xx * y * (xx + y * y) % p != 0, "small-order")
        require(pow(xx, (p - 1) // 2, p) == 1, "not-on-curve")

    def sign(self, secret: bytes, content: bytes) -> bytes:
        return Ed25519PrivateKey.from_private_bytes(secret).sign(content)

    def verify(self, key: bytes, signature: bytes, content: bytes) -> bool:
        try:  # OpenSSL verifies by the very equation that the specification asks for.
            Ed25519PublicKey.from_public_bytes(key).verify(signature, content)
        except InvalidSignature:
            return False
        return True


class Ideal:
    """A checksum that makes simulated runs faster. It gives no security at all."""

    def check_key(self, key: bytes) -> None:
        """Any key will do."""

    def sign(self, secret: bytes, content: bytes) -> bytes:
        words = struct.unpack_from(f"<{len(content) // 8}Q", content)
        x = int.from_bytes(secret[:8], "little")
        for item in (len(content), *words, *content[8 * len(words) :]):
            x ^= item
            x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
            x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
            x ^= x >> 31
        return x.to_bytes(64, "little")

    def verify(self, key: bytes, signature: bytes, content: bytes) -> bool:
        return signature == self.sign(key, content)


Scheme = Ed25519 | Ideal
SCHEMES: dict[str, Scheme] = {"ed25519": Ed25519(), "ideal": Ideal()}
