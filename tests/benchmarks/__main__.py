"""Run every `bench_NAME.py` here, or those named: `python -m tests.benchmarks [NAME ...]`."""

import os
import subprocess
import sys
from pathlib import Path

available = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
chosen = sys.argv[1:] or available
if unknown := set(chosen) - set(available):
    sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(available)}.")
one_thread = os.environ | dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
failed = False
for name in chosen:
    print(f"\n## {name}\n", flush=True)
    command = [sys.executable, "-m", f"tests.benchmarks.bench_{name}"]
    failed |= subprocess.run(command, env=one_thread, check=False).returncode != 0
sys.exit(failed)
