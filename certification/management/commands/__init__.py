"""One module for each command of `tailshaft manage`."""
