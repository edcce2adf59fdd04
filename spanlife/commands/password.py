import argparse

from core.errors import InputError
from spanlife import startup

HELP = "Give a user a new random password, lift any lock-out, and print it."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER")
    parser.add_argument(
        "--unlink", action="store_true", help="also take the user out of single sign-on"
    )


def run(arguments: argparse.Namespace) -> int:
    startup.start()
    from axes.utils import reset

    from core import accounts
    from core.models import User
    from core.signin import links

    user = User.objects.filter(username=arguments.user).first()
    if user is None:
        raise InputError(f"There is no user {arguments.user}.")
    if arguments.unlink:
        links.unlink(user)
    elif links.is_linked(user):
        raise InputError(f"{user} signs in by single sign-on. Add --unlink to use a password.")
    reset(username=user.username)
    print(f"New password for {user}:\n{accounts.set_random_password(user)}")
    return 0
