"""The ways in which a sound problem can fail to be solved."""


class Unsupported(ValueError):
    """The problem is sound, but cannot be solved in the way that was asked for."""


class PluginFault(Unsupported):
    """A user's own policy or forecaster has failed."""
