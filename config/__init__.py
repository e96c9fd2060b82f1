"""Settings, routes and the `tailshaft` command."""
