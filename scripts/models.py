"""Fit models/*.lib anew from the part files beside them."""

from pathlib import Path

import rfamp
from rfamp.files.transistor import model_text

if __name__ == "__main__":
    for part in sorted(Path(__file__).parents[1].glob("models/*.toml")):
        text = model_text(rfamp.fit_transistor(part))
        part.with_suffix(".lib").write_text(text, encoding="utf-8")
        print(text.split("\n")[0].removeprefix("* "))
