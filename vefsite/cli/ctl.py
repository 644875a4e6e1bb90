"""`vefsite ctl`: a volume correction factor."""

from argparse import Namespace

from metrology.petroleum.vcf import correction
from metrology.rounding import from_float
from sheets.problems import Unreadable
from vefsite.cli import files


def run(arguments: Namespace) -> None:
    stated = (arguments.edition, arguments.group, arguments.base, arguments.density, arguments.temp)
    try:
        found = correction(*stated, observed=arguments.observed, alpha=arguments.alpha)
    except ValueError as error:
        raise Unreadable(str(error)) from None
    if arguments.json:
        density = str(from_float(found.base_density, 1))
        files.print_json(
            {"ctl": str(found.vcf), "edition": arguments.edition, "base_density": density}
        )
    else:
        print(found.vcf)
