import math
import random
from dataclasses import asdict, replace

import pytest
from building import FT, SHARED, needs_shared

from pansops import InputError
from pansops.criteria.fas_block import PROVIDERS, FasBlock

HAYWARD = bytes.fromhex("000417080BDC00000138321710EC2810691298CB5413E45A01AD07FD5E0136016B99C8FA40227B2E")
STEP_DEG = 0.0005 / 3600


def hayward(**changes):
    return replace(FasBlock.decode(HAYWARD), **changes)


def sealed(body):
    """With a CRC by long division, on the bits in the order in which they are sent."""
    remainder = int("".join(f"{byte:08b}"[::-1] for byte in body), 2) << 32
    while remainder.bit_length() > 32:
        remainder ^= 0x1814141AB << remainder.bit_length() - 33
    return body + int(f"{remainder:032b}"[::-1], 2).to_bytes(4, "little")


def degrees(text):
    value = int(text[1:-8]) + int(text[-8:-6]) / 60 + int(text[-6:]) / 36e6
    return -value if text[0] in "SW" else value


def from_path_point(record):
    return FasBlock(
        airport=record[6:10],
        runway=record[21:24].strip(),
        provider="WAAS",
        route=record[27].strip(),
        path_id=record[32:36],
        ltp_latitude=degrees(record[37:48]),
        ltp_longitude=degrees(record[48:60]),
        ltp_height_m=int(record[60:66]) / 10,
        glide_path_deg=int(record[66:70]) / 100,
        fpap_latitude=degrees(record[70:81]),
        fpap_longitude=degrees(record[81:93]),
        course_width_m=int(record[93:98]) / 100,
        length_offset_m=int(record[98:102]),
        tch_m=int(record[102:108]) / 10 * FT,
        tch_unit="ft",
        hal_m=int(record[109:112]) / 10,
        val_m=int(record[112:115]) / 10,
    )


@needs_shared
def test_the_five_crcs_that_the_faa_publishes():
    files = "burlington/kbtv-2609.pc", "arinc424/KBUR_KVNY_2004.txt", "arinc424/KHWD.txt"
    lines = [line for name in files for line in (SHARED / "data" / name).read_text("latin-1").splitlines()]
    blocks = [from_path_point(line) for line in lines if line[4:5] + line[12:13] + line[26:27] == "PP1"]
    assert {(block.airport, block.runway): block.crc for block in blocks} == {
        ("KBTV", "01"): "92BEE55B",
        ("KBTV", "15"): "644ADC20",
        ("KBTV", "33"): "78F37CF3",
        ("KBUR", "08"): "97C8DB7B",
        ("KHWD", "28L"): "40227B2E",
    }


def test_the_hayward_block_decodes_and_encodes():
    block = FasBlock.decode(HAYWARD)
    assert (block.airport, block.runway, block.path_id, block.provider) == ("KHWD", "28L", "W28A", "WAAS")
    assert (block.ltp_latitude, block.ltp_longitude) == pytest.approx((37.6551844, -122.1147588), abs=1e-7)
    assert (block.ltp_height_m, block.tch_m, block.glide_path_deg) == pytest.approx((-17.2, 35 * FT, 3.1))
    assert (block.encode(), block.crc) == (HAYWARD, "40227B2E")


def test_fields_that_no_published_block_uses():
    block = hayward(provider="EGNOS", runway="9R", performance="CAT I", route="Y", path_selector=48)
    data = replace(block, tch_m=15, tch_unit="m", length_offset_m=None, val_m=None).encode()
    assert (data[0], *data[5:8], *data[28:30], *data[33:36]) == (
        0x10,
        0x49,
        0xC9,
        48,
        0x2C,
        0x81,
        255,
        200,
        175,
    )
    assert data == sealed(data[:36])


def test_rounding_never_widens_an_alert_limit():
    block = FasBlock.decode(hayward(hal_m=39.99, val_m=35.19, length_offset_m=1).encode())
    assert (block.hal_m, block.val_m, block.length_offset_m) == (39.8, 35, 8)


