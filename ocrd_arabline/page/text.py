"""Decode text files however an editor saved them."""
import json


def decode_text(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. The text must begin with ASCII."""
    return data.decode(json.detect_encoding(data)).lstrip("\ufeff")
