"""SVG from layouts and results. One drawing serves the page and the PDF."""
