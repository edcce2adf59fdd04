import argparse

from core.errors import InputError
from spanlife import startup

HELP = "Remove a user's authenticator app and recovery codes, as after the loss of a phone."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER")


def run(arguments: argparse.Namespace) -> int:
    startup.start()
    from axes.utils import reset

    from core.models import User
    from core.signin import two_factor

    user = User.objects.filter(username=arguments.user).first()
    if user is None:
        raise InputError(f"There is no user {arguments.user}.")
    if not two_factor.is_on(user):
        raise InputError(f"{user} has no authenticator app.")
    two_factor.reset(user)
    reset(username=user.username)
    print(f"{user} is signed out everywhere, and can sign in without a code to set up a new app.")
    return 0
