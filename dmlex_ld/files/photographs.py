"""Takes out of a photograph who made it, where and when. Its pixels are never decoded.

Each kind of file has a list of the parts that draw the picture, and all other parts go.
"""

import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress

from PIL import ExifTags

_EXIF = b"Exif\0\0"
_Tag = ExifTags.Base
_OF_THE_IMAGE = (_Tag.Orientation, _Tag.WhitePoint, _Tag.PrimaryChromaticities)
_OF_ITS_COLOURS = (_Tag.ColorSpace, _Tag.Gamma)

_next_marker = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]").search
_END_OF_IMAGE, _APP1, _COMMENT = 0xD9, 0xE1, 0xFE
_JPEG_KEPT = (b"JFIF\0", b"ICC_PROFILE\0", b"Adobe")

_PNG = b"\x89PNG\r\n\x1a\n"
_PNG_KEPT = {
    *(b"IHDR", b"PLTE", b"IDAT", b"IEND", b"tRNS", b"bKGD", b"pHYs", b"acTL", b"fcTL", b"fdAT"),
    *(b"cHRM", b"gAMA", b"iCCP", b"sBIT", b"sRGB", b"cICP", b"mDCV", b"cLLI"),
}

_WEBP_KEPT = {b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF", b"ICCP"}
_WEBP_HAS_EXIF, _WEBP_HAS_XMP = 0x08, 0x04

_TIFF_KEPT = {
    *(254, 255, 256, 257, 258, 259, 262, 266, 273, 274, 277, 278, 279, 280, 281, 282, 283, 284),
    *(292, 293, 296, 297, 301, 317, 318, 319, 320, 322, 323, 324, 325, 332, 338, 339, 340, 341),
    *(347, 512, 513, 514, 515, 529, 530, 531, 532, _Tag.InterColorProfile),
}
"""The tags for the size, layout, compression, colours and orientation."""
_TIFF_PIXELS = ((273, 279), (324, 325), (513, 514))
"""The tags for where the strips, tiles or JPEG data start, and for their lengths."""
_TIFF_TYPES = dict(enumerate(("B", "B", "H", "I", "II", "b", "B", "h", "i", "ii", "f", "d"), 1))
_TIFF_TYPES |= {16: "Q"}


def without_private_data(content: bytes) -> bytes:
    """Drop EXIF, XMP and IPTC data, but for orientation and colours. Other files stay the same."""
    if content.startswith(b"\xff\xd8\xff"):
        return b"".join(_jpeg_segments(content))
    if content.startswith(_PNG):
        return b"".join(_png_chunks(content))
    if content.startswith(b"RIFF") and content.startswith(b"WEBP", 8):
        return _webp(content)
    if content.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return _Tiff(content).copy()
    return content


def _harmless_exif(block: bytes) -> bytes:
    """Return an EXIF block with only orientation and colours, or nothing if it has neither."""
    from PIL import Image  # It is slow to import.

    given, kept = Image.Exif(), Image.Exif()
    damage = (OSError, SyntaxError, ValueError, TypeError, struct.error)
    with warnings.catch_warnings(action="ignore"), suppress(*damage):
        given.load(block)
        kept.update({tag: given[tag] for tag in _OF_THE_IMAGE if tag in given})
        details = given.get_ifd(ExifTags.IFD.Exif)
        if colours := {tag: details[tag] for tag in _OF_ITS_COLOURS if tag in details}:
            kept[ExifTags.IFD.Exif] = colours
        return kept.tobytes().removeprefix(_EXIF) if kept else b""
    return b""


def _jpeg_segments(content: bytes) -> Iterator[bytes]:
    """What follows the image goes too: phones put further pictures and films there."""
    yield content[:2]
    position = 2
    while found := _next_marker(content, position):
        start, marker = found.start(), found[0][1]
        yield content[position:start]
        if marker == _END_OF_IMAGE:
            yield found[0]
            return
        position = start + 2 + int.from_bytes(content[start + 2 : start + 4])
        body = content[start + 4 : position]
        if marker == _APP1 and body.startswith(_EXIF):
            if exif := _harmless_exif(body):
                yield found[0] + (2 + len(_EXIF + exif)).to_bytes(2) + _EXIF + exif
        elif not (marker >> 4 == 0xE or marker == _COMMENT) or body.startswith(_JPEG_KEPT):
            yield content[start:position]
    yield content[position:]


def _png_chunks(content: bytes) -> Iterator[bytes]:
    yield _PNG
    start, name = len(_PNG), b""
    while start < len(content) and name != b"IEND":
        end = start + 12 + int.from_bytes(content[start : start + 4])
        name = content[start + 4 : start + 8]
        if name in _PNG_KEPT:
            yield content[start:end]
        elif name == b"eXIf" and (exif := _harmless_exif(content[start + 8 : end - 4])):
            yield len(exif).to_bytes(4) + name + exif + zlib.crc32(name + exif).to_bytes(4)
        start = end


def _webp(content: bytes) -> bytes:
    chunks = bytearray()
    start, flags = 12, 0
    while start < len(content):
        name = content[start : start + 4]
        size = int.from_bytes(content[start + 4 : start + 8], "little")
        end = start + 8 + size + size % 2
        if name in _WEBP_KEPT:
            chunks += content[start:end]
        elif name == b"EXIF" and (exif := _harmless_exif(content[start + 8 : end])):
            chunks += name + len(exif).to_bytes(4, "little") + exif + bytes(len(exif) % 2)
            flags = _WEBP_HAS_EXIF
        start = end
    if chunks.startswith(b"VP8X") and len(chunks) > 8:
        chunks[8] = chunks[8] & ~(_WEBP_HAS_EXIF | _WEBP_HAS_XMP) | flags
    return b"RIFF" + (4 + len(chunks)).to_bytes(4, "little") + b"WEBP" + chunks


class _Tiff:
    """Its parts point at one another, so those that stay keep their places in a blank file."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._copy = bytearray(len(content))
        self._room = 4 * len(content)
        """Parts may overlap, which must not make the work endless."""
        self._order = "<" if content.startswith(b"II") else ">"
        is_big = b"+" in content[2:4]
        self._offset = struct.Struct(self._order + ("Q" if is_big else "I"))
        self._count = struct.Struct(self._order + ("Q" if is_big else "H"))
        self._entry = struct.Struct(self._order + ("HHQQ" if is_big else "HHII"))

    def copy(self) -> bytes:
        with suppress(struct.error, OverflowError):  # What was whole has been copied.
            self._keep(0, 2 * self._offset.size)
            (page,) = self._offset.unpack_from(self._content, self._offset.size)
            while page:
                page = self._copy_page(page)
        return bytes(self._copy)

    def _keep(self, start: int, size: int) -> None:
        part = self._content[start : start + size]
        self._room -= len(part)
        if self._room < 0:
            raise OverflowError
        self._copy[start : start + len(part)] = part

    def _copy_page(self, page: int) -> int:
        """Copy one directory of tags with what they point at, and return the next one's place."""
        (count,) = self._count.unpack_from(self._content, page)
        first = page + self._count.size
        last = first + count * self._entry.size
        (following,) = self._offset.unpack_from(self._content, last)
        self._room -= last - page
        entries, values = [], {}
        for start in range(first, last, self._entry.size):
            tag, kind, length, place = self._entry.unpack_from(self._content, start)
            if tag in _TIFF_KEPT and kind in _TIFF_TYPES:
                entries.append(self._content[start : start + self._entry.size])
                layout = self._order + _TIFF_TYPES[kind]
                size = length * struct.calcsize(layout)
                if size > self._offset.size:
                    self._keep(place, size)
                else:
                    place = start + self._entry.size - self._offset.size
                stored = struct.iter_unpack(layout, self._content[place : place + size])
                values[tag] = [each[0] for each in stored if kind in (3, 4, 16)]
        for starts, sizes in _TIFF_PIXELS:
            for start, size in zip(values.get(starts, ()), values.get(sizes, ()), strict=False):
                self._keep(start, size)
        directory = (
            self._count.pack(len(entries)) + b"".join(entries) + self._offset.pack(following)
        )
        self._copy[page : page + len(directory)] = directory
        return int(following) if self._room > 0 else 0
