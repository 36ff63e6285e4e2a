"""The options that answer a refusal."""


def advice(choices: dict[str, str]) -> str:
    """Options and when to give them, each on a line of its own, from where it can be pasted."""
    width = max(map(len, choices), default=0)
    return "".join(f"\n  {options:{width}}   # {when}" for options, when in choices.items())
