"""Working with no signal: what a phone keeps, and how the server takes what it sends later."""
