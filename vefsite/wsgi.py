import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from core.bodies import with_whole_bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vefsite.settings")
# Tells the settings that this process is a web server.
os.environ["VEFSITE_POOLED"] = "1"
application = with_whole_bodies(get_wsgi_application())
# Import every view now, so that the first visitor does not wait for it.
reverse("health")
# All that is loaded by now stays for good, so the collector need not search it at each request.
gc.freeze()
