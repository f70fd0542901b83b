"""The summary of a projection, for a terminal."""

from collections.abc import Iterator

from treeproof.errors import counted
from treeproof.json_objects import Json
from treeproof.projection.settings import MOST_CROSSING, MOST_UNLABELLED, ProjectionSettings
from treeproof_service.cli.render.text import table


def summary_lines(result: Json, settings: ProjectionSettings) -> Iterator[str]:
    if result["stages"]:
        rows = [
            (each["stage"], f"{each['words']:,}", f"{each['uas']:.1f}", f"{each['las']:.1f}")
            for each in result["stages"]
        ]
        yield from table([("after", "words", "UAS", "LAS"), *rows])
    yield (
        f"Wrote {counted(result['sentences'], 'sentence')} ({counted(result['words'], 'word')}), "
        f"with a mean confidence of {result['confidence']:.2f}."
    )
    if settings.least_confidence is not None:
        dropped = result["dropped"]
        yield (
            f"The filter dropped {counted(sum(dropped.values()), 'sentence')}: "
            f"{dropped['crossing']:,} with over {MOST_CROSSING:.0%} crossing arcs, "
            f"{dropped['unlabelled']:,} with over {MOST_UNLABELLED:.0%} dep, and "
            f"{dropped['confidence']:,} with a confidence below {settings.least_confidence:g}."
        )
    if result["unlinked"]:
        yield f"{counted(result['unlinked'], 'sentence')} had no links or no source tree to go by."
    if broken := result["broken"]["target"]:
        yield f"Left out {counted(broken, 'broken target sentence')}."
