"""Prices the advice of railrams on simulated depots. Exits with 1 if a criterion is missed."""

import argparse
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from proving_ground import output
from proving_ground.depots.catalogue import KINDS
from proving_ground.judging.criteria import Criterion, criteria
from proving_ground.judging.runs import Run
from proving_ground.judging.scores import score
from proving_ground.product import Adviser, advise
from proving_ground.trials import try_kind


def main(adviser: Adviser = advise) -> int:
    parser = _parser()
    options = parser.parse_args()
    if min(options.runs, options.workers) < 1 or options.seed < 0:
        parser.error("--runs and --workers are at least 1, and --seed is at least 0")
    for pattern in options.only:
        if not any(fnmatch(name, pattern) for name in KINDS):
            parser.error(f"no kind is called {pattern}; see --list")
    names = [name for name in KINDS if any(fnmatch(name, p) for p in options.only or ["*"])]
    if options.list:
        print("\n".join(f"- `{name}`: {KINDS[name].story}" for name in names))
        return 0
    work = partial(_try, options=options, adviser=adviser)
    if options.workers == 1:
        results = dict(zip(names, map(work, names), strict=True))
    else:
        # Forking after Polars has started its threads can hang.
        with ProcessPoolExecutor(options.workers, get_context("spawn")) as pool:
            results = dict(zip(names, pool.map(work, names), strict=True))
    scores = [score(KINDS[name], runs) for name, runs in results.items() if runs]
    crashed = [name for name, runs in results.items() if not runs]
    checks = [*criteria(scores), Criterion("Every depot gets an answer", crashed)]
    if scores:
        print(output.table(scores), end="\n\n")
        if options.out:
            output.write_runs(options.out, [run for runs in results.values() for run in runs])
    print("\n".join(map(output.verdict, checks)))
    return int(any(check.misses for check in checks))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="proving_ground", description=__doc__)
    add = parser.add_argument
    add("--runs", type=int, default=40, help="for each kind (default: 40)")
    add("--only", action="append", default=[], metavar="KIND", help="a name or glob; repeatable")
    add("--workers", type=int, default=1)
    add("--seed", type=int, default=0)
    add("--out", type=Path, metavar="CSV", help="write every run")
    add("--keep", type=Path, metavar="FOLDER", help="keep the depots' files")
    add("--list", action="store_true", help="describe the kinds and stop")
    return parser


def _try(name: str, options: argparse.Namespace, adviser: Adviser) -> list[Run]:
    started = time.process_time()
    try:
        runs = try_kind(KINDS[name], options.runs, options.seed, adviser, options.keep)
    except Exception:
        # One crash is a finding, and should not cost the other kinds' results.
        traceback.print_exc()
        runs = []
    print(f"{name}: {time.process_time() - started:.1f} s", file=sys.stderr)
    return runs
