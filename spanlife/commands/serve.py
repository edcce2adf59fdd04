import argparse
import signal
import socket
from contextlib import nullcontext, suppress

from core.errors import InputError
from spanlife import precompile, startup

HELP = "Migrate, then run the web server and the workers until Ctrl-C."

_USUAL_PORT = 8000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, metavar="N", help="8000, or a free one if that is taken"
    )
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    parser.add_argument("--demo", action="store_true", help="load the demo if there are no bridges")
    parser.add_argument(
        "--no-workers", action="store_true", help="leave jobs to `celery worker` and `celery beat`"
    )


def run(arguments: argparse.Namespace) -> int:
    listener = _listen(arguments.host, arguments.port)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with precompile.in_background() if arguments.demo else nullcontext():
        _serve(arguments, listener)
    return 0


def _serve(arguments: argparse.Namespace, listener: socket.socket) -> None:
    startup.start()
    from django.conf import settings

    from core import accounts
    from spanlife import demo, embedded, webserver
    from spanlife.demo import actions as demo_actions
    from spanlife.wsgi import application

    with startup.startup_lock():
        is_new_demo = arguments.demo and demo.load()
        if is_new_demo:
            print("Loaded the demo. Its results appear as the workers compute them.")
        first = accounts.make_first_administrator()
        if is_new_demo:
            demo_actions.load()
    server = webserver.create_server(application, listener)
    with suppress(KeyboardInterrupt), nullcontext() if arguments.no_workers else embedded.Workers():
        print(f"\nSpanlife is at {_url(arguments.host, listener)}")
        if first:
            print(f"  user:     {first[0]}\n  password: {first[1]}")
        else:
            print("  Sign in as before. `spanlife password USER` makes a new password.")
        print(f"  data:     {settings.DATA_DIR}\nCtrl-C stops it.", flush=True)
        server.run()


def _url(host: str, listener: socket.socket) -> str:
    name = f"[{host.strip('[]')}]" if listener.family == socket.AF_INET6 else host
    return f"http://{name}:{listener.getsockname()[1]}/"


def _listen(host: str, port: int | None) -> socket.socket:
    address, family = host.strip("[]"), socket.AF_INET6 if ":" in host else socket.AF_INET
    if port is None:
        with suppress(OSError):
            return socket.create_server((address, _USUAL_PORT), family=family)
    try:
        return socket.create_server((address, port or 0), family=family)
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host}:{port}: {error}") from None
