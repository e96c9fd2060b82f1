"""Pages for signing in, profiles, organisations, invitations and administration."""
