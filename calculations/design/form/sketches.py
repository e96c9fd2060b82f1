"""The small pictures of where to measure, in static/designer/sketches/, put into words."""

from html import escape

DESCRIPTIONS = {
    "coordinates": "A joint's distance is back from the front axle's centre, and its drop is down "
    "from the chassis rail.",
    "slopes": "A slope that falls to the rear is positive and one that rises is negative, for the "
    "transmission and the pinion alike.",
    "readings": "The inclinometer goes on the chassis rail, then on each tube. A shaft's length is "
    "between the centres of its joints.",
    "flange": "A flange whose top leans rearward is on an axis that falls to the rear; one whose "
    "top leans forward, on an axis that rises.",
    "bearing": "Bearing to joint runs from the middle of the centre bearing to the centre of the "
    "next joint.",
    "spline": "Engagement is the length of spline inside the sleeve. End clearance is the room "
    "left beyond its end.",
    "offsets": "Seen from above, an offset is from the centre line toward the vehicle's left, and "
    "a positive yaw points left going rearward.",
    "chassis": "The inclinometer lies along a straight, clean length of the chassis rail.",
    "transmission": "The inclinometer goes on a machined surface along the output shaft, or on its "
    "flange. The first joint is measured back from the front axle and down from the rail.",
    "shaft": "The inclinometer lies along the tube. The length is between the centres of the "
    "joints, and the centre bearing is measured to the centre of the next joint.",
    "pinion": "The inclinometer goes on a machined surface along the pinion, or on its flange.",
    "travel": "Under load the pinion's joint rises toward the rail, and the pinion may turn. Nose "
    "up lifts the end with the joint.",
    "ride-height": "Ride height is from the centre of the axle to the underside of the rail.",
    "phase": "Looking along the power flow, phase is how far the far yoke is turned clockwise from "
    "the near one.",
}


def which_way(name: str) -> str:
    """The HTML of two picture buttons, which say how a bare "up" or "down" was meant."""
    ways = (("falls", "Falls", "up"), ("rises", "Rises", "down"))
    return "".join(
        f'<button name="action" value="slope:{escape(name)}:{way}">'
        f'<img src="{address(way)}" alt="" width="150" height="70" loading="lazy">'
        f"<b>{title} to the rear</b> Front end {front}</button>"
        for way, title, front in ways
    )


def address(name: str) -> str:
    return f"/static/designer/sketches/{name}.svg"
