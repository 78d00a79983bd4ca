"""Writes one model as other programs would. `speeds` has x along its first axis."""
import io
import struct

import numpy as np

SEGY_CODES = {"ibm": 1, "i4": 2, "i2": 3, "f4": 5, "f8": 6, "i8": 9, "u2": 11}


def ibm(values, order):
    power = np.floor(np.log2(values) / 4).astype(int) + 1
    return ((power + 64) << 24 | (values / 16.0**power * 2**24).astype(int)).astype(order + "u4").tobytes()


def su(speeds, dtype="<f4", count=None, padding=0):
    order, traces = dtype[0], b""
    for number, row in enumerate(speeds, 1):
        header = bytearray(240 + padding)
        struct.pack_into(order + "i", header, 0, number)
        struct.pack_into(order + "H", header, 114, len(row) if count is None else count)
        traces += header + (ibm(row, order) if dtype[1:] == "ibm" else row.astype(dtype).tobytes())
    return traces


def segy(speeds, dtype=">f4", fields=(), texts=b"", **trace):
    """Each of `fields` is a byte's number in the standard, a code of `struct` and a value."""
    head = bytearray("C".ljust(80).encode("cp037") * 40 + bytes(400))
    usual = [(3221, "H", len(speeds[0]) % 2**16), (3225, "H", SEGY_CODES[dtype[1:]]), (3501, "B", 1)]
    for byte, code, value in [*usual, *fields]:
        struct.pack_into(dtype[0] + code, head, byte - 1, value)
    return bytes(head) + texts + su(speeds, dtype, **trace)


def npy(array, version=None):
    file = io.BytesIO()
    np.lib.format.write_array(file, array, version)
    return file.getvalue()


def records(pieces, marker="<i"):
    return b"".join(struct.pack(marker, len(piece)) + piece + struct.pack(marker, len(piece)) for piece in pieces)


def table(rows, header="", separator=" ", form="{}"):
    return (header + "".join(separator.join(map(form.format, row)) + "\n" for row in rows)).encode()
