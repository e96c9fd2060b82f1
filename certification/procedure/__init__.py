"""The seven steps of code C1. Everything that changes a job is in this package."""
