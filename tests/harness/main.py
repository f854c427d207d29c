"""The command line of tests/run: chooses jobs, spreads them over the cores and adds them up."""

import argparse
import os
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor, as_completed

from differential import batches

from . import documents, programs, suites
from .job import ROOT, SPANIEL, Job, Tally

# A sanitizer's own exit code, 1, would pass for an expected error.
SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "exitcode=86:allocator_may_return_null=1",
    "UBSAN_OPTIONS": "exitcode=86:halt_on_error=1:print_stacktrace=1",
}


def seed_range(text: str) -> range:
    start, stop = text.split(":")
    return range(int(start), int(stop))


def parse_options(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("filters", nargs="*", metavar="FILTER")
    parser.add_argument("--routes", type=lambda text: text.split(","), default=programs.ROUTES)
    parser.add_argument("--seeds", type=seed_range, default=range(300), metavar="FROM:TO")
    parser.add_argument("--jobs", "-j", type=int, default=os.cpu_count())
    parser.add_argument("--times", action="store_true", help="show the CPU time of each file")
    options = parser.parse_args()
    if not set(options.routes) <= set(programs.ROUTES):
        parser.error(f"the routes are {', '.join(programs.ROUTES)}")
    return options


def choose_jobs(options: argparse.Namespace) -> list[Job]:
    """The long ones come first, so that the cores finish together."""
    jobs = [
        *suites.module_jobs(ROOT / "tests/cli"),
        *batches.jobs(options.seeds, options.routes),
        *suites.unit_jobs(),
        *suites.replay_jobs(),
        *documents.jobs(),
        *programs.jobs(options.routes),
    ]
    return [job for job in jobs if any(part in job.name for part in options.filters or [""])]


def processor_seconds() -> float:
    """Of this process and of the commands that it has waited for."""
    return sum(os.times()[:4])


def perform(job: Job) -> tuple[str, Tally, float]:
    start = processor_seconds()
    try:
        tally = job.work()
    except Exception:
        tally = Tally()
        tally.record(job.name, traceback.format_exc())
    return job.name, tally, processor_seconds() - start


def main(description: str) -> int:
    options = parse_options(description)
    os.environ.update({**SANITIZER_OPTIONS, **os.environ, "SPANIEL": str(SPANIEL)})
    jobs, total = choose_jobs(options), Tally()
    with ProcessPoolExecutor(options.jobs) as pool:
        for count, done in enumerate(as_completed(pool.submit(perform, job) for job in jobs), 1):
            name, tally, seconds = done.result()
            total.passed += tally.passed
            total.skipped += tally.skipped
            total.failures += tally.failures
            for failure in tally.failures:
                print(failure, flush=True)
            if options.times:
                print(f"{seconds:7.2f} s  {name}", flush=True)
            elif sys.stdout.isatty():
                print(f"{count}/{len(jobs)}", end="\r", flush=True)
    if total.skipped:
        print(f"{total.skipped} skipped")
    print(f"{total.passed} passed, {len(total.failures)} failed")
    return 1 if total.failures or not total.passed else 0
