"""Uploads, and the analyses and features made from them."""
