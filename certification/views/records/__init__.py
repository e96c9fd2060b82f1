"""Pages for sealed records: search, one record, the roadside check and disposal."""
