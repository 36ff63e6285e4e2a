"""The shape of the body and of its cells, from what the user says of them."""
