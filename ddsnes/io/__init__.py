"""Files: results, checkpoints, and the tables that users bring."""
