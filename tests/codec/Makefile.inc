# Tests of the codec.
