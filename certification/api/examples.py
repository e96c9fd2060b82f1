"""Sample requests for the schema, ready to try from its page."""

from certification.samples.layouts import two_shafts

LAYOUT = two_shafts().model_dump(mode="json", exclude_unset=True)
NEW_JOB = {
    "vehicle": {
        "vin": "6F5000000MA123456",
        "make": "Sample",
        "model": "4x2",
        "manufactured": "2019-03",
        "gvm_kg": 22500,
        "adr_category": "NC",
        "dangerous_goods": False,
        "guards_originally_fitted": False,
    },
    "kind_of_work": "redesign",
    "sleeved_tube": False,
    "within_manufacturer_specification": False,
    "layout": LAYOUT,
}
