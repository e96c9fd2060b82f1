"""The small pictures of where to measure, in static/designer/sketches/, put into words."""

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
    "phase": "Looking along the power flow, phase is how far the far yoke is turned clockwise from "
    "the near one.",
}
