"""Each module turns a subject into a `Chart`: a caption, a size, and a way to draw on any axes."""
