"""The layout form without its page: what is asked, the text as typed, and what that means.

    posted text → `Entry` → `interpret` → `Layout`
                     ↑                        │
                     └──────── `filling` ─────┘

The full form and guided measuring are two views of one `Entry`. This also runs on a phone, so it
imports neither Django nor numpy.
"""
