"""The sections of docs/accuracy.md. Each module has a `section()` that returns Markdown."""
