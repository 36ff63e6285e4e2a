"""The command line: from options to a problem to a run."""
