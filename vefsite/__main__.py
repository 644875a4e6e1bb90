import sys

from vefsite.cli import main

sys.exit(main())
