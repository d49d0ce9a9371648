# Tests of the container and the public API.
