"""Write netlists/ from the shipped designs. tests/test_netlists.py fails when they are stale."""

from pathlib import Path

import rfamp
from rfamp.files.building import is_building

FOLDER = Path(__file__).parents[1] / "netlists"

if __name__ == "__main__":
    circuits = [name for name in rfamp.list_designs() if not is_building(name)]
    decks = {f"{name}.cir": rfamp.netlist(name) for name in circuits}
    for old in FOLDER.glob("*.cir"):
        old.unlink()
    for name, deck in decks.items():
        (FOLDER / name).write_text(deck, encoding="utf-8")
    print(f"Wrote {len(decks)} decks to netlists/")
