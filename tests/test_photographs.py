import io

import pytest
from PIL import ExifTags, Image, ImageCms, PngImagePlugin

from dmlex_ld.files.photographs import without_private_data

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = b"<x:xmpmeta xmlns:x='adobe:ns:meta/'>ZZ creator</x:xmpmeta>"


def photograph(format, **options):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.Base.Artist] = "ZZ maker"
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSMapDatum: "ZZ position"}
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.BodySerialNumber: "ZZ serial"}
    if "compression" in options:  # libtiff writes no nested tags.
        del exif[ExifTags.IFD.GPSInfo], exif[ExifTags.IFD.Exif]
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Author", "ZZ author")
    file = io.BytesIO()
    picture = Image.linear_gradient("L").resize((40, 24)).convert("RGB")
    private = {"exif": exif.tobytes(), "xmp": XMP, "comment": "ZZ remark", "pnginfo": texts}
    picture.save(file, format, icc_profile=PROFILE, **private, **options)
    return file.getvalue()


KINDS = [
    ("JPEG", {}),
    ("JPEG", {"progressive": True}),
    ("MPO", {"save_all": True, "append_images": [Image.new("RGB", (8, 8))]}),
    ("PNG", {}),
    ("WEBP", {}),
    ("TIFF", {}),
    ("TIFF", {"big_tiff": True}),
    ("TIFF", {"compression": "tiff_lzw"}),
]


@pytest.mark.parametrize(("format", "options"), KINDS)
def test_only_pixels_orientation_and_colours_stay(format, options):
    given = photograph(format, **options) + b"ZZ trailer"
    cleaned = without_private_data(given)
    assert b"ZZ maker" in given
    assert b"ZZ " not in cleaned
    before, after = (Image.open(io.BytesIO(each)) for each in (given, cleaned))
    assert after.getexif()[ExifTags.Base.Orientation] == 6
    assert after.info["icc_profile"] == PROFILE
    assert after.tobytes() == before.tobytes()
    assert without_private_data(cleaned) == cleaned


@pytest.mark.parametrize(("format", "options"), KINDS)
def test_a_file_that_was_cut_short_is_cleaned_too(format, options):
    given = photograph(format, **options)
    for length in range(0, len(given), 7):
        assert b"ZZ " not in without_private_data(given[:length])


@pytest.mark.parametrize("content", [b"", b"RIFF\4\0\0\0WAVE", b"<svg/>", b"ID3 a song"])
def test_what_is_no_photograph_stays_the_same(content):
    assert without_private_data(content) == content
