"""Who is in the class, as plain lists, Canvas and Moodle give it."""
