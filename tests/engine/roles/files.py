"""Small studies as CSV text."""


def followed(header, *visits, people=range(101, 107)):
    """Each person at each visit. A visit's cells may name `{p}`, the person, and `{n}`, the row."""
    cells = [(p, at + k % 5, e) for k, p in enumerate(people, 1) for at, e in enumerate(visits)]
    rows = (f"{visit.format(p=p, n=n)},{score}" for n, (p, score, visit) in enumerate(cells))
    return "\n".join([f"{header},phq9_total", *rows])
