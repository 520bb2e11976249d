"""What the questions of a model need: their inputs, their methods and their answers."""
