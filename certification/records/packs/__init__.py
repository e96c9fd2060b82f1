"""Audit packs: records with their proof, in a ZIP that verifies with no server."""
