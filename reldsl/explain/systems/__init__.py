"""From the chances of the parts to that of the system: reduction, and the exact methods for what is left."""
