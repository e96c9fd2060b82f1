"""Settings, routes and the `tailshaft` command."""

import calculations.former_names  # noqa: F401
