"""Natural frequencies, calculated from a model or read from a resonance test.

A model file (`model`) becomes a `beam`, along which `march` carries trial frequencies;
`frequencies` closes in on the roots and `shapes` gives each one's mode shape.
"""
