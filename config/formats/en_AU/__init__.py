"""Australian formats, where Django looks for them."""
