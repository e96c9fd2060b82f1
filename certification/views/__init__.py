"""The pages. Each parses a request, calls a command and answers."""
