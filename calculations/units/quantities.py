"""The quantities that can be typed, and the units that each accepts."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

_INCH_MM = 25.4
_POUND_KG = 0.45359237
_GRAVITY = 9.80665
_POUND_FORCE_N = _POUND_KG * _GRAVITY
_PSI_MPA = _POUND_FORCE_N / _INCH_MM**2


@dataclass(frozen=True)
class Unit:
    symbol: str
    factor: float
    """How many of the quantity's own unit make one of these."""
    spellings: str = ""
    runs_to_thousands: bool = False
    """Whether 1,500 is plainly fifteen hundred, as it is in millimetres but not in metres."""


def unit_key(spelling: str) -> str:
    """
    >>> unit_key("N·m") == unit_key("n-m") == unit_key("Nm.")
    True
    """
    return re.sub(r"[ .·⋅^_-]|(?<=\w)\*(?=\w)", "", spelling.lower()).translate(_POWERS)


_POWERS = str.maketrans("²³μ", "23u")


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    example: str
    units: tuple[Unit, ...] = field(repr=False)
    """The first is the quantity's own: bare numbers are in it, and so is every result."""
    ambiguous: Mapping[str, str] = field(default_factory=dict, repr=False)
    _by_key: dict[str, Unit] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        for unit in self.units:
            for spelling in (unit.symbol, *unit.spellings.split()):
                self._by_key[unit_key(spelling)] = unit

    @property
    def unit(self) -> str:
        return self.units[0].symbol

    def find_unit(self, spelling: str) -> Unit | None:
        key = unit_key(spelling)
        return self._by_key.get(key) if key else None


# fmt: off
LENGTH = Quantity("length", '1500, 1.5 m or 3 1/2"', (
    Unit("mm", 1, "millimetre millimetres millimeter millimeters mms", True),
    Unit("cm", 10, "centimetre centimetres centimeter centimeters"),
    Unit("m", 1000, "metre metres meter meters mtr mtrs"),
    Unit("in", _INCH_MM, '" inch inches ins'),
    Unit("ft", 12 * _INCH_MM, "' foot feet"),
    Unit("thou", _INCH_MM / 1000),
), {"mil": "millimetres (mm) or thousandths of an inch (thou)",
    "mils": "millimetres (mm) or thousandths of an inch (thou)"})

ANGLE = Quantity("angle", "2.5, -1.4° or 4°30'", (
    Unit("°", 1, "* deg degs degree degrees"),
    Unit("rad", 180 / math.pi, "rads radian radians"),
    Unit("'", 1 / 60, "min mins minutes"),
))

RATIO = Quantity("ratio", "0.85 or 4.11:1", (Unit("", 1),))
NUMBER = Quantity("number", "1.25", (Unit("", 1),))
FRACTION = Quantity("share", "0.6 or 60%", (Unit("", 1), Unit("%", 0.01, "percent pct")))

TORQUE = Quantity("torque", "2200, 2.2 kN·m or 1650 lb-ft", (
    Unit("N·m", 1, "n/m newtonmetre newtonmetres newtonmeter newtonmeters", True),
    Unit("kN·m", 1000, "kn/m"),
    Unit("lb-ft", _POUND_FORCE_N * 0.3048,
         "ftlb ftlbs lbsft lbfft ftlbf ft/lb ft/lbs lb/ft lbs/ft footpounds poundfeet", True),
    Unit("lb-in", _POUND_FORCE_N * 0.0254, "inlb inlbs lbsin lbfin inlbf in/lb in/lbs", True),
    Unit("kgf·m", _GRAVITY, "kgm mkg"),
    Unit("N·mm", 0.001, "", True),
))

MASS = Quantity("mass", "22,500 kg or 22.5 t", (
    Unit("kg", 1, "kgs kilo kilos kilogram kilograms", True),
    Unit("t", 1000, "tonne tonnes"),
    Unit("lb", _POUND_KG, "lbs pound pounds", True),
    Unit("g", 0.001, "gram grams", True),
), dict.fromkeys(("ton", "tons"), "tonnes of 1000 kg (t) or imperial tons of 2240 lb"))

