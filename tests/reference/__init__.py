"""A second implementation of the format: slow, plain, and written from spec/ alone."""
