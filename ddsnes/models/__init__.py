"""Ready-made problems and their exact solutions."""
