"""The SBAS final approach segment (FAS) data block: 36 bytes and their CRC. The layout is second-hand."""

import re
import struct
from dataclasses import dataclass
from typing import Literal, Self, TypeVar

from pansops.criteria.catalogue import CATALOGUE
from pansops.criteria.ranges import Range
from pansops.errors import InputError, suggest
from pansops.units import FT, round_up

PROVIDERS = {
    "WAAS": 0,
    "EGNOS": 1,
    "MSAS": 2,
    "GAGAN": 3,
    "SDCM": 4,
    "BDSBAS": 5,
    "KASS": 6,
    "A-SBAS": 7,
    "GBAS": 14,
    "any": 15,
}

_Name = TypeVar("_Name", bound=str)
_PERFORMANCES: dict[Literal["APV", "CAT I"], int] = {"APV": 0, "CAT I": 1}
VAL_KEYS = {"APV": "fas_val_apv_1", "CAT I": "fas_val_cat_1"}
_RUNWAY_LETTERS = ("", "R", "C", "L")
_TCH_STEP_M = {"ft": 0.1 * FT, "m": 0.05}
_PER_DEGREE = 7_200_000  # positions count 0.0005″
_NO_OFFSET = 255
_LAYOUT = struct.Struct("<B4sBBB4siiH3s3sHHBBBB")


