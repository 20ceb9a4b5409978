"""Questions beyond yes or no, one a file. Each asks the engines many times within one run."""
