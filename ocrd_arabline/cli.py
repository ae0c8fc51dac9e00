"""The `arabline` command. A subcommand is imported only when it is called, which keeps start-up short."""
from importlib import import_module

import click

_COMMANDS = {
    "run": ".commands.run.command",
    "report": ".commands.report.command",
    "review": ".commands.review.command",
    "export": ".commands.export.command",
    "import": ".commands.corrections.command",
    "evaluate": ".commands.evaluate.command",
    "train": ".commands.train.command",
    "register": ".commands.register",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(_COMMANDS[cmd_name], __package__).command if cmd_name in _COMMANDS else None


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ocrd_arabline")
def main() -> None:
    """Straight text lines from scans of Arabic-script print and manuscripts."""
