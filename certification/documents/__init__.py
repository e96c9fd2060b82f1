"""The checklist, report and certificate as PDFs, drawn up from a snapshot alone, and signed."""
