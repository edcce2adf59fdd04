"""Single sign-on by OpenID Connect, and two-factor authentication, on top of django-allauth."""
