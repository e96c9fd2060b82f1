"""The ways a beam can move without straining, which must not be taken for vibration.

A motion is a vector of deflection, L × slope and L × twist at the left end, then a fold at each
hinge. A row says how much of that motion a support or a mass would feel.
"""

import numpy as np

from calculations.vibration.beam import Array, Beam, Station

Row = list[float]


def rigid_body_mode_count(beam: Beam) -> int:
    """How many modes have a frequency of zero."""
    held = _support_rows(beam)
    if all(span.mass_kg_per_m for span in beam.spans):
        return len(_row(beam, 0.0)) - _rank(held)
    return _rank(held + _inertia_rows(beam)) - _rank(held)


def massless_motions(beam: Beam) -> Array:
    """Motions that meet neither stiffness nor inertia, such as a weightless rod about one mass."""
    if any(span.mass_kg_per_m for span in beam.spans):
        return np.empty((0, beam.freedoms))
    rows = _support_rows(beam) + _inertia_rows(beam)
    return np.asarray(np.linalg.svd(np.array(rows))[2][_rank(rows) :], dtype=np.float64)


def lumped_mode_count(beam: Beam) -> int:
    """How many frequencies above zero a beam with no distributed mass has in all."""
    rigid_parts: list[list[Station]] = [[beam.stations[0]]]
    for span, station in zip(beam.spans, beam.stations[1:], strict=True):
        if not span.is_rigid:
            rigid_parts.append([])
        rigid_parts[-1].append(station)
    count = 0
    for part in rigid_parts:
        pins = [station for station in part if np.isinf(station.support_n_per_m)]
        held = [row for station in pins for row in _rows_held_at(beam, station)]
        moving = [row for station in part for row in _rows_of_bodies(beam, station)]
        count += _rank(held + moving) - _rank(held)
    return count - rigid_body_mode_count(beam)


def _row(beam: Beam, at_m: float, deflection: float = 0, slope: float = 0, twist: float = 0) -> Row:
    def lever(pivot_m: float) -> float:
        return deflection * (at_m - pivot_m) / beam.length_m + slope if at_m >= pivot_m else 0.0

    folds = [lever(station.at_m) for station in beam.stations if station.hinged]
    return [deflection, lever(0.0), twist][: beam.freedoms] + folds


def _rows_held_at(beam: Beam, station: Station) -> list[Row]:
    rows = [_row(beam, station.at_m, deflection=1)] if station.support_n_per_m else []
    return [*rows, _row(beam, station.at_m, slope=1)] if station.clamped else rows


def _rows_of_bodies(beam: Beam, station: Station) -> list[Row]:
    rows = []
    for body in station.bodies:
        if body.mass_kg:
            offset = body.eccentricity_m / beam.length_m
            rows.append(_row(beam, station.at_m, deflection=1, twist=offset))
        if body.bending_inertia_kg_m2:
            rows.append(_row(beam, station.at_m, slope=1))
        if body.polar_inertia_kg_m2:
            rows.append(_row(beam, station.at_m, twist=1))
    return rows


def _support_rows(beam: Beam) -> list[Row]:
    return [row for station in beam.stations for row in _rows_held_at(beam, station)]


def _inertia_rows(beam: Beam) -> list[Row]:
    rows = [row for station in beam.stations for row in _rows_of_bodies(beam, station)]
    ends = [(branch.first_station, branch.last_station) for branch in beam.branches]
    for index, span in enumerate(beam.spans):
        if span.mass_kg_per_m:
            ends.append((index, index + 1))
            rows.append(_row(beam, 0.0, twist=1))
    return rows + [_row(beam, beam.stations[i].at_m, deflection=1) for pair in ends for i in pair]


def _rank(rows: list[Row]) -> int:
    return int(np.linalg.matrix_rank(np.array(rows))) if rows else 0
