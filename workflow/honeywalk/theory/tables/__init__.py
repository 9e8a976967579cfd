"""The numbers behind each figure of the theory, as rows by the name of their file."""
