"""The beam's state, which the transfer method carries from station to station."""

import numpy as np

from calculations.vibration.beam import Array

LOAD = 0


class Front:
    """The dynamic stiffness of the beam passed so far, against the unknowns still in play.

    `matrix[i, j]` holds one value per trial frequency. Unknowns have numbers, listed in `unknowns`;
    the deflection, slope and twist of the path being followed come first. A traced front also
    carries a `LOAD`, last, and keeps what is needed to work back to every unknown's value.
    """

    def __init__(self, trials: int, *, traced: bool) -> None:
        self.unknowns = [LOAD] if traced else []
        self.matrix = np.zeros((len(self.unknowns), len(self.unknowns), trials))
        self.pivots: list[Array] = []
        self._trace: list[tuple[int, list[int], Array]] | None = [] if traced else None
        self._last_number = LOAD

    def add(self, count: int) -> list[int]:
        """Put new unknowns first."""
        size, _, trials = self.matrix.shape
        grown = np.zeros((size + count, size + count, trials))
        grown[count:, count:] = self.matrix
        added = self._new_numbers(count)
        self.matrix, self.unknowns = grown, added + self.unknowns
        return added

    def put_first(self, unknowns: list[int]) -> None:
        order = unknowns + [unknown for unknown in self.unknowns if unknown not in unknowns]
        if order != self.unknowns:
            places = [self.unknowns.index(unknown) for unknown in order]
            self.matrix, self.unknowns = self.matrix.take(places, 0).take(places, 1), order

    def couple(self, one: int, other: int, stiffness: float | Array) -> None:
        row, column = self.unknowns.index(one), self.unknowns.index(other)
        self.matrix[row, column] += stiffness
        if row != column:
            self.matrix[column, row] += stiffness

    def eliminate(self, unknowns: list[int]) -> None:
        """Let these unknowns take whatever values put them in equilibrium."""
        self.put_first(unknowns)
        for _ in unknowns:
            pivot, row = self.matrix[0, 0].copy(), self.matrix[0, 1:]
            shares = row / pivot
            self.matrix = self.matrix[1:, 1:] - row[:, None] * shares
            self.pivots.append(pivot)
            eliminated, *self.unknowns = self.unknowns
            if self._trace is not None:
                self._trace.append((eliminated, self.unknowns, -shares))

    def merge(self, unknown: int, *, into: int) -> None:
        """Make one unknown move with another."""
        self.put_first([unknown])
        target = self.unknowns.index(into)
        self.matrix[target] += self.matrix[0]
        self.matrix[:, target] += self.matrix[:, 0]
        self.matrix, self.unknowns = self.matrix[1:, 1:], self.unknowns[1:]
        self._note(unknown, [into], [1.0])

    def cross(self, freedoms: int, length_m: float, stiffness: Array | None) -> None:
        """Move the leading unknowns to the far end of a piece; `None` is a rigid one."""
        near, far = self.unknowns[:freedoms], self._new_numbers(freedoms)
        departures = [] if stiffness is None else self._new_numbers(freedoms)
        places = [*range(len(departures)), *range(len(self.unknowns))]
        matrix = self.matrix.take(places, 0).take(places, 1)
        deflection, slope = len(departures), len(departures) + 1
        matrix[slope] -= length_m * matrix[deflection]
        matrix[:, slope] -= length_m * matrix[:, deflection]
        self.matrix, self.unknowns = matrix, departures + far + self.unknowns[freedoms:]
        if self._trace is not None:
            for index, unknown in enumerate(near):
                parts = [far[index], *departures[index : index + 1]]
                lever = -length_m if index == 0 else 0.0
                self._note(unknown, [far[1], *parts], [lever] + [1.0] * len(parts))
        if stiffness is not None:
            matrix[: 2 * freedoms, : 2 * freedoms] += stiffness
            self.eliminate(departures)

    def values(self) -> dict[int, Array]:
        """Every unknown's response to the load, once all have been eliminated."""
        values = {LOAD: np.ones(self.matrix.shape[2])}
        for unknown, others, weights in reversed(self._trace or []):
            values[unknown] = (weights * np.array([values[other] for other in others])).sum(axis=0)
        return values

    def _note(self, unknown: int, others: list[int], weights: list[float]) -> None:
        if self._trace is not None:
            self._trace.append((unknown, others, np.array(weights)[:, None]))

    def _new_numbers(self, count: int) -> list[int]:
        self._last_number += count
        return list(range(self._last_number - count + 1, self._last_number + 1))
