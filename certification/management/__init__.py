"""What this app adds to `tailshaft manage`."""
