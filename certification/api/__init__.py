"""The HTTP interface for programs, under /api/v1/. docs/api.md describes it."""
