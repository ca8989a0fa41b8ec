"""Life models and costs to maintenance policies."""

from railrams.policy.replacement import Replacement, age_replacement, minimal_repair

__all__ = ["Replacement", "age_replacement", "minimal_repair"]
