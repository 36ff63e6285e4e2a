"""Options: their list, their values, and the files that hold them."""
