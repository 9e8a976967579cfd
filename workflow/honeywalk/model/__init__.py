"""A walk model and a colony, set against a study's trials: their searches and their likelihood."""
