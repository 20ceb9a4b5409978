"""The search for counterexamples to the promises of a calculus. It relies on none of them."""
