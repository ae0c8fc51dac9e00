"""The subcommands of `arabline`. Each stands alone, and none imports another."""
