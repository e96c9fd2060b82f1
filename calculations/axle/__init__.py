"""Axle shaft strength and life: a `case` gives `loads`, which give `stresses` and `fatigue`."""
