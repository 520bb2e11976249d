"""The working for each kind of question. `explain.questions` has the table that chooses among them."""
