"""Forms parse and show. What they hand on is acted on by `procedure` or `accounts`."""
