"""The other half of `benchmarks.modes`. ROSS's own Python runs this file, and nothing imports it.

It reads a vibration model of one free tube with end masses from its argument. For each line on
standard input it builds a new rotor, since ROSS caches results, and prints a line of JSON.
"""

import json
import math
import sys
import time
from itertools import pairwise

import ross

ELEMENTS = 20


def rotor_of(model: dict) -> ross.Rotor:
    material, [tube] = model["material"], model["segments"]
    steel = ross.Material(
        name="steel",
        rho=material["density_kg_m3"],
        E=material["youngs_modulus_gpa"] * 1e9,
        G_s=material["shear_modulus_gpa"] * 1e9,
    )
    elements = [
        ross.ShaftElement(
            L=tube["length_mm"] / 1000 / ELEMENTS,
            idl=tube["inside_diameter_mm"] / 1000,
            odl=tube["outside_diameter_mm"] / 1000,
            material=steel,
            shear_effects=False,
            rotary_inertia=False,
            gyroscopic=False,
        )
        for _ in range(ELEMENTS)
    ]
    yokes = [
        ross.DiskElement(n=node, m=mass["mass_kg"], Id=0, Ip=0)
        for node, mass in zip((0, ELEMENTS), model["masses"], strict=True)
    ]
    return ross.Rotor(elements, yokes)


def main() -> None:
    model = json.loads(sys.argv[1])
    for _ in sys.stdin:
        rotor = rotor_of(model)
        start = time.process_time()
        modal = rotor.run_modal(speed=0, num_modes=48, sparse=False)
        seconds = time.process_time() - start
        # A bending mode comes twice, once in each plane; an axial or torsional one comes once.
        hertz = sorted(float(wn) / math.tau for wn in modal.wn if wn > 30)
        bending = [low for low, high in pairwise(hertz) if high / low < 1 + 1e-6]
        answer = {"version": ross.__version__, "seconds": seconds, "frequencies_hz": bending[:4]}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
