"""The C1 procedure, its documents and its sealed records."""
