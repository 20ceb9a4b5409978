import sys

from qcalc.cli import main

sys.exit(main())
