"""The plot of errors found against words reviewed."""

import io
from itertools import cycle
from typing import Any

from treeproof.errors import InputError

KINDS = ("svg", "png", "pdf")

# Okabe and Ito's colours, and dashes, so that no line is told apart by colour alone.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))


def method_name(method: dict[str, Any]) -> str:
    """Name the method with its formula, as Dickinson and Smith do: `wall.E`."""
    return str(method["method"] + ("" if method["formula"] == "0" else f".{method['formula']}"))


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("Plots need matplotlib. Install it: pip install matplotlib") from None


def plot(evaluation: dict[str, Any], kind: str) -> bytes:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.8), dpi=150, layout="constrained")
    axes = figure.subplots()
    error_rate = 100 - evaluation["las"]
    axes.plot([0, error_rate, 100], [0, 100, 100], color="0.6", linewidth=1, label="perfect order")
    best_first = sorted(evaluation["methods"], key=lambda method: -(method["ap"] or 0))
    for method, colour, dashes in zip(best_first, cycle(_COLOURS), cycle(_DASHES)):
        label = f"{method_name(method)} (AP {method['ap'] or 0:.1f})"
        found = [share or 0 for share in method["curve"]]
        axes.plot(range(len(found)), found, color=colour, linestyle=dashes, label=label)
    axes.plot([0, 100], [0, 100], color="0.6", linewidth=1, linestyle=":", label="random order")
    axes.set(
        title=f"{evaluation['errors']:,} errors in {evaluation['words']:,} words",
        xlabel="Words reviewed, most suspect first (%)",
        ylabel="Errors found (%)",
        xlim=(0, 100),
        ylim=(0, 101),
    )
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    columns = 1 + len(best_first) // 14
    axes.legend(loc="lower right", frameon=False, fontsize="small", handlelength=3, ncols=columns)
    image = io.BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "treeproof"}):
        figure.savefig(image, format=kind, metadata={"Date": None} if kind == "svg" else None)
    return image.getvalue()
