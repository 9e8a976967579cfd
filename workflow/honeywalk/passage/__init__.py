"""When one walker, or the first of a colony, reaches a target."""
