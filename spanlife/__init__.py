"""The site: settings, root URLs, the Celery app, the command line and the demo.

Private: programs use the REST API and the commands.
"""
