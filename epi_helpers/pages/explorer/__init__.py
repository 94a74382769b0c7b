"""The explorer: sliders over a live chart."""

from .panel import Panel

__all__ = ["Panel"]
