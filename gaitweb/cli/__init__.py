"""The `gaitweb` command. Each subcommand imports only what it needs."""

import gc
import importlib
import io
import os
import sys
from types import ModuleType

# Each is a module here with `main(arguments) -> exit status`, and needs no database.
STANDALONE = {
    "analyze": "Measure steps, step length and speed in recordings",
    "identify": "Rank walks against a list of enrolled walks",
    "evaluate": "Score the identification methods on a list of labelled walks",
}
# Management commands, by the names that people type.
MANAGED = {
    "serve": "Run the web server and a worker on this machine",
    "create-user": "Make an account",
    "reset-user": "Print a link that sets a new password",
    "web": "Run only the web server",
    "worker": "Run only a worker",
    "scheduler": "Run only the scheduler, which recovers lost jobs",
    "backup": "Write everything to one archive",
    "restore": "Load an archive into an empty installation",
    "reprocess": "Rebuild results and templates from the original files",
}


def usage() -> str:
    commands = "\n".join(f"  {name:12} {text}" for name, text in (MANAGED | STANDALONE).items())
    return (
        f"usage: gaitweb COMMAND [options]\n\n{commands}\n\n"
        "`gaitweb COMMAND --help` explains one. `gaitweb help` lists Django's commands too."
    )


def main() -> int:
    command, *arguments = sys.argv[1:] or ["--help"]
    if command in ("-h", "--help"):
        print(usage())
        return 0
    if command == "--version":
        from importlib.metadata import version

        print(version("gaitweb"))
        return 0
    if command in STANDALONE:
        return _standalone(command, arguments)

    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaitweb.settings")
    try:
        importlib.import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:  # Django would bury the message under a traceback
        print(error, file=sys.stderr)
        return 1
    execute_from_command_line(["gaitweb", command.replace("-", "_"), *arguments])
    return 0


def _standalone(command: str, arguments: list[str]) -> int:
    for library in ("OMP", "OPENBLAS"):  # the matrices are small, and the cores share out files
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may lack ² or a name's letters
    try:
        status = int(_import_for_good(f"gaitweb.cli.{command}").main(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _import_for_good(name: str) -> ModuleType:
    """What imports make is never garbage, and searching it takes a tenth of a short command."""
    gc.disable()
    try:
        return importlib.import_module(name)
    finally:
        gc.freeze()
        gc.enable()
