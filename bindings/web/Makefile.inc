# The web page has its own build, with another compiler.
