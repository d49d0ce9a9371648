# The specification.
