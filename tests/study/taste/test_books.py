import pandas as pd

import submod_gui as sm

SHELF = [
    ("Tide (Tide #1)", "Ann Lee"),
    ("Tide Rising (Tide Chronicles #2)", "Ann Lee"),
    ("The Complete Novels", "Ann Lee"),
    ("Salt", "Ann Lee"),
    *((f"Volume of {name}", f"{name} Ash") for name in ("Bo", "Cy", "Di", "Ed", "Flo", "Gus")),
]


def test_a_liked_book_brings_its_sequel_and_no_omnibus_that_holds_it():
    books = pd.DataFrame(SHELF, columns=["Book", "Author"])
    books["Rating"] = [4.2, 4.1, 4.9, 4.0, 3.9, 4.3, 3.8, 4.4, 3.7, 4.0]
    taste = {"people": [{"likes": [0]}]}
    picks = sm.pick(books, 3, constraints=[{"kind": "series"}], taste=taste)
    assert {1, 3} <= set(picks.rows) and 2 not in picks.rows
