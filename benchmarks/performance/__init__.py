"""The sections of docs/performance.md. Each module has a `section()` that returns Markdown."""
