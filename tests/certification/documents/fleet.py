"""Five sample jobs of different shapes. Their figures are made up and describe no real vehicle.

It uses only what the first release had, so that a benchmark can give that release the same job.
"""

from io import BytesIO
from math import radians, tan

from PIL import Image, ImageDraw

from calculations.layout import parse_layout
from certification.models import EvidenceKind
from certification.procedure.evidence import add_evidence
from certification.samples.walk import Walk
from certification.uploads import Upload

LIGHT = {"diameter": 76.2, "wall": 2.1, "rating": 4500, "spline": 35, "series": "Series L"}
HEAVY = {"diameter": 114.3, "wall": 6.35, "rating": 25000, "spline": 65, "series": "Series H"}
GUIDE = "Body builder’s guide, issue 4, table 12"


def run(name, parts, start, slopes_deg, lengths_mm, *, rise_mm=25, guard=False, **more):
    """`slopes_deg` are the input's, each shaft's and the output's. The axle rises when laden."""
    points = [start]
    for slope_deg, length_mm in zip(slopes_deg[1:-1], lengths_mm, strict=True):
        x_mm, z_mm = points[-1]
        points.append((x_mm + length_mm, round(z_mm + length_mm * tan(radians(slope_deg)))))
    rated = {"torque_rating_nm": parts["rating"], "rating_source": "Parts catalogue, page 31"}
    joints = [{"x_mm": x, "z_mm": z, "type": parts["series"], **rated} for x, z in points]
    for joint in joints if more.get("inter_axle") else joints[-1:]:
        joint["z_mm"] = {"unladen": joint["z_mm"], "laden": joint["z_mm"] - rise_mm}
    tube = {"outside_diameter_mm": parts["diameter"], "wall_mm": parts["wall"], "guard": guard}
    carried = {
        "slip": "none",
        "bearing_to_rear_joint_mm": 130,
        "bearing_type": parts["series"],
        "bearing_matches_shaft_series": True,
    }
    spline = {
        "diameter_mm": parts["spline"],
        "engagement_extended_mm": 2 * parts["spline"],
        "clearance_contracted_mm": parts["spline"] + 12,
    }
    shafts = [carried] * (len(lengths_mm) - 1) + [{"slip": "inboard", "spline": spline}]
    return {
        "name": name,
        "input_slope_deg": slopes_deg[0],
        "output_slope_deg": slopes_deg[-1],
        "joints": joints,
        "shafts": [tube | rated | shaft for shaft in shafts],
        **more,
    }


def tandem(slopes_deg, lengths_mm, **more):
    main = run("Transmission to first axle", HEAVY, (1750, 310), slopes_deg, lengths_mm, **more)
    axle = main["joints"][-1]
    start, slope_deg = (axle["x_mm"] + 620, axle["z_mm"]["unladen"] + 30), slopes_deg[-1]
    slopes = (slope_deg, slope_deg + 2.5, slope_deg)
    return [main, run("Inter-axle", HEAVY, start, slopes, [740], inter_axle=True, **more)]


def layout(vehicle, powertrain, runs, **more):
    facts = {"dangerous_goods": False, "guards_originally_fitted": False} | vehicle
    return {
        "format": 1,
        "vehicle": facts,
        "powertrain": powertrain,
        "conditions": ["unladen", "laden"],
        "runs": runs,
        **more,
    }


def powertrain(engine_rpm, top, final, tyre_mm, torque_nm, low, **more):
    return {
        "engine_speed_rpm": engine_rpm,
        "top_gear_ratio": top,
        "final_drive_ratio": final,
        "tyre_circumference_mm": tyre_mm,
        "engine_torque_nm": torque_nm,
        "low_gear_ratio": low,
        **more,
    }


def light_truck():
    vehicle, engine = {"kind": "truck", "gvm_kg": 7500}, powertrain(2800, 0.9, 3.9, 2500, 510, 5.98)
    name = "Transmission to rear axle"
    return {
        "vehicle": {"model": "4x2 tray", "body_type": "Tray", "gvm_kg": 7500.0}
        | {"adr_category": "NB2"},
        "description": "Tail shaft shortened by 150 mm for a crane tray.",
        "kind_of_work": "shorten",
        "before": layout(vehicle, engine, [run(name, LIGHT, (1500, 260), (3, 5.4, 3), [1300])]),
        "proposed": layout(vehicle, engine, [run(name, LIGHT, (1500, 260), (3, 5.7, 3), [1150])]),
    }


