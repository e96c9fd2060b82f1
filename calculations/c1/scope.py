"""Whether the code covers the vehicle, and its duty class."""

from calculations.c1.comparing import KG
from calculations.c1.editions import Duty, Edition
from calculations.c1.reporting import VEHICLE, Topic
from calculations.c1.rules import vehicle as rules
from calculations.findings import Finding, Status, Step
from calculations.layout import Vehicle

SCOPE = Topic("scope", "Scope and duty")


def scope_finding(vehicle: Vehicle, edition: Edition, duty: Duty) -> Finding:
    gvm = f"{vehicle.gvm_kg:.12g} kg"
    threshold = KG.show(edition.heavy_vehicle_over_kg)
    light_up_to = KG.show(edition.light_duty_up_to_kg[vehicle.kind])
    status = rules.scope(vehicle.gvm_kg, edition.heavy_vehicle_over_kg).status
    if status is Status.PASS:
        message = f"A {vehicle.kind} of {gvm} GVM is a heavy vehicle, of {duty.name} duty."
    else:
        message = (
            f"A {vehicle.kind} of {gvm} GVM is not a heavy vehicle, which is one over {threshold}. "
            f"It is checked as {duty.name} duty."
        )
    rule = f"light for a {vehicle.kind} up to {light_up_to} GVM, otherwise heavy"
    finding = SCOPE.finding(
        edition,
        VEHICLE,
        status,
        message,
        working=[Step("GVM", "", "", gvm), Step("Duty", rule, "", duty.name)],
        remedy="Check the GVM. A light vehicle is normally certified under its own scheme.",
    )
    # Not a `Comparison`: this is the one limit that a value must exceed, not merely reach.
    return finding._replace(
        value=vehicle.gvm_kg,
        limit=edition.heavy_vehicle_over_kg,
        unit=KG.symbol,
        value_text=gvm,
        limit_text=f"over {threshold}",
    )
