"""How sure each conclusion is: intervals, sweeps, likelihoods and checks of the model."""
