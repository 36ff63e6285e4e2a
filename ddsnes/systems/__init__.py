"""The equations of one time step as a scheme sees them: on our grid, or on a user's matrix."""
