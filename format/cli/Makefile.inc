# The jscc utility.
