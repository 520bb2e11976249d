"""What a word and a question are: their tables, their parameters, and the law that a word stands for."""
