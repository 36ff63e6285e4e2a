"""After a run: summaries, pictures, and the study of the schemes."""
