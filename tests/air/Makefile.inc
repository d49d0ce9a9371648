# Tests of the air forms.
