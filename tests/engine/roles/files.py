"""Small studies as CSV text."""


def followed(header, *visits, people=range(101, 107)):
    """Each person at each visit. A visit's cells may name `{p}`, the person, and `{n}`, the row."""
    cells = [(p, at, visit) for p in people for at, visit in enumerate(visits)]
    rows = (f"{visit.format(p=p, n=n)},{at + p % 5}" for n, (p, at, visit) in enumerate(cells))
    return "\n".join([f"{header},phq9_total", *rows])
