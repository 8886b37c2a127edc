import os

from django.core.wsgi import get_wsgi_application

from . import paths

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ghgrp.settings")
paths.make_data_dir()
application = get_wsgi_application()
