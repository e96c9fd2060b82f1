"""Every section of an axle shaft in every duty, and the life that they add up to."""

from dataclasses import asdict, dataclass
from typing import Any

from calculations.axle.case import AxleCase
from calculations.axle.fatigue import (
    Fatigue,
    endurance_limit_mpa,
    life_status,
    miner_life_hours,
    section_fatigue,
)
from calculations.axle.loads import Loads, diagram, duty_loads
from calculations.axle.stresses import Stresses, section_stresses


@dataclass(frozen=True)
class DutyResult:
    """`stresses` and `fatigue` have an item for each section."""

    loads: Loads
    turns_per_hour: float
    stresses: tuple[Stresses, ...]
    fatigue: tuple[Fatigue, ...]


@dataclass(frozen=True)
class SectionResult:
    """The worst over all duties. A life of None is unlimited; 0 is above the S-N line's top."""

    endurance_limit_mpa: float
    safety_factor: float | None
    least_diameter_mm: float
    life_hours: float | None


@dataclass(frozen=True)
class Assessment:
    case: AxleCase
    duties: tuple[DutyResult, ...]
    sections: tuple[SectionResult, ...]

    @property
    def life_hours(self) -> float | None:
        return _least([section.life_hours for section in self.sections])

    @property
    def safety_factor(self) -> float | None:
        return _least([section.safety_factor for section in self.sections])

    @property
    def is_strong_enough(self) -> bool:
        """It has the required margin on yield, and a life that the S-N line can state."""
        factor = self.safety_factor
        return self.life_hours != 0 and (
            factor is None or factor >= self.case.required_safety_factor
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "duties": [self._duty_json(index) for index in range(len(self.duties))],
            "sections": [
                {
                    "name": self.case.section_label(index),
                    **asdict(section),
                    "life_status": life_status(section.life_hours).value,
                }
                for index, section in enumerate(self.sections)
            ],
            "safety_factor": self.safety_factor,
            "life_hours": self.life_hours,
            "life_status": life_status(self.life_hours).value,
            "strong_enough": self.is_strong_enough,
        }

    def _duty_json(self, index: int) -> dict[str, Any]:
        duty = self.duties[index]
        sections = []
        for number, (stresses, fatigue) in enumerate(zip(duty.stresses, duty.fatigue, strict=True)):
            values = asdict(stresses) | asdict(fatigue)
            name = self.case.section_label(number)
            cut = values.pop("cut")
            sections.append({"name": name, "moment_nm": stresses.cut.moment_nm, **cut, **values})
        return {
            "name": self.case.duty_label(index),
            **asdict(duty.loads),
            "inner_bearing_n": duty.loads.inner_bearing_n,
            "outer_bearing_n": duty.loads.outer_bearing_n,
            "sections": sections,
            "diagram": [
                {"at_mm": at_mm, **asdict(cut), "shear_n": cut.shear_n, "moment_nm": cut.moment_nm}
                for at_mm, cut in diagram(self.case, duty.loads)
            ],
        }


def assess(case: AxleCase) -> Assessment:
    duties = []
    for duty in case.duties:
        loads = duty_loads(case, duty)
        stresses = tuple(section_stresses(case, loads, section) for section in case.sections)
        fatigue = tuple(
            section_fatigue(case.material, section, each)
            for section, each in zip(case.sections, stresses, strict=True)
        )
        turns_per_hour = duty.time_share * loads.axle_speed_rpm * 60
        duties.append(DutyResult(loads, turns_per_hour, stresses, fatigue))
    sections = tuple(
        SectionResult(
            endurance_limit_mpa=endurance_limit_mpa(case.material, section.diameter_mm),
            safety_factor=_least([duty.stresses[index].safety_factor for duty in duties]),
            least_diameter_mm=max(duty.stresses[index].least_diameter_mm for duty in duties),
            life_hours=miner_life_hours(
                (duty.turns_per_hour, duty.fatigue[index].cycles) for duty in duties
            ),
        )
        for index, section in enumerate(case.sections)
    )
    return Assessment(case, tuple(duties), sections)


def _least(values: list[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)
