"""From raw samples to even, level, bias-free motion."""
