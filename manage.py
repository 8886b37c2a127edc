#!/usr/bin/env python
from ghgrp.cli import main

if __name__ == "__main__":
    main()
