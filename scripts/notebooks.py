"""Run the notebooks of sims/notebooks/, and write them with their outputs into a folder."""

import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

if __name__ == "__main__":
    target = Path(sys.argv[1])
    target.mkdir(parents=True, exist_ok=True)
    for path in sorted(Path(__file__).parents[1].glob("sims/notebooks/*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        with tempfile.TemporaryDirectory() as scratch:
            options = {"record_timing": False, "resources": {"metadata": {"path": scratch}}}
            client = NotebookClient(notebook, timeout=900, **options)
            client.km = client.create_kernel_manager()
            client.km.transport, client.km.ip = "ipc", f"{scratch}/kernel"  # opens no port
            client.execute()
        nbformat.write(notebook, target / path.name)
        print(f"Ran {path.name}")
