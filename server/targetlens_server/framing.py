"""The framing that the language server protocol and the debug adapter protocol share."""

from __future__ import annotations

import json

NOT_JSON = object()
_LARGEST_MESSAGE = 256 << 20


class Framer:
    """Cuts a stream of bytes into messages. A header without a usable length is one malformed message."""

    def __init__(self) -> None:
        self._pending = bytearray()

    def feed(self, data: bytes) -> list[object]:
        pending = self._pending
        pending += data
        messages: list[object] = []
        while (end := pending.find(b"\r\n\r\n")) >= 0:
            digits = pending[:end].lower().rpartition(b"content-length:")[2].partition(b"\r\n")[0].strip()
            length = int(digits) if digits.isdigit() and len(digits) < 10 and int(digits) <= _LARGEST_MESSAGE else 0
            if len(pending) < end + 4 + length:
                break
            try:
                messages.append(json.loads(pending[end + 4 : end + 4 + length]))
            except (ValueError, RecursionError):
                messages.append(NOT_JSON)
            del pending[: end + 4 + length]
        return messages


def framed(message: object) -> bytes:
    body = json.dumps(message).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)
