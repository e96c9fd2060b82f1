"""An independent reference: cubic beam and quadratic torsion elements, from a model file's data.

With shear, deflection and tilt are separate quartics in each element.
It shares no code with the solver. Rigid segments and held ends are constraints that are projected
out, and the eigenvalues come from one dense shifted problem.
"""

import math
from itertools import pairwise

import numpy as np
from scipy import linalg

BEND_K = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
BEND_M = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
TWIST_K = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]])
TWIST_M = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]])


def quartic_shapes():
    """Gauss weights on 0 to 1, and there the values and slopes of five Lagrange polynomials."""
    points, weights = np.polynomial.legendre.leggauss(5)
    coefficients = np.linalg.inv(np.vander([0, 0.17, 0.5, 0.83, 1], increasing=True))
    at = (points + 1) / 2
    values = np.vander(at, 5, True) @ coefficients
    slopes = (np.vander(at, 4, True) * [1, 2, 3, 4]) @ coefficients[1:]
    return weights / 2, values, slopes


WEIGHTS, VALUES, SLOPES = quartic_shapes()


def integral(rows):
    return rows.T @ (WEIGHTS[:, None] * rows)


def cowper(material, bore_ratio):
    nu = material["youngs_modulus_gpa"] / material["shear_modulus_gpa"] / 2 - 1
    thinness = (bore_ratio / (1 + bore_ratio**2)) ** 2
    return (6 + 6 * nu) / (7 + 6 * nu + (20 + 12 * nu) * thinness)


