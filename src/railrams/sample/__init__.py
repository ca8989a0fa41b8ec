"""A simulated fleet to try railrams on, and a starter set of parts and codes.

It may use `fleet` and the packages below that.
"""

from railrams.sample.simulation import SPEED, simulate

__all__ = ["SPEED", "simulate"]