SPEED = Quantity("road speed", "100 km/h or 60 mph", (
    Unit("km/h", 1, "kph kmh kmph km/hr kmhr kms/h kms/hr k/h"),
    Unit("mph", 1.609344, "mi/h"),
    Unit("m/s", 3.6),
))

RPM = Quantity("rotational speed", "2400 rpm", (
    Unit("rpm", 1, "r/min rev/min revs/min revs /min min-1", True),
    Unit("rad/s", 30 / math.pi),
))

FORCE = Quantity("force", "15,000 N or 15 kN", (
    Unit("N", 1, "newton newtons", True),
    Unit("kN", 1000),
    Unit("lbf", _POUND_FORCE_N, "lb lbs", True),
    Unit("kgf", _GRAVITY, "kg", True),
))

STRESS = Quantity("stress", "950 MPa or 138 ksi", (
    Unit("MPa", 1, "n/mm2", True),
    Unit("GPa", 1000),
    Unit("psi", _PSI_MPA, "lb/in2 lbf/in2", True),
    Unit("ksi", 1000 * _PSI_MPA, "kpsi"),
))

MODULUS = Quantity("modulus", "207 GPa or 30e6 psi", (
    Unit("GPa", 1, "kn/mm2"),
    Unit("MPa", 0.001, "n/mm2", True),
    Unit("Pa", 1e-9, "n/m2", True),
    Unit("psi", _PSI_MPA / 1000, "lb/in2 lbf/in2", True),
    Unit("ksi", _PSI_MPA, "kpsi", True),
    Unit("Mpsi", 1000 * _PSI_MPA, "msi"),
))

STIFFNESS = Quantity("stiffness", "500 N/mm", (
    Unit("N/mm", 1, "", True),
    Unit("kN/mm", 1000, "mn/m"),
    Unit("N/m", 0.001, "", True),
    Unit("kN/m", 1, "", True),
    Unit("lbf/in", _POUND_FORCE_N / _INCH_MM, "lb/in lbs/in", True),
))

FREQUENCY = Quantity("frequency", "172 Hz", (
    Unit("Hz", 1, "hertz cps c/s", True),
    Unit("kHz", 1000),
    Unit("rad/s", 0.5 / math.pi, "rad/sec rads", True),
    Unit("rpm", 1 / 60, "cpm r/min rev/min 1/min u/min", True),
))

POWER = Quantity("power", "37 kW or 50 hp", (
    Unit("kW", 1, "kilowatt kilowatts"),
    Unit("W", 0.001, "watt watts", True),
    Unit("hp", 0.55 * 0.3048 * _POUND_FORCE_N, "bhp horsepower"),
    Unit("PS", 0.075 * _GRAVITY),
))

DENSITY = Quantity("density", "7850 kg/m³", (
    Unit("kg/m³", 1, "kgm3", True),
    Unit("g/cm³", 1000, "g/cc t/m3"),
    Unit("lb/in³", _POUND_KG / 0.0254**3),
    Unit("lb/ft³", _POUND_KG / 0.3048**3),
))

INERTIA = Quantity("moment of inertia", "0.052 kg·m²", (
    Unit("kg·m²", 1),
    Unit("kg·cm²", 1e-4, "", True),
    Unit("kg·mm²", 1e-6, "", True),
    Unit("lb·in²", _POUND_KG * 0.0254**2),
    Unit("lb·ft²", _POUND_KG * 0.3048**2),
    Unit("lbf·in·s²", _POUND_FORCE_N * 0.0254, "lbins2 lbinsec2"),
))

HOURS = Quantity("time", "5000 h", (Unit("h", 1, "hr hrs hour hours", True),))
# fmt: on
