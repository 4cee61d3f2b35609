"""Protobuf messages behind their length as a varint, which is all of Periscope's framing."""
from io import BufferedIOBase
from typing import Optional


def frame(message: bytes) -> bytes:
    """Returns a serialized message with its length in front."""
    length, head = len(message), bytearray()
    while length > 127:
        head.append(length & 127 | 128)
        length >>= 7
    return bytes(head) + bytes([length]) + message


def read_frame(stream: BufferedIOBase) -> Optional[bytes]:
    """Returns the next message's bytes, or None once the connection has closed."""
    length = shift = 0
    while byte := stream.read(1):
        length |= (byte[0] & 127) << shift
        shift += 7
        if byte[0] < 128:
            message = stream.read(length)
            return message if len(message) == length else None
    return None
