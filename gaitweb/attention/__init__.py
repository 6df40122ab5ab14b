"""Who needs a look: declines, doubted walks, and home walks that stopped."""
