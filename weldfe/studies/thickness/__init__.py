"""The thickness effect: from a case, from fatigue tests, or from both."""
