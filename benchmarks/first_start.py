"""The first start: `./run demo` on a clean clone with empty caches, until it prints its address.

    python -m benchmarks.first_start [REVISION]

It needs the network, and measures a commit, so changes that are not committed do not count.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

CHECKOUT = Path(__file__).resolve().parents[1]
TARGET_SECONDS = 30


def clone(revision: str, folder: Path) -> None:
    git = ("git", "-c", "advice.detachedHead=false")
    commit = subprocess.check_output([*git, "rev-parse", revision], cwd=CHECKOUT, text=True)
    subprocess.run([*git, "clone", "--quiet", "--no-checkout", CHECKOUT, folder], check=True)
    subprocess.run([*git, "checkout", "--quiet", commit.strip()], cwd=folder, check=True)


def cold_environment(scratch: Path) -> dict[str, str]:
    foreign = ("VEFSITE_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHON", "VIRTUAL_ENV")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    fresh = ("XDG_CACHE_HOME", "PIP_CACHE_DIR", "UV_CACHE_DIR", "VEFSITE_DATA")
    return kept | {name: str(scratch / name.lower()) for name in fresh}


def cpu_seconds(pid: int) -> float:
    """Of the process and all it has started, whether or not they still run."""
    root, total = psutil.Process(pid), 0.0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            times = process.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total


def start(scratch: Path) -> tuple[float, float, float]:
    """Seconds until the install is done and until the address is printed, and CPU seconds."""
    began = time.perf_counter()
    command = [str(scratch / "clone" / "run"), "demo", "--port", "0"]
    variables = cold_environment(scratch)
    with subprocess.Popen(command, env=variables, stdout=subprocess.PIPE) as demo:
        assert demo.stdout
        try:
            # Making the data folder is the program's first act.
            while not (scratch / "vefsite_data").exists() and demo.poll() is None:
                time.sleep(0.05)
            installed = time.perf_counter() - began
            if not any(b"http://" in line for line in demo.stdout):
                sys.exit("The demo did not start.")
            return installed, time.perf_counter() - began, cpu_seconds(demo.pid)
        finally:
            demo.send_signal(signal.SIGINT)
            demo.communicate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("revision", nargs="?", default="HEAD")
    revision = parser.parse_args().revision
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # Else root's PostgreSQL would run from the public copy that an earlier start left.
        scratch.chmod(0o755)
        clone(revision, scratch / "clone")
        print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}", flush=True)
        installed, first, first_cpu = start(scratch)
        _, second, second_cpu = start(scratch)
    verdict = "met" if first < TARGET_SECONDS else "MISSED"
    print(
        f"First start   {first:6.1f} s, {first_cpu:.1f} CPU s (under {TARGET_SECONDS} s: {verdict})"
    )
    print(f"  installing  {installed:6.1f} s")
    print(f"  starting    {first - installed:6.1f} s")
    print(f"Second start  {second:6.1f} s, {second_cpu:.1f} CPU s")


if __name__ == "__main__":
    main()
