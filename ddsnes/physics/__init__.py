"""What differs between plain diffusion, freezing ground and soil water, one to a file."""
