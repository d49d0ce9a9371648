"""Who took a picture, when and where: from the options, over the air, into a picture's EXIF."""

import pytest
from PIL import Image

import pictures

CAPTION = ("--sender", "N0CALL-11", "--taken", "2024-05-06T09:08:09+02:00",
           "--position", "-52.473611, 13.402778, -12")
ARTIST, MODEL, DETAILS, GPS, TAKEN, LENS = 315, 272, 34665, 34853, 36867, 42036


@pytest.fixture
def small():
    return pictures.save("picture.ppm", pictures.natural(64, 48))


@pytest.mark.parametrize("effort", ["full", "light"])
def test_it_crosses_the_air_within_the_budget(jscc, small, effort):
    jscc("encode", "--effort", effort, "--size", 1020, "--packet-size", 255, *CAPTION, small,
         "sent.jscc")
    packets = jscc("transmit", "sent.jscc", "-").stdout
    assert len(packets) <= 1020
    report = jscc("receive", "--json", "-o", "heard", "-", stdin=packets).json
    heard = report["file"]
    info = jscc("info", "--json", heard).json
    assert all(report[key] == info[key] for key in ("sender", "taken", "position"))
    assert (info["sender"], info["taken"]) == ("N0CALL-11", "2024-05-06T07:08:09Z")
    assert info["position"] == {"latitude": -52.473611, "longitude": 13.402778, "altitude": -12}
    assert info["format_version"] == (2 if effort == "light" else 3)
    jscc("decode", heard, "out.png")
    exif = Image.open("out.png").getexif()
    assert (exif[ARTIST], exif.get_ifd(DETAILS)[TAKEN]) == ("N0CALL-11", "2024:05:06 07:08:09")
    place = exif.get_ifd(GPS)
    assert (place[1], place[3], place[5], place[6]) == ("S", "E", b"\1", 12)
    degrees = [sum(float(part) / 60 ** i for i, part in enumerate(place[tag])) for tag in (2, 4)]
    assert degrees == pytest.approx([52.473611, 13.402778], abs=1e-7)


@pytest.mark.parametrize("order", "<>")
def test_a_pictures_own_exif_stays(jscc, small, order):
    own = Image.Exif()
    own.endian = order
    own.update({MODEL: "a camera", ARTIST: "its owner",
                DETAILS: {TAKEN: "2000:01:01 00:00:00", LENS: "a lens"}})
    Image.open(small).save("own.png", exif=own)
    jscc("encode", *CAPTION, "own.png", "sent.jscc")
    jscc("decode", "sent.jscc", "out.png")
    exif = Image.open("out.png").getexif()
    assert (exif[MODEL], exif[ARTIST], exif.get_ifd(GPS)[1]) == ("a camera", "its owner", "S")
    details = exif.get_ifd(DETAILS)
    assert (details[TAKEN], details[LENS]) == ("2024:05:06 07:08:09", "a lens")


def test_what_is_not_given_is_null(jscc, small):
    jscc("encode", "--position", "0,180", small, "sent.jscc")
    info = jscc("info", "--json", "sent.jscc").json
    assert info["taken"] is None
    assert info["position"] == {"latitude": 0, "longitude": 180, "altitude": None}


@pytest.mark.parametrize("option, value", [
    ("taken", "noon"), ("taken", "05/06/2024 12:00"), ("taken", "2200-01-01T00:00Z"),
    ("position", "52.5"), ("position", "91,0"), ("position", "0,-181"), ("position", "1,2,"),
    ("position", "52,5,13,4"), ("position", "52N,13E"), ("position", "1,2,9e6")])
def test_a_bad_value_is_refused_by_name(jscc, small, option, value):
    assert option in jscc("encode", f"--{option}={value}", small, "sent.jscc", status=2).stderr
