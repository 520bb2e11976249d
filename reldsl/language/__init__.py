"""Text to an immutable tree with positions, and then to resolved names."""
