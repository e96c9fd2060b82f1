"""Every limit and factor of code C1, for each edition of VSB6 Section C."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf


@dataclass(frozen=True, kw_only=True)
class Duty:
    """What differs between light and heavy duty vehicles."""

    name: str
    road_speed_kmh: float
    recommended_angle_deg: float
    max_angle_deg: float


@dataclass(frozen=True, kw_only=True)
class Edition:
    key: str
    title: str
    clauses: Mapping[str, str]

    heavy_vehicle_over_kg: float
    light_duty_up_to_kg: Mapping[str, float]
    light: Duty
    heavy: Duty

    overspeed_factor: float
    inboard_slip_factor: float
    fixed_length_factor: float
    # (worst joint angle up to which it applies, share of the adjusted critical speed)
    safe_speed_shares: tuple[tuple[float, float], ...]
    max_length_mm: float

    min_angle_deg: float
    high_angle_over_deg: float
    inter_axle_difference_deg: float
    min_non_uniformity: float
    max_non_uniformity: float
    max_equivalent_angle_deg: float
    relation_band_deg2: float
    out_of_plane_deg: float

    engagement_diameters: float
    clearance_diameters: float
    guards_on_dangerous_goods: bool
    guards_recommended_over_kg: float | None

    def duty(self, kind: str, gvm_kg: float) -> Duty:
        return self.light if gvm_kg <= self.light_duty_up_to_kg[kind] else self.heavy

    def slip_factor(self, slip: str) -> float:
        return self.inboard_slip_factor if slip == "inboard" else self.fixed_length_factor

    def safe_speed_share(self, worst_angle_deg: float) -> float:
        return next(share for up_to, share in self.safe_speed_shares if worst_angle_deg <= up_to)


def _cite(prefix: str, headings: Mapping[str, str]) -> dict[str, str]:
    return {check: f"{prefix} {heading}" for check, heading in headings.items()}


VSB6_3_2 = Edition(
    key="vsb6-3.2",
    title="VSB6 version 3.2, Section C, Modification Code C1",
    clauses=_cite(
        "VSB6 C1",
        {
            "scope": "part 1, Scope",
            "design-speed": "part 5, Calculation of maximum operating speed",
            "safe-speed": "part 5, Calculation of safe operating speed",
            "shaft-length": "part 5, Maximum safe length of a tail shaft",
            "design-torque": "part 5, Tail shaft design",
            "torque": "part 5, Tail shaft design",
            "joint-angle": "part 5, Operating angles of universal joints",
            "non-uniformity": "part 5, Angular relationship between joints: calculation",
            "joint-relation": "part 5, Angular relationship between joints: nomogram",
            "phasing": "part 5, Universal joints",
            "slip-engagement": "part 5, Universal joints",
            "slip-clearance": "part 5, Universal joints",
            "suspension-travel": "part 5, Tail shaft design",
            "guard": "part 5, Tail shaft guard",
        },
    ),
    heavy_vehicle_over_kg=4500,
    light_duty_up_to_kg={"truck": 12_000, "bus": 5000},
    light=Duty(name="light", road_speed_kmh=160, recommended_angle_deg=6, max_angle_deg=6),
    heavy=Duty(name="heavy", road_speed_kmh=135, recommended_angle_deg=4, max_angle_deg=6),
    overspeed_factor=1.2,
    inboard_slip_factor=0.80,
    fixed_length_factor=0.92,
    safe_speed_shares=((inf, 0.75),),
    max_length_mm=1500,
    min_angle_deg=0.5,
    high_angle_over_deg=4,
    inter_axle_difference_deg=1,
    min_non_uniformity=0,
    max_non_uniformity=0.008,
    max_equivalent_angle_deg=5.12,
    relation_band_deg2=3,
    out_of_plane_deg=0.5,
    engagement_diameters=1.5,
    clearance_diameters=1.0,
    guards_on_dangerous_goods=True,
    guards_recommended_over_kg=None,
)

VSB6_EARLIER = replace(
    VSB6_3_2,
    key="vsb6-earlier",
    title="VSB6 earlier edition, Section C, Modification Code C1",
    clauses=_cite(
        "VSB6 Section C (earlier edition)",
        {
            "scope": "1, Scope",
            "design-speed": "6.3, Length of shafts",
            "safe-speed": "6.3, Length of shafts",
            "shaft-length": "6.3, Length of shafts",
            "design-torque": "6.2, Design data",
            "torque": "5, General requirements",
            "joint-angle": "6.5, Calculation of operating angles",
            "non-uniformity": "6.7, Non-uniformity: calculation approach",
            "joint-relation": "6.6, Non-uniformity: nomogram approach",
            "phasing": "6.8, Phasing of yokes",
            "slip-engagement": "6.9, Length of slip in slip joints",
            "slip-clearance": "6.9, Length of slip in slip joints",
            "suspension-travel": "6.2, Design data",
            "guard": "5, General requirements",
        },
    ),
    light=replace(VSB6_3_2.light, max_angle_deg=8),
    safe_speed_shares=((0.5, 0.85), (4, 0.65), (inf, 0.50)),
    guards_on_dangerous_goods=False,
    # ADR categories NB1 and MD3 run from here up to a heavy vehicle's mass.
    guards_recommended_over_kg=3500,
)

CURRENT_EDITION = VSB6_3_2
EDITIONS = {edition.key: edition for edition in (VSB6_3_2, VSB6_EARLIER)}
