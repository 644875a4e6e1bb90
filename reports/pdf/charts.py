"""Charts for print."""

import re

from django.utils.safestring import SafeString, mark_safe

from core.charts import Chart

# WeasyPrint draws an SVG by the styles within it, not by the document's.
_STYLE = (
    "<style>text{fill:#4a5862;font:12px Document}.rule{stroke:#e4e9ed}"
    "polyline{fill:none;stroke-width:1.5}.first{stroke:#0b5c94}"
    ".second{stroke:#b35c00;stroke-dasharray:6 3}</style>"
)


def printable(chart: Chart) -> SafeString:
    """For a chart of lines."""
    return mark_safe(re.sub(r"<svg [^>]*>", lambda tag: tag[0] + _STYLE, chart.svg()))
