"""Engineering advice from outside VSB6. Every finding here is a note, and leaves the verdict be."""