def six_by_four():
    """The manufacturer's torque is entered after the work only, though the engine is the same."""
    vehicle, engine = {"kind": "truck", "gvm_kg": 26000}, powertrain(1900, 0.8, 4.1, 3250, 2400, 15)
    stated = engine | {"manufacturer_max_torque_nm": 22000}
    after = tandem((3, 1.6, 2.6, 4.6, 2.6), [1100, 1000, 1250])
    return {
        "vehicle": {"model": "6x4 rigid", "body_type": "Curtainsider", "gvm_kg": 26000.0},
        "description": "Wheelbase stretched by 900 mm, with a third shaft and a second centre "
        "bearing. The inter-axle shaft is unaltered.",
        "codes": {"H1": ("Sample Chassis Examiner", "H-5150")},
        "before": layout(vehicle, engine, tandem((3, 1.6, 4.2, 2.6), [1200, 1250])),
        "proposed": layout(vehicle, stated, after, manufacturer_reference=GUIDE),
    }


def tanker():
    vehicle = {"kind": "truck", "gvm_kg": 30000, "dangerous_goods": True}
    engine = powertrain(1900, 0.8, 4.1, 3250, 1600, 12.3)
    before = tandem((3, 1.6, 2.6, 4.2, 2.6), [1100, 1000, 1250], guard=True)
    after = tandem((3, 1.8, 3, 1.8, 5.9, 1.8), [1100, 1150, 1150, 1250], guard=True)
    return {
        "vehicle": {"model": "8x4 tanker", "body_type": "Tanker", "gvm_kg": 30000.0}
        | {"dangerous_goods": True},
        "description": "Wheelbase stretched by 1300 mm for a fuel tank; five shafts, all guarded.",
        "codes": {"H1": ("Sample Chassis Examiner", "H-5151")},
        "before": layout(vehicle, engine, before),
        "proposed": layout(vehicle, engine, after),
    }


def bus():
    vehicle, engine = {"kind": "bus", "gvm_kg": 16000}, powertrain(2200, 0.8, 4.3, 3050, 1200, 6.7)
    guarded = {"guard": True, "rise_mm": 20}
    before = [run("To the axle", HEAVY, (1900, 300), (3, 1.8, 4.4, 2.8), [1350, 1300], **guarded)]
    fixed = {"guard": True, "rise_mm": 0, "to_sprung_axle": False}
    after = [
        run("To the retarder", HEAVY, (1900, 300), (3, 1.6, 3), [950], **fixed),
        run("To the axle", HEAVY, (3300, 350), (3, 4.7, 2.8), [1250], **guarded),
    ]
    return {
        "vehicle": {"model": "4x2 coach", "body_type": "Coach", "gvm_kg": 16000.0}
        | {"adr_category": "ME"},
        "description": "A driveline retarder fitted in place of the centre bearing.",
        "codes": {"G5": ("Sample Brake Examiner", "G-2207")},
        "before": layout(vehicle, engine, before),
        "proposed": layout(vehicle, engine | {"retarder_torque_nm": 2500}, after),
    }


def to_specification():
    return {
        "description": "Driveline changed to the manufacturer’s 4800 mm wheelbase option.",
        "within_manufacturer_specification": True,
        "manufacturer_document": GUIDE,
        "proposed": None,
    }


JOBS = {each.__name__: each for each in (light_truck, six_by_four, tanker, bus, to_specification)}


def photo(number):
    """As fine-grained as a real one, so that it costs as much to shrink."""
    picture = Image.merge("RGB", [Image.effect_noise((1600, 1200), 12)] * 3)
    drawing = ImageDraw.Draw(picture)
    drawing.line([(0, 420 + 60 * number), (1600, 720)], fill="#2b3640", width=170)
    drawing.text((60, 50), f"Sample photo {number}", fill="white", font_size=70)
    content = BytesIO()
    picture.save(content, "JPEG", quality=82)
    jpeg = content.getvalue()
    return Upload(name=f"IMG_{number:04}.jpg", content=jpeg, media_type="image/jpeg", preview=jpeg)


def start(name, *, by, examiner, serial=1, photos=()):
    """A `Walk` at the job's first step."""
    job = JOBS[name]()
    codes = job.pop("codes", {})
    layouts = {side: parse_layout(job[side]) for side in ("before", "proposed") if job.get(side)}
    walk = Walk.start(by=by, examiner=examiner, serial=serial, **job | layouts)
    if codes:
        walk.declare(codes)
    guide = Upload(
        name="guide.pdf", content=b"%PDF-1.7", media_type="application/pdf", preview=None
    )
    for kind, uploads in ((EvidenceKind.MANUFACTURER, [guide]), (EvidenceKind.WORK, photos)):
        add_evidence(job=walk.job, actor=walk.modifier, kind=kind, uploads=uploads)
    return walk
