"""How many random cases a test tries."""

import os


def cases(usual, thorough):
    """`--thorough` sets the variable, since a test's settings are fixed before it has a request."""
    return thorough if os.environ.get("RAILRAMS_TEST_THOROUGH") else usual
