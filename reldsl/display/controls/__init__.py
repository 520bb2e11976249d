"""The widgets that a lesson makes with one call, and the controls and still pictures that they share."""
