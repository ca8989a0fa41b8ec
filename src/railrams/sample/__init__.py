"""A simulated fleet, to try railrams on."""

from railrams.sample.simulation import SPEED, simulate

__all__ = ["SPEED", "simulate"]
