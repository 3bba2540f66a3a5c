"""One model a file. A model's name is its file's name."""
