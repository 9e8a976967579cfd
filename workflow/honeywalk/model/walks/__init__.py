"""A module for each kind of walk. Its name is the value of the setting `walk`, and it is found by itself."""
