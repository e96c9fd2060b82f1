"""Ways of arriving at a layout: from readings, from a starting point, or from another layout."""
