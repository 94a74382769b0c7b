"""Scripts that build the site and the generated pages. They are not installed."""
