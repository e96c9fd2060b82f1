"""The standards that a job relies on, and the practice's copies of them (VSB6 C, part 3)."""

from calculations.c1.editions import CURRENT_EDITION
from certification.documents import snapshot as kept
from certification.models import Standard, StandardCopy, Vehicle
from certification.procedure.dossier import Dossier

_CITED = {
    Standard.VSB6: (
        CURRENT_EDITION.title,
        "National Heavy Vehicle Regulator, Vehicle Standards Bulletin 6",
    ),
    Standard.ADR_58: (
        "ADR 58, Requirements for Omnibuses Designed for Hire and Reward",
        "For the tail shaft guards of a bus over 4.5 t, as code C1 requires",
    ),
    Standard.DANGEROUS_GOODS: (
        "Australian Dangerous Goods Code",
        "For the tail shaft guards of a vehicle that carries dangerous goods, as code C1 requires",
    ),
}


def applying_to(vehicle: Vehicle) -> list[Standard]:
    is_heavy_bus = vehicle.is_bus_over_4500_kg or (vehicle.kind == "bus" and vehicle.gvm_kg > 4500)
    applies = {
        Standard.VSB6: True,
        Standard.ADR_58: is_heavy_bus,
        Standard.DANGEROUS_GOODS: vehicle.dangerous_goods,
    }
    return [standard for standard, does in applies.items() if does]


def relied_on(dossier: Dossier) -> list[kept.Standard]:
    cited = [_CITED[standard] for standard in applying_to(dossier.job.vehicle)]
    if dossier.job.within_manufacturer_specification and dossier.specification:
        cited.append(("Manufacturer’s specification", dossier.specification))
    if dossier.as_built and (reference := dossier.as_built.layout.manufacturer_reference):
        cited.append(("Manufacturer’s limits", reference))
    return [kept.Standard(title=title, detail=detail) for title, detail in cited]


def copies(dossier: Dossier) -> list[StandardCopy]:
    job = dossier.job
    applying = [*applying_to(job.vehicle), Standard.OTHER]
    return list(job.practice.standard_copies.filter(standard__in=applying)) if job.practice else []
