"""The paper's sections 3 to 5 apart from the passage solver, and the questions that they leave open."""
