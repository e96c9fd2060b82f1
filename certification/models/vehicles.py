"""The vehicle as it is known today. A sealed record keeps its own copy."""

import math

from django.db import models

from certification.models.people import Organisation


class AdrCategory(models.TextChoices):
    NA = "NA", "NA: light goods vehicle"
    NB1 = "NB1", "NB1: medium goods vehicle, to 4.5 t"
    NB2 = "NB2", "NB2: medium goods vehicle, over 4.5 t"
    NC = "NC", "NC: heavy goods vehicle, over 12 t"
    MD1 = "MD1", "MD1: light bus, to 3.5 t and 12 seats"
    MD2 = "MD2", "MD2: light bus, to 3.5 t, over 12 seats"
    MD3 = "MD3", "MD3: light bus, to 4.5 t"
    MD4 = "MD4", "MD4: light bus, over 4.5 t"
    ME = "ME", "ME: heavy bus, over 5 t"


# Over the first and up to the second, from the ADRs' vehicle categories.
_GVM_RANGES_KG = {
    "NA": (0, 3500),
    "NB1": (3500, 4500),
    "NB2": (4500, 12000),
    "NC": (12000, math.inf),
    "MD1": (0, 3500),
    "MD2": (0, 3500),
    "MD3": (3500, 4500),
    "MD4": (4500, 5000),
    "ME": (5000, math.inf),
}


class Vehicle(models.Model):
    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="vehicles")
    version = models.PositiveIntegerField(default=1)
    make = models.CharField(max_length=60)
    model = models.CharField(max_length=80)
    manufactured = models.DateField()  # the first of the month
    vin = models.CharField("VIN", max_length=17, blank=True, db_index=True)
    chassis_number = models.CharField(max_length=40, blank=True)
    registration = models.CharField(max_length=20, blank=True)
    body_type = models.CharField(max_length=60, blank=True)
    gvm_kg = models.FloatField("GVM")
    adr_category = models.CharField("ADR category", max_length=3, choices=AdrCategory)
    operator = models.CharField("registered operator", max_length=160, blank=True)
    advanced_braking = models.CharField("advanced braking system", max_length=120, blank=True)
    dangerous_goods = models.BooleanField()
    guards_originally_fitted = models.BooleanField()
    self_levelling_suspension = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(vin="", chassis_number=""), name="vehicle_is_identified"
            )
        ]

    def __str__(self) -> str:
        return f"{self.make} {self.model}"

    @property
    def identifier(self) -> str:
        return self.vin or self.chassis_number

    @property
    def kind(self) -> str:
        return "bus" if self.adr_category.startswith("M") else "truck"

    @property
    def is_bus_over_4500_kg(self) -> bool:
        return self.adr_category in (AdrCategory.MD4, AdrCategory.ME)

    @property
    def gvm_suits_category(self) -> bool:
        """A re-rated vehicle may differ, but so may a slip that would relax the code's limits."""
        over_kg, up_to_kg = _GVM_RANGES_KG[self.adr_category]
        return over_kg < self.gvm_kg <= up_to_kg