class Mesh:
    def __init__(self, model, elements):
        self.model = model
        self.size = 0
        self.stiffness, self.inertia, self.constraints = [], [], []
        ends = np.cumsum([0] + [segment["length_mm"] for segment in model["segments"]])
        heavy = [s for s in model["segments"] if s.get("kind", "continuous") == "continuous"]
        self.element_mm = sum(segment["length_mm"] for segment in heavy) / elements
        places = [*ends, *(each["at_mm"] for each in model.get("masses", []))]
        places += [each["at_mm"] for each in model.get("supports", [])]
        for shaft in model.get("parallel_shafts", []):
            places += [shaft["from_mm"], shaft["to_mm"]]
        places = sorted({round(float(place), 6) for place in places})
        self.nodes = {place: self.new(3) for place in places}
        for left, right in pairwise(places):
            segment = model["segments"][np.searchsorted(ends, (left + right) / 2) - 1]
            self.add_tube(left, right, segment, twists=model.get("torsion", False))
        for shaft in model.get("parallel_shafts", []):
            self.add_tube(shaft["from_mm"], shaft["to_mm"], shaft, twists=False)
        self.add_points(places)

    def new(self, count):
        self.size += count
        return list(range(self.size - count, self.size))

    def node(self, at_mm):
        return self.nodes[round(at_mm, 6)]

    def add_tube(self, left, right, tube, twists):
        kind, material = tube.get("kind", "continuous"), self.model["material"]
        a, b = self.node(left), self.node(right)
        if kind == "rigid":
            self.constraints.append({b[0]: 1, a[0]: -1, a[1]: -(right - left) / 1000})
            self.constraints += [{b[1]: 1, a[1]: -1}, {b[2]: 1, a[2]: -1}]
            return
        outer, inner = tube["outside_diameter_mm"] / 2000, tube.get("inside_diameter_mm", 0) / 2000
        area, polar = math.pi * (outer**2 - inner**2), math.pi / 2 * (outer**4 - inner**4)
        density = material["density_kg_m3"] if kind == "continuous" else 0
        count = math.ceil((right - left) / self.element_mm) if density else 1
        count = min(count, 40) if "to_mm" in tube else count
        h = (right - left) / 1000 / count
        scale = np.outer([1, h, 1, h], [1, h, 1, h])
        nodes = [a, *(self.new(3) for _ in range(count - 1)), b]
        for a, b in pairwise(nodes):
            bending = a[:2] + b[:2]
            rigidity = material["youngs_modulus_gpa"] * 1e9 * polar / 2
            if self.model.get("shear"):
                ys, tilts = ([a[i], *self.new(3), b[i]] for i in (0, 1))
                shearing = cowper(material, inner / outer) * material["shear_modulus_gpa"] * 1e9
                strain = integral(np.hstack([SLOPES / h, -VALUES]))
                self.stiffness.append((ys + tilts, shearing * area * h * strain))
                self.stiffness.append((tilts, rigidity / h * integral(SLOPES)))
                self.inertia.append((ys, density * area * h * integral(VALUES)))
                self.inertia.append((tilts, density * polar / 2 * h * integral(VALUES)))
            else:
                self.stiffness.append((bending, rigidity / h**3 * BEND_K * scale))
                self.inertia.append((bending, density * area * h / 420 * BEND_M * scale))
            if twists:
                twisting = [a[2], *self.new(1), b[2]]
                spring = material["shear_modulus_gpa"] * 1e9 * polar / h
                self.stiffness.append((twisting, spring / 3 * TWIST_K))
                self.inertia.append((twisting, density * polar * h / 30 * TWIST_M))

    def add_points(self, places):
        for mass in self.model.get("masses", []):
            node = self.node(mass["at_mm"])
            centre = np.array([1, 0, mass.get("eccentricity_mm", 0) / 1000])
            own = [0, mass.get("bending_inertia_kg_m2", 0), mass.get("polar_inertia_kg_m2", 0)]
            matrix = mass["mass_kg"] * np.outer(centre, centre) + np.diag(own)
            size = 3 if self.model.get("torsion") else 2
            self.inertia.append((node[:size], matrix[:size, :size]))
        for support in self.model.get("supports", []):
            spring = [[support["stiffness_n_per_mm"] * 1000]]
            self.stiffness.append((self.node(support["at_mm"])[:1], np.array(spring)))
        for end, place in zip(self.model["ends"], (places[0], places[-1]), strict=True):
            held = {"free": 0, "pinned": 1, "clamped": 2}[end]
            self.constraints += [{freedom: 1} for freedom in self.node(place)[:held]]

    def assembled(self, blocks):
        matrix = np.zeros((self.size, self.size))
        for freedoms, block in blocks:
            matrix[np.ix_(freedoms, freedoms)] += block
        return matrix

    def basis(self):
        """Each constraint's first freedom follows from the others; unused ones are dropped."""
        basis = np.eye(self.size)
        for constraint in self.constraints:
            row = sum(weight * basis[freedom] for freedom, weight in constraint.items())
            pivot = np.abs(row).argmax()
            basis = np.delete(basis - np.outer(basis[:, pivot], row / row[pivot]), pivot, axis=1)
        return basis


def solve(model, count=8, elements=48):
    """Frequencies in Hz above zero, and each mode's {position in mm: (deflection, twist)}."""
    mesh = Mesh(model, elements)
    basis = mesh.basis()
    stiffness = basis.T @ mesh.assembled(mesh.stiffness) @ basis
    inertia = basis.T @ mesh.assembled(mesh.inertia) @ basis
    used = np.diag(stiffness + inertia) > 0
    stiffness, inertia = stiffness[used][:, used], inertia[used][:, used]
    shift = 1e6
    inverses, vectors = linalg.eigh(inertia, stiffness + shift * inertia)
    finite = np.flatnonzero(inverses > 1e-14)[::-1]
    modes = [i for i in finite if 1 / inverses[i] - shift > 10][:count]
    shapes = (basis[:, used] @ vectors[:, modes]).T
    return (
        [math.sqrt(1 / inverses[i] - shift) / (2 * math.pi) for i in modes],
        [{at: (s[node[0]], s[node[2]]) for at, node in mesh.nodes.items()} for s in shapes],
    )
