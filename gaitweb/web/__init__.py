"""What all pages share: middleware, styles, error pages, health checks and `serve`."""
