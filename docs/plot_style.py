"""How the manual's figures look."""

from contextlib import AbstractContextManager

import matplotlib

from natconv_batch.report.svg import GREY


def style() -> AbstractContextManager[None]:
    return matplotlib.rc_context(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "natconv",
            "font.family": "sans-serif",
            "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
            "font.size": 9,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.edgecolor": GREY,
            "axes.axisbelow": True,
            "grid.color": "#e6e9ec",
            "legend.frameon": False,
        }
    )
