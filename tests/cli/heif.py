"""Writes an AVIF of two tiles side by side (ISO/IEC 23008-12), which Debian 12's tools cannot."""

import struct

from art import saved
from harness import ffmpeg


def box(kind, *parts, version=None):
    body = (b"" if version is None else bytes([version, 0, 0, 0])) + b"".join(parts)
    return struct.pack(">I", 8 + len(body)) + kind + body


def first_box(data, kind):
    at = data.index(kind) - 4
    return data[at:at + struct.unpack(">I", data[at:at + 4])[0]]


def tiled_avif(bench, codes, quarter_turns):
    """The turns are anticlockwise."""
    height, width = codes.shape[:2]
    tiles = []
    for half in [codes[:, :width // 2], codes[:, width // 2:]]:
        ffmpeg("-i", saved(bench, half), "-c:v", "libaom-av1", "-cpu-used", 8, "-crf", 5, "-vf",
               "scale=out_range=pc:out_color_matrix=bt601,format=yuv444p", "-color_range", "pc", "-colorspace",
               "smpte170m", tile := bench.new_path("avif"))
        tiles.append(tile.read_bytes())
    items = [struct.pack(">BBBBHH", 0, 0, 0, 1, width, height), *(first_box(tile, b"mdat")[8:] for tile in tiles)]
    properties = [box(b"ispe", struct.pack(">II", width, height), version=0), box(b"irot", bytes([quarter_turns])),
                  box(b"ispe", struct.pack(">II", width // 2, height), version=0), first_box(tiles[0], b"av1C")]

    def head(data_at):
        places = [struct.pack(">HHHII", 1 + i, 0, 1, data_at + sum(map(len, items[:i])), len(item))
                  for i, item in enumerate(items)]
        kinds = [box(b"infe", struct.pack(">HH", 1 + i, 0), kind, b"\0", version=2)
                 for i, kind in enumerate([b"grid", b"av01", b"av01"])]
        uses = struct.pack(">I" + "HBBB" * 3, 3, 1, 2, 1, 0x82, 2, 2, 3, 0x84, 3, 2, 3, 0x84)
        return box(b"ftyp", b"avif\0\0\0\0avifmif1miaf") + box(
            b"meta", box(b"hdlr", bytes(4), b"pict", bytes(13), version=0), box(b"pitm", b"\0\1", version=0),
            box(b"iloc", b"\x44\0\0\3", *places, version=0), box(b"iinf", b"\0\3", *kinds, version=0),
            box(b"iref", box(b"dimg", struct.pack(">4H", 1, 2, 2, 3)), version=0),
            box(b"iprp", box(b"ipco", *properties), box(b"ipma", uses, version=0)), version=0)

    (path := bench.new_path("avif")).write_bytes(head(len(head(0)) + 8) + box(b"mdat", *items))
    return path
