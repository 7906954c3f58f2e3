"""Model-checks the TLA+ configurations under tla/ and prints a row for each."""

import argparse

from tlc_command import add_jobs_option, exit_with, run_all
from tlc_configs import Config, select_configs
from tlc_run import PASSED, Result


def outcome(exit_code: int, violated: str | None) -> str:
    if exit_code == PASSED:
        return "holds"
    return f"violates {violated}" if violated else f"TLC exit {exit_code}"


def verdict(config: Config, result: Result) -> str:
    found = outcome(result.exit_code, result.violated)
    if config.expects(result):
        return f"ok: {found}" + (", as it must" if config.violated else "")
    expected = f"{config.exit_code} {config.violated}" if config.violated else "pass"
    return f"FAILED: {found} (exit {result.exit_code}; expected {expected})"


def main() -> bool:
    parser = argparse.ArgumentParser(prog="./run tlc", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="FOLDER, NAME or FOLDER/NAME")
    parser.add_argument("--deep", action="store_true", help="also run the long configurations")
    parser.add_argument("--trace", action="store_true", help="print expected counterexamples too")
    parser.add_argument("--list", action="store_true", help="list the configurations; run nothing")
    add_jobs_option(parser)
    args = parser.parse_args()

    configs = select_configs(args.names, args.deep or args.list)
    name_width = max(len("configuration"), *(len(config.name) for config in configs))
    bounds_width = max(len("bounds"), *(len(config.bounds) for config in configs))

    def row(name: str, bounds: str, rest: str) -> None:
        print(f"{name:{name_width}}  {bounds:{bounds_width}}  {rest}", flush=True)

    if args.list:
        for config in configs:
            deep = " (deep)" if config.length == "deep" else ""
            row(config.name, config.bounds, outcome(config.exit_code, config.violated) + deep)
        return True

    row("configuration", "bounds", f"{'states':>10}  {'time':>8}  verdict")
    failed = 0
    for config, result in zip(configs, run_all(Config.run, configs, args.jobs), strict=True):
        figures = f"{result.distinct_states:>10,}  {result.seconds:6.1f} s"
        row(config.name, config.bounds, f"{figures}  {verdict(config, result)}")
        failed += not config.expects(result)
        if result.exit_code != PASSED and (args.trace or not config.expects(result)):
            print(f"\n{result.counterexample()}\n", flush=True)
    print(f"{len(configs) - failed} of {len(configs)} configurations gave the expected verdict")
    return failed == 0


if __name__ == "__main__":
    exit_with(main)