@pytest.mark.parametrize("east", [1, -1])
def test_an_fpap_across_the_antimeridian(east):
    data = hayward(ltp_longitude=179.99 * east, fpap_longitude=-179.98 * east).encode()
    assert int.from_bytes(data[25:28], "little", signed=True) == 216_000 * east
    assert FasBlock.decode(data).fpap_longitude == pytest.approx(-179.98 * east, abs=STEP_DEG / 2)


def test_any_block_survives_a_round_trip():
    chance = random.Random(3)
    for _ in range(200):
        latitude, longitude = chance.uniform(-89, 89), chance.uniform(-180, 180)
        unit, step = chance.choice([("ft", 0.1 * FT), ("m", 0.05)])
        block = FasBlock(
            operation=chance.randrange(16),
            provider=chance.choice(list(PROVIDERS)),
            airport="".join(chance.choices("AKZ059", k=chance.choice([3, 4]))),
            runway=f"{chance.randint(1, 36)}{chance.choice(['', *'LCR'])}",
            performance=chance.choice(["APV", "CAT I"]),
            route=chance.choice(["", *"AHJZ"]),
            path_selector=chance.randrange(49),
            path_id="".join(chance.choices("EW09", k=4)),
            ltp_latitude=latitude,
            ltp_longitude=longitude,
            ltp_height_m=chance.randrange(65536) / 10 - 512,
            fpap_latitude=latitude + chance.uniform(-0.9, 0.9),
            fpap_longitude=math.remainder(longitude + chance.uniform(-0.9, 0.9), 360),
            tch_m=chance.randrange(32768) * step,
            tch_unit=unit,
            glide_path_deg=chance.randrange(9001) / 100,
            course_width_m=80 + chance.randrange(256) / 4,
            length_offset_m=chance.choice([None, chance.randrange(255) * 8]),
            hal_m=chance.randrange(256) * 0.2,
            val_m=chance.randrange(256) * 0.2,
        )
        assert asdict(FasBlock.decode(block.encode())) == pytest.approx(asdict(block), abs=STEP_DEG / 2)


def test_any_flipped_bit_is_caught():
    for bit in range(320):
        with pytest.raises(InputError, match="corrupt"):
            FasBlock.decode((int.from_bytes(HAYWARD) ^ 1 << bit).to_bytes(40))


@pytest.mark.parametrize("data", [b"", HAYWARD[:36], HAYWARD + b"\0"])
def test_a_wrong_length_is_refused(data):
    with pytest.raises(InputError, match="40 bytes"):
        FasBlock.decode(data)


@pytest.mark.parametrize(
    ("offset", "byte", "message"),
    [
        (0, 0x80, "provider 8"),
        (1, 0x44, "unused bits"),
        (5, 37, "runway"),
        (6, 2, "designator 2"),
        (7, 49, "48"),
    ],
)
def test_a_good_crc_does_not_excuse_a_bad_field(offset, byte, message):
    with pytest.raises(InputError, match=message):
        FasBlock.decode(sealed(HAYWARD[:offset] + bytes([byte]) + HAYWARD[offset + 1 : 36]))


@pytest.mark.parametrize(
    ("field", "value"),
    {
        "operation": 16,
        "provider": "GPS",
        "airport": "KHWDX",
        "runway": "37",
        "performance": "CAT II",
        "route": "O",
        "path_selector": 1.5,
        "path_id": "w28a",
        "ltp_latitude": math.nan,
        "ltp_longitude": 181,
        "ltp_height_m": -513,
        "fpap_latitude": 39,
        "fpap_longitude": 122.14,
        "tch_m": 999,
        "tch_unit": "NM",
        "glide_path_deg": -3,
        "course_width_m": 79,
        "length_offset_m": 2033,
        "hal_m": 52,
        "val_m": -1,
    }.items(),
)
def test_every_field_is_checked(field, value):
    with pytest.raises(InputError):
        hayward(**{field: value})
