"""Forms and views of the calculators: the only Django code in `calculations`."""
