from vefsite.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.fleet.urls"
