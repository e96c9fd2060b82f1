"""A layout's own shafts: with its `mountings`, each run is one jointed beam that has `run_modes`."""
