"""Our options, one file for each topic."""