@dataclass(frozen=True, kw_only=True)
class FasBlock:
    """Positions are in degrees north and east. `ltp_height_m` is above the ellipsoid, not sea level.

    `tch_unit` is the unit in which the TCH is coded. Without `val_m` the block takes that of its
    performance; LP has a VAL of zero.
    """

    operation: int = 0
    provider: str
    airport: str
    runway: str
    performance: Literal["APV", "CAT I"] = "APV"
    route: str = ""
    path_selector: int = 0
    path_id: str
    ltp_latitude: float
    ltp_longitude: float
    ltp_height_m: float
    fpap_latitude: float
    fpap_longitude: float
    tch_m: float = 15.0
    tch_unit: Literal["ft", "m"] = "m"
    glide_path_deg: float = 3.0
    course_width_m: float = 105.0
    length_offset_m: float | None = None
    hal_m: float = CATALOGUE["fas_hal"].value.si
    val_m: float | None = None

    def __post_init__(self) -> None:
        self._check_names()
        object.__setattr__(self, "runway", self.runway.zfill(3 if self.runway[-1].isalpha() else 2))
        if self.val_m is None:
            object.__setattr__(self, "val_m", CATALOGUE[VAL_KEYS[self.performance]].value.si)
        self._check_numbers()

    def _check_names(self) -> None:
        for what, name, known in (
            ("an SBAS provider", self.provider, PROVIDERS),
            ("a performance designator", self.performance, _PERFORMANCES),
            ("a TCH unit", self.tch_unit, _TCH_STEP_M),
        ):
            if name not in known:
                raise InputError(f"{name!r} is not {what}. {suggest(name, known)}")
        for what, text, pattern, accepted in (
            ("an airport", self.airport, "[A-Z0-9]{3,4}", "three or four capitals or digits"),
            (
                "a runway",
                self.runway,
                "(0?[1-9]|[12][0-9]|3[0-6])[RCL]?",
                "01 to 36, with L, C or R if it has one",
            ),
            ("a route", self.route, "[A-HJ-NP-Z]?", "one capital other than I and O, or nothing"),
            (
                "a path identifier",
                self.path_id,
                "[A-Z0-9]{3,4}",
                "three or four capitals or digits, such as W28A",
            ),
        ):
            if not re.fullmatch(pattern, text):
                raise InputError(f"{text!r} is not {what} that a FAS data block can hold. Give {accepted}.")

    def _check_numbers(self) -> None:
        for what, number, highest in (
            ("an operation type", self.operation, 15),
            ("a path selector", self.path_selector, 48),
        ):
            if not (isinstance(number, int) and 0 <= number <= highest):
                raise InputError(f"{what} of {number} is out of range. Give a whole number, 0 to {highest}.")
        for value, limits in (
            (self.ltp_latitude, Range("an LTP latitude", -90, 90, "deg")),
            (self.ltp_longitude, Range("an LTP longitude", -180, 180, "deg")),
            (self.ltp_height_m, Range("an LTP height", -512, 6041.5)),
            (self.fpap_latitude, Range("an FPAP latitude", -90, 90, "deg")),
            (self.fpap_longitude, Range("an FPAP longitude", -180, 180, "deg")),
            (self.tch_m, Range("a TCH", 0, 0x7FFF * _TCH_STEP_M[self.tch_unit])),
            (self.glide_path_deg, Range("a glide path", 0, 90, "deg")),
            (self.course_width_m, Range("a course width", 80, 143.75)),
            (self.length_offset_m, Range("a length offset", 0, 2032)),
            (self.hal_m, Range("a HAL", 0, 51)),
            (self.val_m, Range("a VAL", 0, 51)),
        ):
            if value is not None:
                limits.check(value)
        for axis, steps in zip(("latitude", "longitude"), self._fpap_steps(), strict=True):
            Range(f"an FPAP {axis} from the LTP", -1, 1, "deg", _PER_DEGREE).check(steps)

    def _fpap_steps(self) -> tuple[int, int]:
        # Both ends are rounded first, so that the FPAP that a receiver rebuilds is the nearest to the true one.
        return (
            _steps(self.fpap_latitude) - _steps(self.ltp_latitude),
            _wrapped(_steps(self.fpap_longitude) - _steps(self.ltp_longitude)),
        )

    def encode(self) -> bytes:
        """All 40 bytes. Values go to the nearest step, but the length offset up and the alert limits down."""
        body = _LAYOUT.pack(
            self.operation | PROVIDERS[self.provider] << 4,
            _pack_name(self.airport),
            int(self.runway[:2]) | _RUNWAY_LETTERS.index(self.runway[2:]) << 6,
            _PERFORMANCES[self.performance] | (ord(self.route or " ") & 0x1F) << 3,
            self.path_selector,
            _pack_name(self.path_id),
            _steps(self.ltp_latitude),
            _steps(self.ltp_longitude),
            round((self.ltp_height_m + 512) * 10),
            *(steps.to_bytes(3, "little", signed=True) for steps in self._fpap_steps()),
            round(self.tch_m / _TCH_STEP_M[self.tch_unit]) | (self.tch_unit == "m") << 15,
            round(self.glide_path_deg * 100),
            round((self.course_width_m - 80) * 4),
            _NO_OFFSET if self.length_offset_m is None else int(round_up(self.length_offset_m / 8, 1)),
            *(int((limit or 0) * 5 + 1e-9) for limit in (self.hal_m, self.val_m)),
        )
        return body + _crc(body)

    @property
    def crc(self) -> str:
        """Eight hexadecimal digits, as published."""
        return self.encode()[-4:].hex().upper()

    @classmethod
    def decode(cls, data: bytes) -> Self:
        if len(data) != _LAYOUT.size + 4:
            raise InputError(f"a FAS data block has 40 bytes with its CRC, and this has {len(data)}.")
        body, crc = data[:-4], data[-4:]
        if crc != _crc(body):
            raise InputError(
                f"the FAS data block is corrupt: it ends in the CRC {crc.hex().upper()}, "
                f"but its contents give {_crc(body).hex().upper()}."
            )
        service, airport, runway, approach, selector, path_id, *geometry = _LAYOUT.unpack(body)
        latitude, longitude, height, north, east, tch, angle, width, offset, hal, val = geometry
        tch_unit: Literal["ft", "m"] = "m" if tch >> 15 else "ft"
        block = cls(
            operation=service & 0x0F,
            provider=_named(service >> 4, PROVIDERS, "SBAS provider"),
            airport=_unpack_name(airport),
            runway=f"{runway & 0x3F:02}{_RUNWAY_LETTERS[runway >> 6]}",
            performance=_named(approach & 0x07, _PERFORMANCES, "performance designator"),
            route=chr(0x40 | approach >> 3) if approach >> 3 else "",
            path_selector=selector,
            path_id=_unpack_name(path_id),
            ltp_latitude=latitude / _PER_DEGREE,
            ltp_longitude=longitude / _PER_DEGREE,
            ltp_height_m=(height - 5120) / 10,
            fpap_latitude=(latitude + int.from_bytes(north, "little", signed=True)) / _PER_DEGREE,
            fpap_longitude=_wrapped(longitude + int.from_bytes(east, "little", signed=True)) / _PER_DEGREE,
            tch_m=round((tch & 0x7FFF) * _TCH_STEP_M[tch_unit], 6),
            tch_unit=tch_unit,
            glide_path_deg=angle / 100,
            course_width_m=80 + width / 4,
            length_offset_m=None if offset == _NO_OFFSET else offset * 8.0,
            hal_m=hal / 5,
            val_m=val / 5,
        )
        # Otherwise the block would show a CRC that is not the one it came with.
        if block.encode() != data:
            raise InputError("the FAS data block sets unused bits in its airport or path identifier.")
        return block


def _crc(body: bytes) -> bytes:
    """CRC-32Q, taking each byte's least significant bit first."""
    register = 0
    for byte in body:
        register ^= byte
        for _ in range(8):
            register = register >> 1 ^ (0xD5828281 if register & 1 else 0)
    return register.to_bytes(4, "little")


def _steps(degrees: float) -> int:
    return round(degrees * _PER_DEGREE)


def _wrapped(steps: int) -> int:
    half_turn = 180 * _PER_DEGREE
    return steps if abs(steps) <= half_turn else (steps + half_turn) % (2 * half_turn) - half_turn


def _pack_name(name: str) -> bytes:
    return bytes(ord(character) & 0x3F for character in reversed(name.ljust(4)))


def _unpack_name(packed: bytes) -> str:
    return "".join(chr(code if code & 0x20 else code | 0x40) for code in reversed(packed)).rstrip(" ")


def _named(code: int, codes: dict[_Name, int], what: str) -> _Name:
    for name, own in codes.items():
        if own == code:
            return name
    known = ", ".join(f"{own} ({name})" for name, own in codes.items())
    raise InputError(f"the FAS data block has {what} {code}. Those defined are {known}.")
