import sys

from honeywalk.cli.main import main

sys.exit(main())
