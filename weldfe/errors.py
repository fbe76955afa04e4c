"""What can go wrong, in the kinds that a caller tells apart."""


class InputError(ValueError):
    """The input is refused. The message names the key, the value and what would work."""


class AnalysisError(RuntimeError):
    """Accepted input could not be meshed or solved, so there is no result."""


class ToleranceWarning(UserWarning):
    """The cap on unknowns came before the tolerance. The result stands, with its larger errors."""
