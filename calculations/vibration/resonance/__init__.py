"""Resonance tests: a measured `response`, the modes that `search` finds in it, and `readings`."""
