# The ImageMagick module.
