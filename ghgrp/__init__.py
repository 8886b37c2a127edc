"""Settings, URLs, the `ghgrp` command and the demo: wiring only."""
