"""Engineering advice from outside VSB6. Only inertia far over its guide affects the verdict."""
