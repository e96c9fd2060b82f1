"""The driveline designer: one component, on the public calculator and on a job's layout page.

    posted text → `Entry` → `interpret` → `Layout` → `check` → `results`
                     ↑                        │
                     └──────── `filling` ─────┘

No Django form is involved, so a live update costs little more than the check itself.
"""
