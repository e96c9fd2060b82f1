"""Sealed records: their files and ledger, and how they are kept, found, proved and moved."""
