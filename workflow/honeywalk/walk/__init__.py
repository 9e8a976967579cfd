"""Walkers, their transition matrices, spreading and simulation."""
