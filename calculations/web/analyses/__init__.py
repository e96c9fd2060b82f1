"""The vibration, resonance and axle pages. A `Tool` says what its form asks and what it works out."""
