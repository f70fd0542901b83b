"""What the `grammar` commands print for people."""

from collections.abc import Iterator

from treeproof.errors import counted
from treeproof.json_objects import Json
from treeproof.methods.encoder import report
from treeproof.methods.estimate import NEVER
from treeproof_service.cli.render.text import table


def build(result: Json) -> Iterator[str]:
    size = f"{counted(result['sentences'], 'sentence')} and {counted(result['words'], 'word')}"
    done = "was built already, from" if result["existed"] else "is built from"
    yield f"{result['name']}@{result['version']} {done} {size}, and is active."
    if encoder := result.get("encoder_summary"):
        yield report.accuracy(encoder)
    if result["skipped"]:
        yield f"Skipped {counted(result['skipped'], 'broken sentence')}."
    if profiles := result["profiles"]:
        yield f"Refitted {counted(len(profiles), 'profile')}: {', '.join(profiles)}."


def synced(outcome: Json) -> Iterator[str]:
    result = outcome["build"]
    version = f"{result['name']}@{result['version']}"
    if outcome["outcome"] == "unchanged":
        yield f"{version} is unchanged."
    elif outcome["outcome"] == "refused":
        yield f"{version} is refused by its gate, and {result['previous']} stays active."
    else:
        yield from build(result)
    if gate := result["gate"]:
        yield (
            f"Its average precision on the held-out parse is {gate['ap']:.2f}, against "
            f"{gate['previous_ap']:.2f} for {result['previous']}."
        )
    if deleted := outcome["deleted"]:
        yield f"Deleted {counted(len(deleted), 'old version')}: {', '.join(deleted)}."


def collected(result: Json) -> Iterator[str]:
    deleted = "would be deleted" if result["dry_run"] else "is deleted"
    if not result["grammars"]:
        yield "No grammars yet."
    for grammar in result["grammars"]:
        for kept in grammar["kept"]:
            yield f"{grammar['name']}@{kept['version']} stays: {kept['reason']}."
        for version in grammar["deleted"]:
            yield f"{grammar['name']}@{version} {deleted}."


def new_profile(profile: Json) -> Iterator[str]:
    grammar = profile["grammar"]
    yield f"Profile {profile['name']} of {grammar['name']}@{grammar['version']}: {_fit(profile)}."
    opinions = " --second-opinion FILE" * len(profile.get("second_opinion_weights", ()))
    yield f"Use it with --grammar {grammar['name']} --profile {profile['name']}{opinions}."


def _fit(profile: Json) -> str:
    text = f"{counted(profile['errors'], 'error')} in {counted(profile['words'], 'word')}"
    if "estimate" in profile:
        text = f"an estimated {text}"
    if weights := profile.get("second_opinion_weights"):
        text += f", with second opinions of weight {', '.join(map('{:g}'.format, weights))}"
    if profile["repair_lead"] == NEVER:
        return f"{text}; repairs nothing, since the parser is about as accurate as the model"
    if profile["confidence"]:
        text += f", with the parser's confidence under {profile['confidence']}"
    return text + (
        f"; repairs at a lead of {lead}"
        if (lead := profile["repair_lead"])
        else "; does not fit this version"
    )


def now_active(grammar: Json) -> Iterator[str]:
    yield f"{grammar['name']}@{grammar['version']} is active."


def listing(result: Json) -> Iterator[str]:
    if not result["grammars"]:
        yield "No grammars yet. Build one with `treeproof grammar build NAME FILE`."
        return
    rows = [[grammar["name"], *_summary(grammar)] for grammar in result["grammars"]]
    yield from table([["name", *_HEADINGS], *rows], left=2)


def description(grammar: Json) -> Iterator[str]:
    settings, scheme = grammar["settings"], grammar["scheme"]
    yield f"{grammar['name']}@{grammar['version']}"
    yield f"  labels   {' '.join(scheme['labels'])}"
    if depth := scheme.get("label_depth"):
        yield f"           with the label depth {depth}"
    yield f"  {settings['pos'].upper()}     {' '.join(scheme['tags'])}"
    types = (f"{size:,} {name.replace('_', ' ')}" for name, size in grammar["types"].items())
    yield f"  types    {', '.join(types)}"
    yield f"  n-grams  up to {settings['longest_ngram']} elements"
    yield f"  method   {grammar['default_method']}, by default"
    if encoder := grammar.get("encoder_summary"):
        revision = f", revision {encoder['revision'][:12]}" if encoder["revision"] else ""
        yield f"  encoder  {encoder['name']}{revision}, checksum {encoder['checksum'][:12]}"
        yield f"           {report.accuracy(encoder)}"
    yield f"  examples {'kept' if settings['examples'] else 'left out'}"
    for profile in grammar["profiles"]:
        yield f"  profile  {profile['name']}@{profile['id']}: {_fit(profile)}"
    yield ""
    rows = [["active" * version["active"], *_summary(version)] for version in grammar["versions"]]
    yield from table([["", *_HEADINGS], *rows], left=2)


def count(found: Json) -> Iterator[str]:
    yield str(found["count"])
    if "simulated" in found:
        yield f"{found['simulated']} simulated"
    for arc, number in sorted(found.get("arcs", {}).items(), key=lambda item: -item[1]):
        yield f"{number} {arc}"


_HEADINGS = ("version", "sentences", "words", "simulations", "size", "created (UTC)")


def _summary(version: Json) -> list[str]:
    return [
        version["version"],
        f"{version['sentences']:,}",
        f"{version['words']:,}",
        "yes" if version["settings"]["simulations"] else "no",
        f"{version['bytes'] / 1e6:.1f} MB",
        version["created"][:16].replace("T", " "),
    ]
