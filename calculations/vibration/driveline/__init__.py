"""A layout's own shafts: with its `mountings`, each run is a jointed beam that has `run_modes`."""
