"""The C1 procedure, its documents and its sealed records."""

import calculations.former_names  # noqa: F401
