"""A model of the method in NumPy and SciPy, which gives the tests their expected values.

It shares no code with the program, and must stay that way: write what you add from doc/method.md, not from source/.
"""
