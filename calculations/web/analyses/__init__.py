"""The vibration, resonance and axle pages. Each is a `Tool`: a form's outline and a calculation."""
