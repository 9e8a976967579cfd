"""The product's answer: when each trial should find food, from all that is known except its own captures."""
